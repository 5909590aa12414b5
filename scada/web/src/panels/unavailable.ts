import { sentence } from "../format";
import type { View } from "../view";
import { words } from "../words";

/** Why a kind of command would be refused now, or nothing. */
export function whyUnavailable(view: View, kind: "start" | "reset" | "mode" | "hold" | "setting"): string {
  return view.blocked ? words.onlyStops : sentence(view.text(`machine.${kind}_refusal`));
}
