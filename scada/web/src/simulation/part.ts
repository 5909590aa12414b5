import { sentence } from "../format";
import type { View } from "../view";
import type { SimulationState } from "./messages";
import type { Remote } from "./remote";

/** What each part of the screen is given. */
export interface Part {
  view: View;
  state: SimulationState;
  remote: Remote;
}

/** A tag's label, or else a name from the model's Python, spelt as words. */
export function labelOf(view: View, name: string): string {
  return view.point(name)?.label ?? spelt(name);
}

export function spelt(name: string): string {
  return sentence(name.replaceAll("_", " "));
}
