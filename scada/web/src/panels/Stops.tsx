import { useRef } from "preact/hooks";
import type { Commands } from "../commands";
import { words } from "../words";
import { Icon } from "./Icon";

const STOPS = [
  { verb: "stop", label: words.stop, note: words.stopMeans, icon: "square" },
  { verb: "emergency_stop", label: words.emergencyStop, note: words.notSafetyRated, icon: "octagon" },
] as const;

/** A stop acts on the way down: a finger that slides, or a second finger, never makes a click. */
export function Stops({ commands }: { commands: Commands }) {
  const sentByPointer = useRef(false);
  return (
    <div class="stops card">
      {STOPS.map(({ verb, label, note, icon }) => (
        <div>
          <button
            class={`command ${verb}`}
            aria-describedby={`${verb}-note`}
            onPointerDown={() => {
              sentByPointer.current = true;
              void commands.give(label, verb);
            }}
            onClick={(event) => {
              if (event.detail === 0 || !sentByPointer.current) void commands.give(label, verb);
              sentByPointer.current = false;
            }}
          >
            <Icon name={icon} />
            {label}
          </button>
          <p id={`${verb}-note`} class="why">
            {note}
          </p>
        </div>
      ))}
    </div>
  );
}
