"""What the tests of every machine need to know about one: how an operator works it, and its rules.

Each bundled plant has a `tests/plants/<name>/machine.py` that defines MACHINE.
"""

import functools
import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from plc_sim import Bench
from softplc.loading import load_plant


@dataclass
class Walk:
    """`operate` gets a new bench with the selector at `mode`, and works it as an operator would."""

    mode: str
    operate: Callable[[Bench], None]
    parameters: dict = field(default_factory=dict)


@dataclass
class Machine:
    name: str
    start: tuple[str, ...]
    """The buttons that start it."""
    stop: str
    reset: str
    walks: list[Walk]
    """Together they pass through every step of the sequence, in each mode that has the step."""
    broken_rules: Callable[[Bench], list[str]]
    """Those of the sheet's rules that are broken now, written apart from the plant file's interlocks."""
    restart: Callable[[Bench], None] | None = None
    """From idle after an emergency stop and RESET, wherever it stood, gets an actuator running again."""
    switches: dict[str, bool] = field(default_factory=dict)
    """Other buttons, switches and guards that a person may move at any time, and where they rest."""
    jobs: list[Callable[[Bench], None]] = field(default_factory=list)
    """What else a person may do at any time, such as topping up."""
    provoked_trips: frozenset[str] = frozenset()
    """The alarms that trip it because of what a person does, with nothing broken: an opened guard."""

    @functools.cached_property
    def plant(self):
        return load_plant(self.name)

    @functools.cached_property
    def actuators(self):
        """Those that have a safe value, with that value."""
        tags = self.plant.description.tags.values()
        return {tag.name: tag.resting for tag in tags if tag.kind == "actuator" and not tag.keeps_last_value}

    @functools.cached_property
    def hold_buttons(self):
        return [tag.name for tag in self.plant.description.tags.values() if tag.hold_to_run]

    @property
    def stop_rests_closed(self):
        return f"NOT {self.stop}" in self.plant.description.file.machine.stop

    def driven(self, bench):
        """The actuators that are not at their safe value."""
        return {name for name, safe in self.actuators.items() if abs(bench[name] - safe) > 1e-6}

    @functools.cached_property
    def situations(self):
        """A copy of the bench from the first scan of each different thing that the walks have it do."""
        found = {}
        for walk in self.walks:
            bench = Bench(self.name, **walk.parameters)
            steps = [f"{self.plant.description.file.machine.sequence}.{step}.X" for step in self.steps]
            watched = ["machine.mode", "machine.state", *steps]
            recorder = _Recorder(self, bench, watched, found)
            recorder.select(walk.mode)
            walk.operate(recorder)
            assert bench.damage == [], f"the walk {walk.operate.__name__} does damage"
        return found

    @property
    def steps(self):
        return [step.name for step in self.plant.sequence.steps]


class Situation(NamedTuple):
    mode: str
    state: str
    step: str
    driven: frozenset[str]

    def __str__(self):
        return f"{self.mode}, {self.state} in {self.step}, driving {sorted(self.driven)}"


class _Recorder:
    """Stands in for a bench, and looks at it after each scan of `run` and `run_until`."""

    def __init__(self, machine, bench, watched, found):
        self._machine, self._bench, self._watched, self._found = machine, bench, watched, found
        self._last = None

    def __getattr__(self, name):
        return getattr(self._bench, name)

    def __getitem__(self, name):
        return self._bench[name]

    def press(self, name):
        Bench.press(self, name)

    def run(self, seconds):
        end = self._bench.time + seconds - 1e-9
        self.run_until(lambda: self._bench.time >= end, timeout=seconds + 1)

    def run_until(self, condition, timeout):
        return self._bench.run_until(lambda: self._look() or condition(), timeout)

    def _look(self):
        bench = self._bench
        now = [bench[name] for name in self._watched], self._machine.driven(bench)
        if now != self._last:
            self._last = now
            assert not (broken := self._machine.broken_rules(bench)), f"at {bench.time} s: {broken}"
            situation = Situation(*now[0][:2], bench["machine.step"], frozenset(now[1]))
            if situation not in self._found:
                self._found[situation] = bench.copy()


def machine_named(name):
    return importlib.import_module(f"tests.plants.{name}.machine").MACHINE
