import { useEffect, useRef } from "preact/hooks";
import type { View } from "../view";
import { words } from "../words";

/** Steps before the active one are not ticked off: a chart may have skipped them. */
export function Sequence({ view }: { view: View }) {
  const { steps } = view.catalog;
  const activeText = view.text("machine.step");
  const active = activeText.split(",").map((name) => name.trim());
  const list = useRef<HTMLOListElement>(null);

  // Scrolls the list alone. scrollIntoView would also move the page under the operator's finger.
  useEffect(() => {
    const row = list.current?.querySelector<HTMLElement>("[aria-current]");
    if (row) list.current?.scrollTo({ top: row.offsetTop - list.current.clientHeight / 2 });
  }, [activeText]);

  if (steps.length === 0) return null;
  return (
    <section class="sequence card" data-quality={view.quality("machine.step")}>
      <h2>{words.sequence}</h2>
      <ol ref={list} tabIndex={0} aria-label={words.sequence}>
        {steps.map((step) => (
          <li aria-current={active.includes(step.name) ? "step" : undefined}>
            <span title={step.label}>{step.label}</span>
          </li>
        ))}
      </ol>
    </section>
  );
}
