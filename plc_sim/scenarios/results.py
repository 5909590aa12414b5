"""What came of a run."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from plc_sim.readings import Reading
from plc_sim.scenarios.coverage import Coverage
from plc_sim.scenarios.scenario import Scenario, Step
from plc_sim.scenarios.signals import seconds
from plc_sim.scenarios.trace import Trace
from softplc.loading import Plant

Verdict = Literal["passed", "failed", "skipped"]


@dataclass(frozen=True)
class Failure:
    place: str
    """The file and line."""
    summary: str
    time_ns: int
    step_number: int
    """From 1. It is 0 before the first step."""
    step: str
    machine: str
    """The state and the chart's step, in words."""
    expected: str
    seen: str
    changes: tuple[str, ...]
    involved: tuple[str, ...]
    """The names of the signals that it is about."""

    def rows(self) -> list[tuple[str, str]]:
        rows = {
            "time": seconds(self.time_ns),
            "step": self.step,
            "machine": self.machine,
            "expected": self.expected,
            "seen": self.seen,
            "last changes": "\n".join(self.changes),
        }
        return [(label, text) for label, text in rows.items() if text]

    def render(self) -> str:
        rows = [f"  {label + ':':<14}" + text.replace("\n", "\n" + " " * 16) for label, text in self.rows()]
        return "\n".join([f"{self.place}: {self.summary}", *rows])


@dataclass(frozen=True)
class StepResult:
    step: Step
    began_ns: int
    ended_ns: int
    seen: str


@dataclass
class ScenarioResult:
    scenario: Scenario
    verdict: Verdict = "skipped"
    steps: list[StepResult] = field(default_factory=list)
    """Those that began."""
    failure: Failure | None = None
    time_ns: int = 0
    wall_s: float = 0
    trace: Trace | None = None
    report: dict[str, Reading] = field(default_factory=dict)
    damage: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Run:
    plant: Plant
    began: datetime
    results: list[ScenarioResult]
    is_partial: bool
    """Only some of the plant's scenarios were chosen."""
    coverage: Coverage
    requires_coverage: bool

    def count(self, verdict: Verdict) -> int:
        return sum(result.verdict == verdict for result in self.results)

    @property
    def lacks_coverage(self) -> bool:
        return self.requires_coverage and bool(self.coverage.steps.missed or self.coverage.alarms.missed)

    @property
    def passed(self) -> bool:
        return self.count("passed") == len(self.results) and not self.lacks_coverage

    @property
    def summary(self) -> str:
        counts = [f"{self.count('passed')} passed", f"{self.count('failed')} failed"]
        counts += [f"{self.count('skipped')} not run"] * bool(self.count("skipped"))
        text = ", ".join(counts) + " of those chosen" * self.is_partial
        return text + ", and a step or an alarm was not reached" * self.lacks_coverage

    def by_file(self) -> dict[str, list[ScenarioResult]]:
        files: dict[str, list[ScenarioResult]] = {}
        for result in self.results:
            files.setdefault(result.scenario.file_name, []).append(result)
        return files
