import type { Description, Point, Value } from "./protocol";
import { translated } from "./translation";

export interface Reading {
  good: boolean;
  last: Value | null;
}

/** What the page knows of a plant at one moment. */
export class View {
  constructor(
    private readonly inEnglish: Description,
    private readonly readings: ReadonlyMap<string, Reading>,
    /** The values are the last that were known, and may no longer be true. */
    readonly stale: boolean,
    /** Why only the stops may be sent, or nothing. */
    readonly blocked: string,
  ) {}

  /** In the chosen language, like `catalog` and `point`. */
  get description(): Description {
    return translated(this.inEnglish).description;
  }

  get catalog() {
    return this.description.catalog;
  }

  point(name: string): Point | undefined {
    return translated(this.inEnglish).points.get(name);
  }

  /** Null for a bad value and for a point that does not exist. */
  value(name: string): Value | null {
    const reading = this.readings.get(name);
    return reading?.good ? reading.last : null;
  }

  /** For a drawing, which must put a shape somewhere. */
  lastGoodValue(name: string): Value | null {
    return this.readings.get(name)?.last ?? null;
  }

  text(name: string): string {
    return String(this.value(name) ?? "");
  }

  /** A text of the plant's or a sentence of the controller's, in the chosen language. */
  say(english: string): string {
    return translated(this.inEnglish).say(english);
  }

  /** For a point whose value is such a text. */
  said(name: string): string {
    return this.say(this.text(name));
  }

  isOn(name: string): boolean {
    return Boolean(this.value(name));
  }

  quality(name: string): "good" | "stale" | "bad" {
    if (this.stale) return "stale";
    return this.value(name) === null ? "bad" : "good";
  }

  /** Attributes for the element that shows a point, which styles and tests read. */
  marks(name: string) {
    return { "data-point": name, "data-value": this.text(name), "data-quality": this.quality(name) };
  }
}
