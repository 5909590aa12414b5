import { useState } from "preact/hooks";
import { words } from "../words";

interface Props {
  label: string;
  value: number | null;
  set: (text: string) => Promise<boolean>;
}

export function numberText(value: number | null): string {
  if (value === null) return "–";
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(5)));
}

export function NumberRow({ label, value, set }: Props) {
  const [typed, setTyped] = useState("");
  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (await set(typed.trim())) setTyped("");
  }
  return (
    <form class="sim-number" aria-label={label} onSubmit={submit}>
      <span>
        {label} <b>{numberText(value)}</b>
      </span>
      <input
        aria-label={`${label}: ${words.newValue}`}
        value={typed}
        placeholder={words.newValue}
        autocomplete="off"
        maxLength={64}
        required
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
      <button class="command">{words.set}</button>
    </form>
  );
}
