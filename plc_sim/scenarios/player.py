"""Plays one scenario on a new bench."""

import contextlib
from collections.abc import Callable

from iec61131 import ProgramFault
from plc_sim.bench import RefusedError
from plc_sim.model import ModelError
from plc_sim.scenarios.conditions import Condition
from plc_sim.scenarios.expectations import contains
from plc_sim.scenarios.failures import ScenarioFailedError, Witness
from plc_sim.scenarios.probes import Probe, Probes
from plc_sim.scenarios.results import ScenarioResult, StepResult
from plc_sim.scenarios.scenario import Scenario, Step
from plc_sim.scenarios.signals import seconds
from plc_sim.scenarios.surprises import DamageWatch, GuardWatch
from plc_sim.scenarios.trace import Trace
from plc_sim.scenarios.watched_bench import WatchedBench

_SCANS_IN_A_TICK = 1000


class _Rise:
    """Follows a condition from a mark on, so that its step can tell when it came true."""

    def __init__(self, probe: Probe) -> None:
        self._probe = probe
        self.true_since_ns: int | None = None

    def look(self, time_ns: int) -> None:
        try:
            holds = self._probe()
        except ProgramFault:
            # Its step is not due yet, and will report the fault if it is still there.
            holds = False
        if not holds:
            self.true_since_ns = None
        elif self.true_since_ns is None:
            self.true_since_ns = time_ns


