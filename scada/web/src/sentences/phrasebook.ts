// The controller sends finished English, so the page works out which templates and texts it was made of.

/** `{}` is copied, such as a number or a name. `{text}` is translated in turn. */
const HOLE = /(\{(?:text)?\})/;
/** Bounds the work on a text that can be cut in very many ways. What is left over stays English. */
const MOST_TRIES = 20_000;
/** More than the longest joint, ", or ", so that a text with no translation is never cut at its own "and". */
const COST_OF_A_PIECE = 6;
const MOST_REMEMBERED = 1000;

interface Template {
  /** Words at even positions, and holes at odd ones. */
  from: string[];
  to: string[];
}

interface Rendering {
  text: string;
  /** The characters that were copied, and more for each piece that had no translation. */
  cost: number;
}

export type Sentences = Record<string, string>;

export const asKey = (text: string) => text.trim().split(/\s+/).join(" ");

/** Each way in which a text fills the holes of a template. */
function* fillings(text: string, parts: string[]): Generator<string[]> {
  const [words = "", , ...rest] = parts;
  if (!text.startsWith(words)) return;
  if (rest.length === 0) {
    if (text === words) yield [];
    return;
  }
  for (let end = words.length + 1; end <= text.length; end++) {
    if (!text.startsWith(rest[0]!, end)) continue;
    for (const others of fillings(text.slice(end), rest)) yield [text.slice(words.length, end), ...others];
  }
}

export class Phrasebook {
  private readonly whole: Map<string, string>;
  private readonly templates: Template[];
  private readonly remembered = new Map<string, string>();
  private tries = 0;

  constructor(sentences: Sentences, plantTexts: Record<string, string> = {}) {
    const own = Object.entries(sentences);
    this.whole = new Map([...own.filter(([from]) => !HOLE.test(from)), ...Object.entries(plantTexts)]);
    this.templates = own
      .filter(([from]) => HOLE.test(from))
      .map(([from, to]) => ({ from: from.split(HOLE), to: to.split(HOLE) }));
  }

  say(english: string): string {
    if (!this.remembered.has(english)) {
      if (this.remembered.size >= MOST_REMEMBERED) this.remembered.clear();
      this.tries = 0;
      this.remembered.set(english, this.render(asKey(english), new Map()).text);
    }
    return this.remembered.get(english)!;
  }

  /** A label may itself hold "and" or a comma, so of all readings the one that copies least is taken. */
  private render(text: string, seen: Map<string, Rendering>): Rendering {
    if (this.whole.has(text)) return { text: this.whole.get(text)!, cost: 0 };
    if (seen.has(text)) return seen.get(text)!;
    let best = { text, cost: text.length + COST_OF_A_PIECE };
    for (const { from, to } of this.templates) {
      if (best.cost === 0 || this.tries > MOST_TRIES) break;
      if (!text.endsWith(from.at(-1)!)) continue;
      for (const filling of fillings(text, from)) {
        if (best.cost === 0 || ++this.tries > MOST_TRIES) break;
        const holes = filling.map((part, hole) =>
          from[2 * hole + 1] === "{}" ? { text: part, cost: part.length } : this.render(part, seen),
        );
        const cost = holes.reduce((sum, hole) => sum + hole.cost, 0);
        if (cost >= best.cost) continue;
        best = { text: to.map((part, at) => (at % 2 ? holes[(at - 1) / 2]!.text : part)).join(""), cost };
      }
    }
    seen.set(text, best);
    return best;
  }
}
