import { addressOf, type ScreenName } from "../navigation";
import type { SessionInfo } from "../protocol";
import { isDark, switchTheme } from "../theme";
import { titleOf } from "../translation";
import type { View } from "../view";
import { words } from "../words";
import { AlarmBanner } from "./Alarms";
import { Icon } from "./Icon";
import { LanguageSwitch } from "./LanguageSwitch";

interface Props {
  view: View;
  session: SessionInfo;
  screen: ScreenName;
  openAlarms: () => void;
  logOut: () => void;
}

export function Header({ view, session, screen, openAlarms, logOut }: Props) {
  const { name, title, simulated, speed } = view.catalog;
  return (
    <header>
      <img src="/static/icon.svg" alt={words.product} />
      <h1>{title}</h1>
      {session.plants.length > 1 && (
        <select
          aria-label={words.machine}
          onChange={(event) => location.assign(addressOf(event.currentTarget.value, screen))}
        >
          {session.plants.map((plant) => (
            <option value={plant.name} selected={plant.name === name}>
              {titleOf(plant)}
            </option>
          ))}
        </select>
      )}
      {simulated && (
        <span class="simulated">
          <b>{words.simulated}</b> <span>{words.speed(speed)}</span>
        </span>
      )}
      <AlarmBanner view={view} open={openAlarms} />
      <span class="link-state">
        <Icon name={view.stale ? "unplugged" : "ring"} />
        {view.stale ? words.notLive : words.live}
      </span>
      <span class="user">{session.user}</span>
      <LanguageSwitch />
      <button class="theme" aria-label={words.darkTheme} aria-pressed={isDark()} onClick={switchTheme}>
        <Icon name="moon" />
      </button>
      <button onClick={logOut}>{words.logOut}</button>
    </header>
  );
}
