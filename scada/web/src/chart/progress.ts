import type { View } from "../view";

export type TermState = "met" | "unmet" | "unknown";

/** Where the sequence stands, read from `machine.step` and `machine.unmet_terms`. */
export class Progress {
  readonly active: ReadonlySet<string>;
  private readonly unmet: ReadonlySet<string> | null;

  constructor(private readonly view: View) {
    const list = (point: string) => new Set(view.text(point).split(",").map((item) => item.trim()));
    this.active = list("machine.step");
    this.unmet = view.quality("machine.unmet_terms") === "good" ? list("machine.unmet_terms") : null;
  }

  isEnabled(transition: number): boolean {
    return this.view.catalog.transitions[transition]!.sources.every((step) => this.active.has(step));
  }

  /** The controller reports only on the terms of enabled transitions. */
  term(transition: number, position: number): TermState {
    if (!this.unmet || !this.isEnabled(transition)) return "unknown";
    return this.unmet.has(`${transition}.${position}`) ? "unmet" : "met";
  }
}
