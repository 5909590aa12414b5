import { type Language, language } from "../language";
import es from "./es.json";
import { Phrasebook, type Sentences } from "./phrasebook";

export const SENTENCES: Record<Exclude<Language, "en">, Sentences> = { es };

/** A sentence of scada's in the chosen language, where no plant is known. `View.say` also knows a plant's texts. */
export function say(english: string): string {
  const chosen = language();
  return chosen === "en" ? english : new Phrasebook(SENTENCES[chosen]).say(english);
}
