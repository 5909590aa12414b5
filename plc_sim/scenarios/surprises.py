"""Fails a scenario in which the runtime's guard steps in, or harm is done, and no step expects that."""

from iec61131 import check_expression
from plc_sim.scenarios.conditions import Condition
from plc_sim.scenarios.expectations import contains
from plc_sim.scenarios.failures import ScenarioFailedError, Witness
from plc_sim.scenarios.results import Failure
from plc_sim.scenarios.scenario import Scenario
from plc_sim.scenarios.trace import Trace
from plc_sim.scenarios.watched_bench import WatchedBench
from softplc.plant import alarms

_ACTUATORS_SHOWN = 4


class GuardWatch:
    """An alarm of the guard is expected if a step that reads it passes while it is active."""

    def __init__(self, scenario: Scenario, bench: WatchedBench, trace: Trace, witness: Witness) -> None:
        self._scenario, self._bench, self._trace, self._witness = scenario, bench, trace, witness
        description = bench.plant.description
        self._interlocks = {alarms.interlock_alarm(name): name for name in description.file.interlocks}
        names = [*self._interlocks, alarms.EMERGENCY_STOP_IGNORED, alarms.PROGRAM_FAULT]
        self._offsets = {name: bench.plant.program.slot(f"alarms.{name}").offset for name in names}
        self._active: list[str] = []
        self._unclaimed: list[tuple[str, Failure]] = []

    def look(self) -> None:
        before, image = self._active, self._bench.image
        self._active = [name for name, offset in self._offsets.items() if image[offset]]
        self._unclaimed += [(name, self._failure(name)) for name in self._active if name not in before]
        self.check(steps_done=max(self._witness.step_number - 1, 0))

    def claim(self, condition: Condition) -> None:
        self._unclaimed = [
            (name, failure)
            for name, failure in self._unclaimed
            if not (name in self._active and _reads(condition, name))
        ]

    def check(self, steps_done: int) -> None:
        """Fails as soon as no step is left that could expect it."""
        for name, failure in self._unclaimed:
            steps = self._scenario.steps[steps_done:]
            if not any(step.condition and _reads(step.condition, name) for step in steps):
                raise ScenarioFailedError(failure)

    def _failure(self, name: str) -> Failure:
        description, signals = self._bench.plant.description, self._trace.signals
        alarm = next(alarm for alarm in description.alarms if alarm.name == name)
        involved = [f"alarms.{name}"]
        if name in self._interlocks:
            place = ("interlocks", self._interlocks[name], "never")
            involved += check_expression(description.document.fragment(place))
        return self._witness.failure(
            "the runtime's guard stepped in",
            f"no alarm {name}, since no step expects it",
            f"{alarm.label}. {alarm.help}",
            [signals[name] for name in involved if name in signals],
        )


class DamageWatch:
    def __init__(self, scenario: Scenario, bench: WatchedBench, trace: Trace, witness: Witness) -> None:
        self._bench, self._trace, self._witness = bench, trace, witness
        self._expected = [step.names[0] for step in scenario.steps if step.action == "expect_damage"]
        self.seen: list[str] = []
        self.records: list[set[str]] = []
        self.copies: list[set[str]] = []
        """While these equal `records`, none of the model's components has come to new harm."""

    def look(self) -> None:
        self.records = [part.damage for part in self._bench.model.components.values()]
        self.copies = [set(record) for record in self.records]
        new = [harm for harm in self._bench.damage if harm not in self.seen]
        self.seen += new
        if unexpected := [harm for harm in new if not any(contains(harm, words) for words in self._expected)]:
            trace, tags = self._trace, self._bench.plant.description.tags.values()
            last = {tag.name: trace.changes(tag.name)[-1:] for tag in tags if tag.kind == "actuator"}
            moved = sorted(
                (changes[0][0], name) for name, changes in last.items() if changes and changes[0][0]
            )
            involved = [trace.signals[name] for _, name in moved[-_ACTUATORS_SHOWN:]]
            expected = "no damage that no step expects" if self._expected else "no damage"
            raise ScenarioFailedError(
                self._witness.failure("the machine came to harm", expected, "; ".join(unexpected), involved)
            )


def _reads(condition: Condition, alarm: str) -> bool:
    return any(signal.name == f"alarms.{alarm}" for signal in condition.signals)
