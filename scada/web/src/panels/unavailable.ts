import type { Commands } from "../commands";
import { sentence } from "../format";
import type { View } from "../view";
import { words } from "../words";

type Kind = "start" | "reset" | "mode" | "hold" | "setting";

/** Why nothing but a stop would be sent now, or nothing. */
export function whyBarred(view: View, commands: Commands): string {
  if (commands.role === "viewer") return words.viewerMayNot;
  return view.blocked ? words.onlyStops : "";
}

/** Why no alarm can be answered now, or nothing. */
export function whyAlarmsBarred(view: View, commands: Commands): string {
  return view.stale || commands.role === "viewer" ? whyBarred(view, commands) : "";
}

/** Why a kind of command would be refused now, or nothing. */
export function whyUnavailable(view: View, commands: Commands, kind: Kind): string {
  return whyBarred(view, commands) || sentence(view.said(`machine.${kind}_refusal`));
}
