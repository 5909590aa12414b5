"""Records what changes in the image. A scan that changes nothing costs one comparison of bytes."""

import operator
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace

from iec61131 import Slot
from plc_sim.scenarios.signals import STATE, STEP, Signal, Value, find_variable
from softplc.loading import Plant

Change = tuple[int, Value]
"""A time in nanoseconds, and the value from then on."""

_KEPT_CHANGES = 4
_SAMPLES_IN_A_STEP = 128


class _Group:
    """Variables that are compared together."""

    def __init__(self, slots: Sequence[Slot], image: bytearray, kept: int | None) -> None:
        self._image = image
        self._slots = {slot.path: replace(slot, offset=0) for slot in slots}
        spans = {slot.path: slice(slot.offset, slot.offset + slot.size) for slot in slots}
        self._changes = {path: deque([(0, image[span])], kept) for path, span in spans.items()}
        self._tracks = [(span, self._changes[path]) for path, span in spans.items()]
        runs: list[slice] = []
        for span in sorted(spans.values(), key=lambda span: span.start):
            runs.append(slice(runs.pop().start, span.stop) if runs and runs[-1].stop == span.start else span)
        # An index is several times cheaper than a slice.
        items = [run.start if run.stop - run.start == 1 else run for run in runs]
        self.pick = operator.itemgetter(*items or [slice(0)])
        self.picked = self.pick(image)

    def record(self, time_ns: int) -> None:
        image = self._image
        self.picked = self.pick(image)
        for span, changes in self._tracks:
            if image[span] != changes[-1][1]:
                changes.append((time_ns, image[span]))

    def changes(self, path: str) -> list[Change]:
        return [(time_ns, self._slots[path].read(raw)) for time_ns, raw in self._changes.get(path, ())]


class Trace:
    """Every change of a bit, a state or a step is kept.

    Numbers may change in every scan, so they are sampled, and only those that a condition reads have their
    last few changes kept as well.
    """

    def __init__(self, plant: Plant, image: bytearray, read: Iterable[Signal]) -> None:
        self._image, self._period_ns = image, plant.description.file.scan_ns
        slot = plant.program.slot
        tags = [tag.name for tag in plant.description.tags.values() if tag.kind != "setting"]
        names = [
            STATE,
            "machine.mode",
            *tags,
            *(f"alarms.{alarm.name}" for alarm in plant.description.alarms),
        ]
        watched = [signal for signal in dict.fromkeys(read) if signal.source == "image"]
        standard = [signal for name in names if (signal := find_variable(plant, name))]
        self.signals = {signal.name: signal for signal in (*standard, *watched)}

        self._charts = {
            STEP if chart is plant.sequence else path: chart for path, chart in plant.program.charts.items()
        }
        discrete = [slot(name) for name, signal in self.signals.items() if signal.kind in ("bit", "choice")]
        discrete += [step.active for chart in self._charts.values() for step in chart.steps]
        self._discrete = _Group(discrete, image, None)
        others = [slot(signal.name) for signal in watched if signal.kind not in ("bit", "choice")]
        self._numbers = _Group(others, image, _KEPT_CHANGES) if others else None
        self._noted: dict[str, deque[Change]] = {name: deque() for name in self._charts}
        self._asked_ns: dict[str, int] = {}
        self._note_steps(0)

        self.sampled = {name: slot(name) for name, signal in self.signals.items() if signal.is_number}
        self._samples: list[tuple[int, list[float]]] = []
        self._first_sample = self._interval_ns = self._next_sample_ns = 0
        self.version = 0
        """Changes whenever a variable does that a condition reads."""

    @property
    def charts(self) -> list[str]:
        """Under each of these names, `changes` gives a chart's active steps."""
        return list(self._charts)

    @property
    def step(self) -> Value:
        return self._noted[STEP][-1][1] if STEP in self._noted else ""

    def observe(self, time_ns: int) -> bool:
        """Looks at the image after a scan. Returns whether a bit, a state or a step has changed."""
        if time_ns >= self._next_sample_ns:
            self._sample(time_ns)
        image, numbers, discrete = self._image, self._numbers, self._discrete
        if numbers and numbers.pick(image) != numbers.picked:
            numbers.record(time_ns)
            self.version += 1
        if discrete.pick(image) == discrete.picked:
            return False
        discrete.record(time_ns)
        self._note_steps(time_ns)
        self.version += 1
        return True

    def note(self, name: str, time_ns: int, value: Value) -> None:
        """Takes a value that is not in the image, when a condition has asked for it."""
        # When it changed during a gap is not known, so its record begins again.
        if name not in self._asked_ns or time_ns - self._asked_ns[name] > self._period_ns:
            self._noted[name] = deque(maxlen=_KEPT_CHANGES)
        self._asked_ns[name] = time_ns
        self._append(name, time_ns, value)

    def _append(self, name: str, time_ns: int, value: Value) -> None:
        changes = self._noted[name]
        if not changes or changes[-1][1] != value:
            changes.append((time_ns, value))

    def restart_sampling(self, time_ns: int) -> None:
        """Each step of a scenario gets about as many samples, however long it lasts."""
        if self._samples and self._samples[-1][0] == time_ns:
            self._samples.pop()
        self._first_sample, self._interval_ns = len(self._samples), self._period_ns
        self._sample(time_ns)

    def changes(self, name: str) -> list[Change]:
        """The first is the earliest value that is known, which need not be a change."""
        if name in self._noted:
            return list(self._noted[name])
        return self._discrete.changes(name) or (self._numbers.changes(name) if self._numbers else [])

    def samples(self, name: str) -> list[tuple[int, float]]:
        column = list(self.sampled).index(name)
        return [(time_ns, values[column]) for time_ns, values in self._samples]

    def _note_steps(self, time_ns: int) -> None:
        image = self._image
        for name, chart in self._charts.items():
            self._append(
                name, time_ns, ",".join(step.name for step in chart.steps if image[step.active.offset])
            )

    def _sample(self, time_ns: int) -> None:
        self._samples.append((time_ns, [slot.read(self._image) for slot in self.sampled.values()]))
        if len(self._samples) - self._first_sample > _SAMPLES_IN_A_STEP:
            del self._samples[self._first_sample + 1 :: 2]
            self._interval_ns *= 2
        self._next_sample_ns = time_ns + self._interval_ns
