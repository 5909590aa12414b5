"""Lays out a scenario's trace as timing diagrams. The report's template draws them.

Each step that takes time has a column with its own scale, so that hours of waiting don't hide a short move.
"""

import bisect
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from plc_sim.scenarios.results import ScenarioResult
from plc_sim.scenarios.signals import STATE, Signal, seconds
from plc_sim.scenarios.trace import Change, Trace
from softplc.loading import Plant

WIDTH = 940
LEFT = 170
RIGHT = 850
TAIL = 22
"""Past the last moment, so that a change in the last scan can be seen."""
TOP = 34

_MOST_COLUMNS = 10
_LETTER_WIDTH = 6.2
_HEIGHTS = {"bit": 17, "bands": 22, "number": 42}


@dataclass(frozen=True)
class Column:
    number: int
    began_ns: int
    ended_ns: int
    left: float
    right: float
    title: str


@dataclass(frozen=True)
class Band:
    left: float
    right: float
    title: str
    label: str


@dataclass
class Lane:
    name: str
    shape: str
    is_involved: bool
    top: int = 0
    path: str = ""
    area: str = ""
    bands: list[Band] = field(default_factory=list)
    margin: tuple[str, ...] = ()
    """A number's highest and lowest value, or a last state whose band is too narrow for its name."""

    @property
    def height(self) -> int:
        return _HEIGHTS[self.shape]


class Diagram:
    def __init__(self, steps: Sequence[tuple[int, int, int, str]], failed_ns: int | None) -> None:
        """Each step is its number, its beginning, its end and its text."""
        weights = [3 + math.log10(1 + (ended - began) / 1e8) for _, began, ended, _ in steps]
        edges = [
            LEFT + (RIGHT - LEFT) * part / sum(weights) for part in itertools.accumulate(weights, initial=0)
        ]
        self.columns = [
            Column(number, began, ended, round(left, 1), round(right, 1), text)
            for (number, began, ended, text), (left, right) in zip(
                steps, itertools.pairwise(edges), strict=True
            )
        ]
        self.began_ns, self.ended_ns = steps[0][1], steps[-1][2]
        self.lanes: list[Lane] = []
        self.bottom = TOP
        is_here = failed_ns is not None and self.began_ns < failed_ns <= self.ended_ns
        self.failed_x = self._x(failed_ns) if failed_ns and is_here else None

    def during(self, changes: Sequence[Change]) -> Sequence[Change]:
        """The changes that fall in the diagram, after the value that it begins with."""
        first, last = (
            bisect.bisect_right(changes, time_ns, key=lambda change: change[0])
            for time_ns in (self.began_ns, self.ended_ns)
        )
        return changes[max(first - 1, 0) : last]

    def add_bit(self, lane: Lane, changes: Sequence[Change]) -> None:
        pulses: list[list[float]] = []
        for left, right, (_, is_on) in self._spans(changes):
            if is_on and pulses and left - pulses[-1][1] < 0.5:
                pulses[-1][1] = max(pulses[-1][1], right)
            elif is_on:
                pulses.append([left, max(right, left + 0.8)])
        low, high = self.bottom + lane.height - 3, self.bottom + 3
        outline = "".join(f"H{left:g}V{high}H{right:g}V{low}" for left, right in pulses)
        lane.area = f"M{LEFT} {low}{outline}"
        # Where the diagram begins and ends, the signal has no edge.
        lane.path = f"{lane.area}H{RIGHT + TAIL}".removesuffix(
            f"V{low}H{RIGHT + TAIL}" if changes[-1][1] else ""
        )
        lane.path = lane.path.replace(f"{low}H{LEFT}V", "", 1) if changes[0][1] else lane.path
        self._add(lane)

    def add_bands(self, lane: Lane, changes: Sequence[Change]) -> None:
        for left, right, (time_ns, value) in self._spans(changes):
            if not lane.bands or right - lane.bands[-1].right >= 1:
                label = shortened(str(value), right - left - 4)
                lane.bands.append(Band(left, right, f"{value}, from {seconds(time_ns)}", label))
        if lane.bands[-1].label != (last := str(changes[-1][1])):
            lane.margin = (shortened(last, WIDTH - RIGHT - TAIL),)
        self._add(lane)

    def add_number(self, lane: Lane, signal: Signal, samples: Sequence[Change]) -> None:
        finite = [(time_ns, float(value)) for time_ns, value in samples if math.isfinite(float(value))]
        if not finite:
            return
        low, high = (pick(value for _, value in finite) for pick in (min, max))
        points: dict[float, list[float]] = {}
        for time_ns, value in finite:
            share = (value / 2 - low / 2) / (high / 2 - low / 2) if high / 2 > low / 2 else 0.5
            y = round(self.bottom + lane.height - 5 - share * (lane.height - 10), 1)
            points.setdefault(round(self._x(time_ns)), []).append(y)
        # A value holds until the next sample, and points that don't move the line are left out.
        moves = [(x, y) for x, ys in points.items() for y in (*dict.fromkeys([min(ys), max(ys)]), ys[-1])]
        turns = [next(same) for _, same in itertools.groupby(moves, key=lambda move: move[1])]
        lane.path = (
            f"M{LEFT} {turns[0][1]:g}" + "".join(f"H{x}V{y:g}" for x, y in turns[1:]) + f"H{RIGHT + TAIL}"
        )
        lane.margin = tuple(dict.fromkeys(_limit(signal, limit) for limit in (high, low)))
        self._add(lane)

    def _add(self, lane: Lane) -> None:
        lane.top = self.bottom
        self.lanes.append(lane)
        self.bottom += lane.height

    def _spans(self, changes: Sequence[Change]) -> Iterator[tuple[float, float, Change]]:
        edges = [*(self._x(time_ns) for time_ns, _ in changes), RIGHT + TAIL]
        return zip(edges, edges[1:], changes, strict=False)

    def _x(self, time_ns: int) -> float:
        index = bisect.bisect_left(self.columns, time_ns, key=lambda column: column.ended_ns)
        column = self.columns[index]
        share = max(time_ns - column.began_ns, 0) / (column.ended_ns - column.began_ns)
        return round(column.left + share * (column.right - column.left), 1)


