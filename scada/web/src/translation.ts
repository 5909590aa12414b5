// Puts what a controller says of its plant into the chosen language. Names and program text stay as they are.
import { type Language, language } from "./language";
import type { Catalog, Description, PlantEntry, Point, Shape } from "./protocol";
import { asKey, Phrasebook } from "./sentences/phrasebook";
import { SENTENCES } from "./sentences/say";

type Translate = (english: string) => string;

interface Translated {
  description: Description;
  points: ReadonlyMap<string, Point>;
  say: Translate;
}

/** Panels keep state by the identity of a button or a shape, so each is made only once. */
const made = new WeakMap<Description, Partial<Record<Language, Translated>>>();

export function translated(description: Description): Translated {
  if (!made.has(description)) made.set(description, {});
  return (made.get(description)![language()] ??= translate(description, language()));
}

export function titleOf(plant: PlantEntry): string {
  return plant.titles[language()] ?? plant.title;
}

function translate(english: Description, into: Language): Translated {
  if (into === "en") return withPoints(english, (text) => text);
  const { texts, mimic } = english.catalog.translations[into] ?? { texts: {}, mimic: {} };
  const phrasebook = new Phrasebook(SENTENCES[into], texts);
  const say: Translate = (text) => phrasebook.say(text);
  const catalog = translateCatalog(english.catalog, lookUpIn(texts), say);
  const drawing = english.mimic && translateShape(english.mimic, lookUpIn({ ...texts, ...mimic }));
  return withPoints({ ...english, catalog, mimic: drawing }, say);
}

function withPoints(description: Description, say: Translate): Translated {
  return { description, say, points: new Map(description.catalog.points.map((point) => [point.name, point])) };
}

/** Keeps the spaces around a text, which in a drawing part it from the next. */
function lookUpIn(table: Record<string, string>): Translate {
  return (text) => (Object.hasOwn(table, asKey(text)) ? text.replace(text.trim(), () => table[asKey(text)]!) : text);
}

/** `lookUp` is for what only the plant writes, and `say` for what the controller may have written. */
function translateCatalog(catalog: Catalog, lookUp: Translate, say: Translate): Catalog {
  const labelled = <Entry extends { label: string }>(entry: Entry) => ({ ...entry, label: lookUp(entry.label) });
  const isTag = (point: Point) => !point.name.includes(".");
  return {
    ...catalog,
    title: lookUp(catalog.title),
    points: catalog.points.map((point) =>
      isTag(point) ? { ...labelled(point), unit: lookUp(point.unit) } : { ...point, label: say(point.label) },
    ),
    alarms: catalog.alarms.map((alarm) => ({ ...alarm, label: say(alarm.label), help: say(alarm.help) })),
    lamps: catalog.lamps.map(labelled),
    buttons: catalog.buttons.map(labelled),
    steps: catalog.steps.map(labelled),
    recipes: catalog.recipes.map(labelled),
    transitions: catalog.transitions.map((transition) => ({
      ...transition,
      terms: transition.terms.map((term) => ({ ...term, comment: lookUp(term.comment) })),
    })),
  };
}

function translateShape(shape: Shape, lookUp: Translate): Shape {
  const children = shape.children.map((child) =>
    typeof child === "string" ? lookUp(child) : translateShape(child, lookUp),
  );
  return { ...shape, children };
}
