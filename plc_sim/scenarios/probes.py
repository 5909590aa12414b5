"""Evaluates conditions on a running bench."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from iec61131 import Slot
from plc_sim.model import ModelError
from plc_sim.model_file import MODEL_FILE
from plc_sim.readings import Profile, Reading
from plc_sim.scenarios import conditions
from plc_sim.scenarios.conditions import Condition
from plc_sim.scenarios.signals import MODEL, STEP, STEP_TIME, Signal, Value
from plc_sim.scenarios.trace import Trace
from plc_sim.scenarios.watched_bench import WatchedBench
from softplc.plant.schema import MS

Probe = Callable[[], bool]
"""Whether a condition holds now. Raises ProgramFault or ModelError."""


class Probes:
    def __init__(self, bench: WatchedBench, trace: Trace) -> None:
        self._bench, self._trace = bench, trace
        self._program = program = bench.plant.program
        # Expressions run on a copy, so that a FUNCTION which writes a global can't reach the plant.
        self._copy = program.new_image()
        self._evaluate = program.native(self._copy).entry(conditions.PROGRAM)
        self._report: tuple[int, Mapping[str, Reading]] = -1, {}
        self._status: tuple[int, Mapping[str, Value]] = -1, {}

    def probe(self, condition: Condition) -> Probe:
        evaluate = self._mapping(condition) if condition.number is None else self._expression(condition)
        if condition.is_restless:
            return evaluate
        trace, version, holds = self._trace, -1, False

        def when_changed() -> bool:
            nonlocal version, holds
            if version != trace.version:
                holds, version = evaluate(), trace.version
            return holds

        return when_changed

    def reader(self, signal: Signal) -> Callable[[], Any]:
        if signal.source == "image":
            return functools.partial(self._program.slot(signal.name).read, self._bench.image)
        if signal.name == STEP:
            return lambda: self._trace.step
        read = self._reading if signal.source == "model" else self._status_point

        def read_and_note() -> Value:
            time_ns = self._bench.time_ns
            self._trace.note(signal.name, time_ns, value := read(signal.name, time_ns))
            return value

        return read_and_note

    def _mapping(self, condition: Condition) -> Probe:
        # The model and the status are slow to ask, and need not be asked once the image has said no.
        ordered = sorted(condition.expectations, key=lambda each: each.signal.source != "image")
        checks = [(each.accepts, self.reader(each.signal)) for each in ordered]
        return lambda: all(accepts(read()) for accepts, read in checks)

    def _expression(self, condition: Condition) -> Probe:
        def slot(name: str) -> Slot:
            return self._program.slot(f"{conditions.PROGRAM}.{name}")

        bench, copy, evaluate = self._bench, self._copy, self._evaluate
        which, holds = slot(conditions.WHICH), slot(conditions.HOLDS).offset
        which.write(copy, condition.number)
        span = slice(which.offset, which.offset + which.size)
        number = copy[span]
        readings = [
            (slot(each.name), self.reader(each)) for each in condition.signals if each.source == "model"
        ]

        def run() -> bool:
            copy[:] = bench.image
            copy[span] = number
            for reading, read in readings:
                reading.write(copy, read())
            evaluate(bench.last_scan_ns)
            return copy[holds] != 0

        return run

    def _reading(self, name: str, time_ns: int) -> Value:
        if self._report[0] != time_ns:
            self._report = time_ns, self._bench.report
        value = self._report[1].get(key := name.removeprefix(MODEL))
        if value is None or isinstance(value, Profile):
            raise ModelError(f"{self._bench.plant.folder / MODEL_FILE}: report() no longer gives '{key}'.")
        return value

    def _status_point(self, name: str, time_ns: int) -> Value:
        if self._status[0] != time_ns:
            self._status = time_ns, self._bench.status()
        value = self._status[1][name]
        return round(float(value) * MS) if name == STEP_TIME else value
