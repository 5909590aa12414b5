import type { SessionInfo } from "../protocol";
import type { View } from "../view";
import { words } from "../words";
import { AlarmBanner } from "./Alarms";
import { Icon } from "./Icon";

export function Header({ view, session, logOut }: { view: View; session: SessionInfo; logOut: () => void }) {
  const { name, title, simulated, speed } = view.catalog;
  return (
    <header>
      <img src="/static/icon.svg" alt={words.product} />
      <h1>{title}</h1>
      {session.plants.length > 1 && (
        <select
          aria-label={words.machine}
          onChange={(event) => location.assign(`/?plant=${encodeURIComponent(event.currentTarget.value)}`)}
        >
          {session.plants.map((plant) => (
            <option value={plant.name} selected={plant.name === name}>
              {plant.title}
            </option>
          ))}
        </select>
      )}
      {simulated && (
        <span class="simulated">
          <b>{words.simulated}</b> {words.speed(speed)}
        </span>
      )}
      <AlarmBanner view={view} />
      <span class="link-state">
        <Icon name={view.stale ? "unplugged" : "ring"} />
        {view.stale ? words.notLive : words.live}
      </span>
      <span class="user">{session.user}</span>
      <button onClick={logOut}>{words.logOut}</button>
    </header>
  );
}
