import type { Commands } from "../commands";
import { sentence } from "../format";
import { words } from "../words";
import { Icon } from "./Icon";

export function RefusalNotice({ commands }: { commands: Commands }) {
  const { refusal } = commands;
  if (!refusal) return null;
  return (
    <div class="refusal">
      <Icon name="warning" />
      <p role="alert">
        <b>{refusal.command}:</b> {sentence(commands.say(refusal.reason))}
      </p>
      <button aria-label={words.dismiss} onClick={() => commands.dismiss()}>
        <Icon name="cross" />
      </button>
    </div>
  );
}
