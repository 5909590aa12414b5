"""Puts together what a person needs to understand a failure, at the moment when it happens."""

import itertools
from collections.abc import Iterable

from plc_sim.scenarios.results import Failure
from plc_sim.scenarios.scenario import Scenario
from plc_sim.scenarios.signals import STATE, STEP, Signal, seconds
from plc_sim.scenarios.trace import Trace
from plc_sim.scenarios.watched_bench import WatchedBench

_CHANGES_SHOWN = 3


class ScenarioFailedError(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class Witness:
    def __init__(self, scenario: Scenario, bench: WatchedBench, trace: Trace) -> None:
        self._scenario, self._bench, self._trace = scenario, bench, trace
        self.step_number = 0

    def failure(
        self, summary: str, expected: str, seen: str, involved: Iterable[Signal] = (), line: int | None = None
    ) -> Failure:
        """`line` is that of the current step, unless it is given."""
        scenario, number = self._scenario, self.step_number
        step = scenario.steps[number - 1] if number else None
        note = f" ({step.note})" if step and step.note else ""
        signals = {signal.name: signal for signal in involved}
        return Failure(
            place=f"{scenario.path}:{line or (step or scenario).line}",
            summary=summary,
            time_ns=self._bench.time_ns,
            step_number=number,
            step=f"{number}. {step.text}{note}" if step else "before the first",
            machine=self._machine(),
            expected=expected,
            seen=seen,
            changes=self._last_changes(signals),
            involved=tuple(signals),
        )

    def _machine(self) -> str:
        status, alarms = self._bench.status(), self._bench.alarms
        text = f"{status['machine.mode']}, {status[STATE]}"
        if status[STEP]:
            text += f" in chart step '{status[STEP]}'"
        if status["machine.waiting_for"]:
            text += f", waiting for {status['machine.waiting_for']}"
        lines = [text, str(status["machine.reason"]), f"Alarms: {', '.join(alarms)}" if alarms else ""]
        return "\n".join(filter(None, lines))

    def _last_changes(self, involved: dict[str, Signal]) -> tuple[str, ...]:
        context = {STATE: self._trace.signals[STATE], STEP: Signal(STEP, "status", "text")}
        steady, changed = [], []
        for name, signal in (context | involved).items():
            known = self._trace.changes(name)
            if len(known) == 1 and name in involved and known[0][0] < self._bench.time_ns:
                since = seconds(known[0][0]) if known[0][0] else "the start"
                steady.append(f"{name} has been {signal.show(known[0][1])} since {since}")
            known = known[-1 - _CHANGES_SHOWN :]
            changed += [
                (time_ns, f"{name}: {signal.show(before)} -> {signal.show(value)}")
                for (_, before), (time_ns, value) in itertools.pairwise(known)
            ]
        changed.sort(key=lambda change: change[0])
        width = max((len(seconds(time_ns)) for time_ns, _ in changed), default=0)
        return *steady, *(f"{seconds(time_ns):>{width}}  {text}" for time_ns, text in changed)
