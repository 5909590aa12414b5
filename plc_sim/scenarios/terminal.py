"""Shows a run as it goes: a line for each scenario, and on a terminal a progress bar under them."""

import re
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column
from rich.text import Text

from plc_sim.scenarios.results import Run, ScenarioResult
from plc_sim.scenarios.scenario import Scenario
from plc_sim.scenarios.signals import seconds


class Terminal:
    def __init__(self, scenario_count: int) -> None:
        self._console = console = Console(highlight=False)
        self._progress = Progress(
            BarColumn(bar_width=20),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("plant time {task.fields[plant_time]}"),
            TextColumn("{task.description}", markup=False, table_column=Column(ratio=1, no_wrap=True)),
            console=console,
            transient=True,
            expand=True,
            disable=not console.is_interactive,
        )
        self._task = self._progress.add_task("", total=scenario_count, plant_time="")
        self._file_name = ""

    def __enter__(self) -> "Terminal":
        self._progress.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._progress.disable:
            self._progress.stop()

    def began(self, scenario: Scenario) -> None:
        if scenario.file_name != self._file_name:
            self._file_name = scenario.file_name
            title = f": {scenario.file_title}" if scenario.file_title != scenario.file_name else ""
            self._print((f"{scenario.file_name}{title}", "bold"))
        self._progress.update(self._task, description=_printable(scenario.name))

    def ticked(self, time_ns: int) -> None:
        self._progress.update(self._task, plant_time=timedelta(seconds=time_ns // 10**9))

    def ended(self, result: ScenarioResult) -> None:
        verdict = ("  FAIL", "bold red") if result.failure else ("  pass", "green")
        self._print(verdict, (f"  {result.scenario.name}", ""), (f" ({seconds(result.time_ns)})", "dim"))
        self._progress.advance(self._task)

    def sum_up(self, run: Run) -> None:
        for result in run.results:
            if result.failure:
                self._print((f"\nFAIL  {result.scenario.name}\n", "bold red"), (result.failure.render(), ""))
        self._print((f"\n{run.coverage.render()}", ""))
        plant_time = timedelta(seconds=sum(result.time_ns for result in run.results) // 10**9)
        wall_s = sum(result.wall_s for result in run.results)
        self._print(
            (f"\n{run.plant.name}: {run.summary}.", "bold green" if run.passed else "bold red"),
            (f" {plant_time} of plant time in {wall_s:.1f} s.", ""),
        )

    def _print(self, *parts: tuple[str, str]) -> None:
        encoding = self._console.encoding
        texts = [
            (_printable(text).encode(encoding, "replace").decode(encoding), style) for text, style in parts
        ]
        self._console.print(Text.assemble(*texts), soft_wrap=True)


def _printable(text: str) -> str:
    """A control character in a scenario's name must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
