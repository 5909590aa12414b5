import { useState } from "preact/hooks";
import { Icon } from "../panels/Icon";
import { labelOf, type Part, spelt } from "./part";
import { simulationWords as own } from "./words";

const kindText = (kind: string) => (Object.hasOwn(own.kinds, kind) ? own.kinds[kind] : spelt(kind));

export function InForce({ view, state, remote }: Part) {
  const faults = Object.entries(state.faults);
  return (
    <div class="sim-harm card" tabIndex={0} role="group" aria-label={`${own.inForce}, ${own.damage}`}>
      <section aria-label={own.inForce}>
        <h2>{own.inForce}</h2>
        {faults.length === 0 && <p class="hint">{own.none}</p>}
        {faults.map(([name, kinds]) => (
          <div key={name} class="sim-abnormal">
            <Icon name="warning" />
            <span>
              <b>{labelOf(view, name)}</b> {kinds.map(kindText).join(", ")}
            </span>
            <button
              class="command"
              aria-label={own.clearOf(labelOf(view, name))}
              onClick={() => remote.ask(labelOf(view, name), "clear_fault", { name })}
            >
              {own.clear}
            </button>
          </div>
        ))}
      </section>
      <section aria-label={own.damage}>
        <h2>{own.damage}</h2>
        {state.damage.length === 0 && <p class="hint">{own.none}</p>}
        {state.damage.map((harm) => (
          <p class="sim-abnormal" lang="en">
            <Icon name="warning" />
            <span>{spelt(harm)}</span>
          </p>
        ))}
      </section>
    </div>
  );
}

export function Faults({ view, state, remote }: Part) {
  const [sought, setSought] = useState("");
  const terms = sought.toLowerCase().split(/\s+/);
  const isTag = (name: string) => Number(view.point(name) !== undefined);
  const rows = Object.entries(state.possible_faults)
    .filter(([name]) => terms.every((term) => `${name} ${labelOf(view, name)}`.toLowerCase().includes(term)))
    .sort(([a], [b]) => isTag(a) - isTag(b));
  return (
    <>
      <input
        type="search"
        class="sim-search"
        aria-label={own.search}
        placeholder={own.search}
        value={sought}
        onInput={(event) => setSought(event.currentTarget.value)}
      />
      {rows.length === 0 && <p class="empty">{own.noMatch}</p>}
      {rows.map(([name, kinds]) => (
        <div key={name} class="sim-fault" role="group" aria-label={labelOf(view, name)}>
          <span>
            {labelOf(view, name)} <code>{name}</code>
          </span>
          {kinds.map((kind) => (
            <button
              class="command"
              aria-pressed={Object.hasOwn(state.faults, name) && state.faults[name]!.includes(kind)}
              onClick={() => remote.ask(labelOf(view, name), "inject_fault", { name, kind })}
            >
              {kindText(kind)}
            </button>
          ))}
        </div>
      ))}
    </>
  );
}
