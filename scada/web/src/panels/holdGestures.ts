function isOver(event: PointerEvent): boolean {
  const box = (event.currentTarget as Element).getBoundingClientRect();
  const { clientX: x, clientY: y } = event;
  return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
}

/** The handlers of a button that acts for as long as a pointer or a key holds it. */
export function holdGestures(begin: () => void, end: () => void) {
  return {
    onPointerDown(event: PointerEvent) {
      if (event.button === 0) begin();
    },
    // A finger stays captured by the button that it slid off, so pointerleave alone would miss it.
    onPointerMove(event: PointerEvent) {
      if (!isOver(event)) end();
    },
    onPointerUp: end,
    onPointerLeave: end,
    onPointerCancel: end,
    onKeyDown(event: KeyboardEvent) {
      if (event.key !== " " && event.key !== "Enter") return;
      event.preventDefault();
      if (!event.repeat) begin();
    },
    // Any key: macOS drops the keyup of other keys while Command is down.
    onKeyUp: end,
    onBlur: end,
    // A long touch asks for the menu, and is exactly how this button is used.
    onContextMenu: (event: Event) => event.preventDefault(),
  };
}