def timing_diagrams(plant: Plant, result: ScenarioResult) -> list[Diagram]:
    """One for every few steps that took time."""
    timed = [
        (number, done.began_ns, done.ended_ns, done.step.text)
        for number, done in enumerate(result.steps, 1)
        if done.ended_ns > done.began_ns
    ]
    if not timed or not result.trace:
        return []
    size = math.ceil(len(timed) / math.ceil(len(timed) / _MOST_COLUMNS))
    failure, diagrams = result.failure, []
    for first in range(0, len(timed), size):
        diagram = Diagram(timed[first : first + size], failure.time_ns if failure else None)
        read = {
            signal.name
            for done in result.steps
            if done.step.condition and diagram.began_ns <= done.ended_ns <= diagram.ended_ns
            for signal in done.step.condition.signals
        }
        involved = set(failure.involved if failure and diagram.failed_x else ())
        _add_lanes(diagram, plant, result.trace, read | involved, involved)
        diagrams.append(diagram)
    return diagrams


def shortened(text: str, width: float) -> str:
    letters = int(width / _LETTER_WIDTH)
    return text if len(text) <= letters else text[: letters - 1] + "…" if letters > 3 else ""


def _add_lanes(diagram: Diagram, plant: Plant, trace: Trace, read: set[str], involved: set[str]) -> None:
    """The state and the charts, what the steps read, and whatever else changed or ran. Lamps only if read."""
    for name in (STATE, *trace.charts):
        diagram.add_bands(Lane(name, "bands", name in involved), diagram.during(trace.changes(name)))
    tags = plant.description.tags
    for name, signal in sorted(trace.signals.items(), key=lambda item: item[1].is_number):
        if name == STATE or signal.kind == "text":
            continue
        changes = diagram.during(trace.samples(name) if signal.is_number else trace.changes(name))
        values = {value for _, value in changes}
        kind = tags[name].kind if name in tags else name.partition(".")[0]
        is_on = signal.kind == "bit" and True in values and kind in ("actuator", "alarms")
        if name not in read and not is_on and (len(values) == 1 or kind == "indicator"):
            continue
        if signal.is_number:
            diagram.add_number(Lane(name, "number", name in involved), signal, changes)
        elif signal.kind == "bit":
            diagram.add_bit(Lane(name, "bit", name in involved), changes)
        else:
            diagram.add_bands(Lane(name, "bands", name in involved), changes)


def _limit(signal: Signal, value: float) -> str:
    if signal.kind == "time":
        return seconds(value)
    return f"{value:.{5 if signal.kind == 'whole' else 4}g} {signal.unit}".rstrip()
