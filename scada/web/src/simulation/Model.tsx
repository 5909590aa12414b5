import type { Figure } from "./messages";
import { NumberRow, numberText } from "./NumberRow";
import type { Part } from "./part";
import { simulationWords as own } from "./words";

function figureText(figure: Figure): string {
  if (typeof figure === "boolean") return figure ? own.yes : own.no;
  if (figure === null || typeof figure === "number") return numberText(figure);
  return own.span(numberText(figure.least), numberText(figure.most));
}

export function Model({ state, remote }: Part) {
  const [report, numbers] = [Object.entries(state.report), Object.entries(state.numbers)];
  if (report.length + numbers.length === 0) return <p class="empty">{own.noNumbers}</p>;
  return (
    <>
      {report.length > 0 && <h2>{own.report}</h2>}
      <dl class="sim-grid sim-report">
        {report.map(([name, figure]) => (
          <div key={name} data-figure={name}>
            <dt>{name}</dt>
            <dd>{figureText(figure)}</dd>
          </div>
        ))}
      </dl>
      {numbers.length > 0 && <h2>{own.numbers}</h2>}
      <div class="sim-grid sim-wide">
        {numbers.map(([name, value]) => (
          <NumberRow
            key={name}
            label={name}
            value={value}
            set={(value) => remote.ask(name, "set_number", { name, value })}
          />
        ))}
      </div>
    </>
  );
}
