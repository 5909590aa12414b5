"""Runs a plant's scenarios, one after the other."""

import time
from collections.abc import Sequence
from datetime import datetime
from typing import Protocol

from plc_sim.scenarios.coverage import Coverage
from plc_sim.scenarios.player import Player
from plc_sim.scenarios.results import Run, ScenarioResult
from plc_sim.scenarios.scenario import Scenario, Suite
from plc_sim.scenarios.watched_bench import WatchedBench


class Listener(Protocol):
    def began(self, scenario: Scenario) -> None: ...

    def ticked(self, time_ns: int) -> None: ...

    def ended(self, result: ScenarioResult) -> None: ...


def run_scenarios(
    suite: Suite,
    chosen: Sequence[Scenario],
    listener: Listener,
    *,
    stops_at_failure: bool = False,
    requires_coverage: bool = False,
) -> Run:
    """Raises ModelError if the model fails as a bench is made."""
    began, coverage = datetime.now().astimezone(), Coverage(suite.plant)
    results = [ScenarioResult(scenario) for scenario in chosen]
    for index, scenario in enumerate(chosen):
        listener.began(scenario)
        began_s = time.perf_counter()
        bench = WatchedBench(suite.plant, scenario.parameters)
        results[index] = result = Player(scenario, bench, listener.ticked).play()
        result.wall_s = time.perf_counter() - began_s
        if result.trace:
            coverage.add(result.trace, bench.image)
        listener.ended(result)
        if result.failure and stops_at_failure:
            break
    is_partial = len(chosen) < len(suite.scenarios) or not suite.is_complete
    return Run(suite.plant, began, results, is_partial, coverage, requires_coverage)
