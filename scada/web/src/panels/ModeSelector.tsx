import type { Commands } from "../commands";
import { type ModeName, MODES } from "../protocol";
import type { View } from "../view";
import { words } from "../words";
import { Icon } from "./Icon";
import { whyUnavailable } from "./unavailable";

export function ModeSelector({ view, commands }: { view: View; commands: Commands }) {
  const why = whyUnavailable(view, commands, "mode");
  const remote = view.value("machine.remote");
  const choose = (mode: ModeName) =>
    why ? commands.refuse(words.modes[mode], why) : commands.give(words.modes[mode], "set_mode", { mode });
  return (
    <section class="mode card">
      <h2>
        {words.mode}
        <span class="key" {...view.marks("machine.remote")}>
          <Icon name="key" />
          {remote === null ? words.unknown : remote ? words.remote : words.local}
        </span>
      </h2>
      <div class="segments" role="group" aria-label={words.mode} {...view.marks("machine.mode")}>
        {MODES.map((mode) => (
          <button
            aria-pressed={view.text("machine.mode") === mode}
            aria-disabled={why !== ""}
            aria-describedby="mode-why"
            onClick={() => choose(mode)}
          >
            {words.modes[mode]}
          </button>
        ))}
      </div>
      <p id="mode-why" class="why" title={why}>
        {why || (remote ? words.remoteMeans : words.localMeans)}
      </p>
    </section>
  );
}
