import { type Language, language, LANGUAGES, switchLanguage } from "../language";

/** Names the language that it leads to. */
export function LanguageSwitch({ inFull = false }: { inFull?: boolean }) {
  const all = Object.keys(LANGUAGES) as Language[];
  const next = all[(all.indexOf(language()) + 1) % all.length]!;
  const [code, name] = [next.toUpperCase(), LANGUAGES[next]];
  return (
    <button class="language" lang={next} aria-label={`${code}, ${name}`} onClick={() => switchLanguage(next)}>
      {inFull ? name : code}
    </button>
  );
}
