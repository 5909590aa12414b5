import type { Priority } from "../protocol";

/** Each priority has a shape and a number as well as a colour (ISA-101). */
const SYMBOLS: Record<Priority, { rank: number; outline: string }> = {
  critical: { rank: 1, outline: "M3 3h18v18H3z" },
  high: { rank: 2, outline: "M12 1 23.5 21H.5z" },
  medium: { rank: 3, outline: "m12 .5 11.5 11.5L12 23.5.5 12z" },
  low: { rank: 4, outline: "M12 2a10 10 0 1 0 0 20 10 10 0 0 0 0-20z" },
};

export function PrioritySymbol({ priority }: { priority: Priority }) {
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
