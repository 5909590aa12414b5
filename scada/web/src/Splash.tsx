import type { ComponentChildren } from "preact";
import { LanguageSwitch } from "./panels/LanguageSwitch";
import { words } from "./words";

/** The card that fills the page before a machine can be shown. */
export function Splash({ message, children }: { message?: string; children?: ComponentChildren }) {
  return (
    <main class="splash card">
      <h1>
        <img src="/static/icon.svg" alt="" />
        {words.product}
      </h1>
      {message && <p role="status">{message}</p>}
      {children}
      <LanguageSwitch inFull />
    </main>
  );
}
