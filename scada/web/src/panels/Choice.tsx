interface Props<Key extends string> {
  label: string;
  options: Record<Key, string>;
  chosen: Key;
  choose: (key: Key) => void;
}

/** A row of buttons of which one is chosen. */
export function Choice<Key extends string>({ label, options, chosen, choose }: Props<Key>) {
  return (
    <div class="segments" role="group" aria-label={label}>
      {(Object.keys(options) as Key[]).map((key) => (
        <button aria-pressed={key === chosen} onClick={() => choose(key)}>
          {options[key]}
        </button>
      ))}
    </div>
  );
}
