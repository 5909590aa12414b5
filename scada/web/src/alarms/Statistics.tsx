import { useState } from "preact/hooks";
import { formatMoment } from "../format";
import { Choice } from "../panels/Choice";
import type { Priority } from "../protocol";
import type { View } from "../view";
import { words } from "../words";
import type { AlarmCount, AlarmStatistics } from "./messages";
import { useReport } from "./report";

const HOURS = { hour: 1, shift: 8, day: 24, week: 168 };

type Row = [label: string, figure: string | number];

function Figures({ title, rows }: { title: string; rows: Row[] }) {
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      {rows.length === 0 ? (
        <p class="hint">{words.none}</p>
      ) : (
        <dl class="figures">
          {rows.map(([label, figure]) => (
            <div>
              <dt>{label}</dt>
              <dd class="value">{figure}</dd>
            </div>
          ))}
        </dl>
      )}
    </section>
  );
}

function Tables({ view, figures }: { view: View; figures: AlarmStatistics }) {
  const said = words.statistics;
  const labelled = ({ alarm, count }: AlarmCount): Row => [
    view.catalog.alarms.find(({ name }) => name === alarm)?.label ?? alarm,
    count,
  ];
  const rate: Row[] = [
    [said.count, figures.count],
    [said.mean, figures.per_10_min.toFixed(2)],
    [said.peak, figures.peak_10_min],
    [said.inFlood, `${figures.flood_percent.toFixed(1)} %`],
  ];
  const byPriority = Object.entries(words.priorities).map(
    ([priority, label]): Row => [label, figures.by_priority[priority as Priority]],
  );
  const floods = figures.floods.map(
    ({ start_ms: start, end_ms: end, count }): Row => [
      words.range(formatMoment(start), end === null ? said.now : formatMoment(end)),
      count,
    ],
  );
  return (
    <div class="tiles">
      <Figures title={said.rate} rows={rate} />
      <Figures title={said.byPriority} rows={byPriority} />
      <Figures title={said.mostFrequent} rows={figures.most_frequent.map(labelled)} />
      <Figures title={said.chattering} rows={figures.chattering.map(labelled)} />
      <Figures title={said.floods} rows={floods} />
    </div>
  );
}

export function Statistics({ view }: { view: View }) {
  const [period, setPeriod] = useState<keyof typeof HOURS>("shift");
  const { body, problem } = useReport<AlarmStatistics>(view, `statistics?hours=${HOURS[period]}`);
  return (
    <div class="statistics">
      <Choice label={words.period} options={words.periods} chosen={period} choose={setPeriod} />
      {body ? <Tables view={view} figures={body} /> : <p class="none">{problem || words.loading}</p>}
    </div>
  );
}
