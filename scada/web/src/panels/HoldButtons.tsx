import { useEffect, useLayoutEffect } from "preact/hooks";
import type { Commands } from "../commands";
import { type HoldButton, type ModeName, MODES } from "../protocol";
import type { View } from "../view";
import { words } from "../words";
import { holdGestures } from "./holdGestures";
import { whyUnavailable } from "./unavailable";

const FEW_BUTTONS = 4;

function Button({ button, why, commands }: { button: HoldButton; why: string; commands: Commands }) {
  const press = commands.press?.button === button ? commands.press : null;
  const begin = () => (why ? commands.refuse(button.label, why) : void commands.hold(button));
  const end = () => {
    if (commands.press?.button === button) commands.release();
  };
  // A button that leaves the page gets no pointerup.
  useLayoutEffect(() => end, [button]);
  return (
    <button
      class="command hold"
      aria-pressed={press?.granted ?? false}
      aria-disabled={why !== "" && !press}
      aria-describedby="hold-why"
      {...holdGestures(begin, end)}
    >
      {button.label}
    </button>
  );
}

export function HoldButtons({ view, commands }: { view: View; commands: Commands }) {
  useEffect(() => {
    const listening = new AbortController();
    const options = { signal: listening.signal };
    const release = () => commands.release();
    addEventListener("blur", release, options);
    addEventListener("pagehide", release, options);
    document.addEventListener("visibilitychange", release, options);
    return () => listening.abort();
  }, [commands]);

  const mode = view.text("machine.mode") as ModeName;
  const buttonsIn = (mode: ModeName) => view.catalog.buttons.filter((button) => button.modes.includes(mode));
  const buttons = buttonsIn(mode);
  // The same room in every mode, so that START and RESET keep their places.
  const look = MODES.some((mode) => buttonsIn(mode).length > FEW_BUTTONS) ? "holds many" : "holds";
  const why = whyUnavailable(view, commands, "hold");
  if (view.catalog.buttons.length === 0) return null;
  if (buttons.length === 0) {
    return (
      <div class={look}>
        <p class="none">{mode ? words.noHoldButtons : words.holdToRun}</p>
        <p class="why" />
      </div>
    );
  }
  return (
    <div class={look}>
      <div role="group" aria-label={words.holdToRun}>
        {buttons.map((button) => (
          <Button key={`${mode} ${button.label}`} button={button} why={why} commands={commands} />
        ))}
      </div>
      <p id="hold-why" class="why" title={why}>
        <b>{words.holdToRun}</b>
        {why && ` · ${why}`}
      </p>
    </div>
  );
}