class Player:
    """`on_tick` is told the plant's time now and then."""

    def __init__(self, scenario: Scenario, bench: WatchedBench, on_tick: Callable[[int], None]) -> None:
        self._scenario, self._bench, self._on_tick = scenario, bench, on_tick
        self._period_ns = bench.plant.description.file.scan_ns
        read = [signal for condition in scenario.conditions() for signal in condition.signals]
        self._trace = trace = Trace(bench.plant, bench.image, read)
        self._probes = Probes(bench, trace)
        self._witness = witness = Witness(scenario, bench, trace)
        self._guard = GuardWatch(scenario, bench, trace, witness)
        self._damage = DamageWatch(scenario, bench, trace, witness)
        self._always = [(condition, self._probes.probe(condition)) for condition in scenario.always]
        self._restless = [(condition, probe) for condition, probe in self._always if condition.is_restless]
        self._version = -1
        self._marks: dict[str, int] = {}
        self._rises: dict[int, _Rise] = {}
        self._next_tick_ns = 0
        bench.after_scan = self._after_scan

    def play(self) -> ScenarioResult:
        bench, result = self._bench, ScenarioResult(self._scenario, trace=self._trace)
        try:
            self._trace.restart_sampling(0)
            self._guard.look()
            self._after_scan(0)
            for step in self._scenario.steps:
                self._play_step(step, result.steps)
            result.report = bench.report
        except ScenarioFailedError as error:
            result.failure = error.failure
        except ProgramFault as fault:
            result.failure = self._witness.failure("a condition can't be worked out", "", str(fault))
        except ModelError as error:
            result.failure = self._witness.failure("the model failed", "", str(error))
        if result.failure:
            with contextlib.suppress(ModelError):
                result.report = bench.report
        self._trace.restart_sampling(bench.time_ns)
        result.verdict = "failed" if result.failure else "passed"
        result.time_ns, result.damage = bench.time_ns, self._damage.seen
        return result

    def _after_scan(self, time_ns: int) -> None:
        trace, damage = self._trace, self._damage
        if trace.observe(time_ns):
            self._guard.look()
        checks = self._restless
        if trace.version != self._version:
            checks, self._version = self._always, trace.version
        for condition, holds in checks:
            if not holds():
                raise self._unmet(
                    "a condition that must always hold broke", condition, "in every scan", line=condition.line
                )
        if self._rises:
            for rise in self._rises.values():
                rise.look(time_ns)
        if damage.records != damage.copies:
            damage.look()
        if time_ns >= self._next_tick_ns:
            # A model may replace a component, or report damage in a way of its own.
            damage.look()
            self._on_tick(time_ns)
            self._next_tick_ns = time_ns + _SCANS_IN_A_TICK * self._period_ns

    def _play_step(self, step: Step, done: list[StepResult]) -> None:
        began_ns, seen = self._bench.time_ns, ""
        self._witness.step_number = number = len(done) + 1
        self._trace.restart_sampling(began_ns)
        try:
            seen = self._expect(step, step.condition) if step.condition else self._act(step)
            if number == len(self._scenario.steps):
                self._bench.settle()
            self._damage.look()
            self._guard.check(steps_done=number)
        finally:
            done.append(StepResult(step, began_ns, self._bench.time_ns, seen))

    def _act(self, step: Step) -> str:
        """Returns what was seen, if that is worth recording."""
        bench, name = self._bench, step.names[0] if step.names else ""
        match step.action:
            case "select":
                bench.select(name)
            case "recipe":
                with bench.moving(step.names):
                    return self._answer(step, _refusal(bench.load_recipe, name))
            case "set":
                with bench.moving(step.values):
                    answers = [self._answer(step, _refusal(bench.set, *move)) for move in step.values.items()]
                return " ".join(answers).strip()
            case "command":
                return self._answer(step, bench.command(*step.names))
            case "press":
                bench.press_together(step.names)
            case "hold" | "release":
                bench.put(step.names, down=step.action == "hold")
            case "do":
                bench.do(name, step.values)
            case "fault":
                with bench.moving(step.values):
                    for part, kind in step.values.items():
                        bench.fault(part, kind)
            case "clear_fault":
                with bench.moving(step.names):
                    for part in step.names:
                        bench.clear_fault(part)
            case "wait":
                self._run_while(lambda: True, bench.time_ns + step.lasts_ns)
            case "mark":
                self._mark(name)
            case "expect_damage":
                return self._expect_damage(name, bench.time_ns + step.latest_ns)
        return ""

    def _answer(self, step: Step, refusal: str) -> str:
        seen = f"refused: {refusal}" if refusal else "accepted"
        if step.refused is None and refusal:
            raise self._failed("it was refused", "accepted", seen)
        if step.refused is not None and not contains(refusal, step.refused):
            summary = "it was refused for another reason" if refusal else "it was not refused"
            raise self._failed(summary, f"refused, with the words '{step.refused}'", seen)
        return seen if refusal else ""

    def _mark(self, name: str) -> None:
        self._marks[name] = now_ns = self._bench.time_ns
        for number, step in enumerate(self._scenario.steps, 1):
            if step.since == name and step.condition:
                self._rises[number] = rise = _Rise(self._probes.probe(step.condition))
                rise.look(now_ns)

    def _expect_damage(self, words: str, latest_ns: float) -> str:
        def matches() -> list[str]:
            return [harm for harm in self._damage.seen if contains(harm, words)]

        self._bench.settle()
        self._run_while(lambda: not matches(), latest_ns)
        self._damage.look()
        if not matches():
            seen = "; ".join(self._damage.seen) or "no damage"
            raise self._failed("the damage was not done", f"damage with the words '{words}'", seen)
        return "; ".join(matches())

    def _expect(self, step: Step, condition: Condition) -> str:
        bench, holds = self._bench, self._probes.probe(condition)
        from_ns = lasts_from_ns = bench.time_ns
        bench.settle()
        rise = self._rises.pop(self._witness.step_number, None)
        timing = ""
        if step.latest_ns or step.since:
            from_ns = self._marks[step.since] if step.since else from_ns
            timing = self._await(step, condition, holds, from_ns, rise.true_since_ns if rise else None)
            lasts_from_ns = bench.time_ns
        elif not holds():
            wanted = f"for {seconds(step.lasts_ns)}" if step.lasts_ns else "now"
            raise self._unmet("the condition does not hold", condition, wanted)
        self._guard.claim(condition)
        if not self._run_while(holds, lasts_from_ns + step.lasts_ns):
            lasted = f"broke after {seconds(bench.time_ns - lasts_from_ns)}"
            raise self._unmet(
                "the condition did not last", condition, f"for {seconds(step.lasts_ns)}", lasted
            )
        numbers = self._values(condition, only_numbers=True)
        return "; ".join(filter(None, [timing, numbers]))

    def _await(
        self, step: Step, condition: Condition, holds: Probe, from_ns: int, true_ns: int | None
    ) -> str:
        bench, since = self._bench, f" since {step.since}" if step.since else ""
        latest_ns = step.latest_ns // self._period_ns * self._period_ns
        wanted = f"within {seconds(step.latest_ns)}{since}"
        if step.earliest_ns:
            wanted = f"coming true after {seconds(step.earliest_ns)} to {seconds(step.latest_ns)}{since}"
        if true_ns is None:
            if self._run_while(lambda: not holds(), from_ns + latest_ns):
                waited = f"not after {seconds(bench.time_ns - from_ns)}"
                raise self._unmet("the condition did not come true in time", condition, wanted, waited)
            true_ns = bench.time_ns
        took = f"true after {seconds(true_ns - from_ns)}{since}"
        if not step.earliest_ns <= true_ns - from_ns <= latest_ns:
            when = "early" if true_ns - from_ns < step.earliest_ns else "late"
            raise self._unmet(f"the condition came true too {when}", condition, wanted, took)
        return took

    def _run_while(self, goes_on: Probe, end_ns: float) -> bool:
        """Scans up to the end, or until `goes_on` is false. Returns its last answer."""
        scan = self._bench.scan
        for _ in range(int(-((self._bench.time_ns - end_ns) // self._period_ns))):
            if not goes_on():
                return False
            scan()
        return goes_on()

    def _values(self, condition: Condition, *, only_numbers: bool = False) -> str:
        signals = [signal for signal in condition.signals if signal.is_number or not only_numbers]
        return ", ".join(
            f"{signal.name} = {signal.show(self._probes.reader(signal)())}" for signal in signals
        )

    def _unmet(
        self, summary: str, condition: Condition, wanted: str, timing: str = "", line: int | None = None
    ) -> ScenarioFailedError:
        read = self._probes.reader
        wrong = [each.signal for each in condition.expectations if not each.accepts(read(each.signal)())]
        signals = wrong or condition.signals
        values = ", ".join(f"{signal.name} = {signal.show(read(signal)())}" for signal in signals)
        seen = ": ".join(filter(None, [timing, values])) or "FALSE"
        return ScenarioFailedError(
            self._witness.failure(summary, f"{condition.text}, {wanted}", seen, signals, line)
        )

    def _failed(self, summary: str, expected: str, seen: str) -> ScenarioFailedError:
        return ScenarioFailedError(self._witness.failure(summary, expected, seen))


def _refusal(move: Callable[..., None], *arguments: object) -> str:
    try:
        move(*arguments)
    except RefusedError as error:
        return str(error)
    return ""
