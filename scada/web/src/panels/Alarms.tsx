import type { Alarm, Priority } from "../protocol";
import type { View } from "../view";
import { words } from "../words";
import { Icon } from "./Icon";

/** Each priority has a shape and a number as well as a colour (ISA-101). */
const SYMBOLS: Record<Priority, { rank: number; outline: string }> = {
  critical: { rank: 1, outline: "M3 3h18v18H3z" },
  high: { rank: 2, outline: "M12 1 23.5 21H.5z" },
  medium: { rank: 3, outline: "m12 .5 11.5 11.5L12 23.5.5 12z" },
  low: { rank: 4, outline: "M12 2a10 10 0 1 0 0 20 10 10 0 0 0 0-20z" },
};

const pointOf = (alarm: Alarm) => `alarms.${alarm.name}`;

function activeAlarms(view: View): Alarm[] {
  return view.catalog.alarms
    .filter((alarm) => view.isOn(pointOf(alarm)))
    .sort((a, b) => SYMBOLS[a.priority].rank - SYMBOLS[b.priority].rank);
}

function PrioritySymbol({ priority }: { priority: Priority }) {
  const { rank, outline } = SYMBOLS[priority];
  return (
    <svg class={`priority ${priority}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={outline} />
      <text x="12" y={priority === "high" ? 18.5 : 16.5}>
        {rank}
      </text>
    </svg>
  );
}

export function AlarmBanner({ view }: { view: View }) {
  const [worst, ...others] = activeAlarms(view);
  return (
    <div class="alarm-banner" role="status">
      {worst && (
        <p class={worst.priority}>
          <PrioritySymbol priority={worst.priority} />
          <b>{worst.label}</b>
          {others.length > 0 && <span>{words.moreAlarms(others.length)}</span>}
        </p>
      )}
    </div>
  );
}

export function Alarms({ view }: { view: View }) {
  const active = activeAlarms(view);
  const known = !view.stale && view.catalog.alarms.every((alarm) => view.value(pointOf(alarm)) !== null);
  return (
    <section class="alarms card">
      <h2>
        {words.alarms}
        {!known && <span class="flag">{view.stale ? words.stale : words.bad}</span>}
      </h2>
      {active.length === 0 ? (
        <p class="none">
          <Icon name={known ? "check" : "unplugged"} />
          {known ? words.noAlarms : words.alarmsUnknown}
        </p>
      ) : (
        <ul tabIndex={0} aria-label={words.alarms}>
          {active.map((alarm) => (
            <li key={alarm.name} class={alarm.priority} {...view.marks(pointOf(alarm))}>
              <PrioritySymbol priority={alarm.priority} />
              <div>
                <b>{alarm.label}</b>
                <p>
                  <em>{words.priorities[alarm.priority]}</em> {alarm.help}
                </p>
              </div>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}
