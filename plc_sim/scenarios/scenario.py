"""Scenarios that have been checked against their plant, and are ready to run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from iec61131 import Diagnostic
from plc_sim.scenarios.conditions import Condition
from softplc.loading import Plant


@dataclass(frozen=True)
class Step:
    action: str
    line: int
    text: str
    """The step in words."""
    note: str = ""
    names: tuple[str, ...] = ()
    """What it acts on: buttons, a mode, a recipe, a job, a mark, words of damage, or a command's words."""
    values: Mapping[str, Any] = field(default_factory=dict)
    """Of `set`, `fault`, or a job's arguments."""
    condition: Condition | None = None
    earliest_ns: float = 0
    latest_ns: float = 0
    """When the condition must come true."""
    since: str | None = None
    lasts_ns: int = 0
    """Of `wait` and `for`."""
    refused: str | None = None

    @property
    def is_check(self) -> bool:
        return bool(self.condition or self.refused or self.action == "expect_damage")


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    path: Path
    line: int
    file_name: str
    """Its file's path inside the plant's `tests` folder."""
    file_title: str
    parameters: Mapping[str, Any]
    always: tuple[Condition, ...]
    steps: tuple[Step, ...]

    def conditions(self) -> Iterator[Condition]:
        yield from (step.condition for step in self.steps if step.condition)
        yield from self.always


@dataclass(frozen=True)
class Suite:
    plant: Plant
    """With the scenarios' expressions compiled in."""
    scenarios: tuple[Scenario, ...]
    is_complete: bool
    """All of the plant's scenario files were read."""
    warnings: tuple[Diagnostic, ...]
