"""A Bench that is looked at after every scan, with the moves that only scenarios make."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from plc_sim.bench import PRESS_S, Bench
from plc_sim.model import ModelError
from plc_sim.model_file import MODEL_FILE, explain
from plc_sim.readings import Profile, Reading
from plc_sim.simulation import Simulation
from softplc.catalog import Value
from softplc.loading import Plant


def read_report(simulation: Simulation) -> dict[str, Reading]:
    """Raises ModelError."""
    try:
        report = simulation.model.report()
        return {
            str(name): value if isinstance(value, bool | int | Profile) else float(value)
            for name, value in report.items()
        }
    except Exception as error:
        folder = simulation.plant.folder
        if str(problem := explain(error, folder)).startswith(f"{folder / MODEL_FILE}: "):
            problem = ModelError(
                f"{folder / MODEL_FILE}: report() must give numbers, bits and Profiles by name."
            )
        raise problem from error


class WatchedBench(Bench):
    def __init__(self, plant: Plant, parameters: Mapping[str, Any]) -> None:
        self.after_scan: Callable[[int], None] = lambda time_ns: None
        self._began_ns = 0
        super().__init__(plant, **parameters)
        self.plant = plant
        self.image = self._controller.image

    @property
    def time_ns(self) -> int:
        return self._now_ns - self._began_ns

    @property
    def last_scan_ns(self) -> int:
        """What TIME() gave in the last scan."""
        return self._now_ns - self._period_ns

    @property
    def report(self) -> dict[str, Reading]:
        return read_report(self._simulation)

    def status(self) -> dict[str, Value]:
        return self._status.values()

    def scan(self) -> None:
        self._scan()

    def settle(self) -> None:
        """Runs a scan if a move has not been seen yet."""
        if self._unseen:
            self._scan()

    @contextlib.contextmanager
    def moving(self, names: Iterable[str]) -> Iterator[None]:
        """Around moves that the next scan sees together. An earlier move of one of them is seen first."""
        if self._unseen.intersection(names):
            self._scan()
        yield
        self._unseen.update(names)

    def put(self, buttons: Iterable[str], *, down: bool) -> None:
        with self.moving(buttons):
            for name in buttons:
                self.set(name, self._simulation.rest_position(name) != down)

    def press_together(self, buttons: Iterable[str]) -> None:
        self.settle()
        self.put(buttons, down=True)
        self.run(PRESS_S)
        self.put(buttons, down=False)

    def do(self, job: str, arguments: Mapping[str, Any]) -> None:
        try:
            getattr(self.model, job)(**arguments)
        except Exception as error:
            raise explain(error, self.plant.folder) from error
        self._simulation.step(0.0)
        self._unseen.add(job)

    def _scan(self) -> None:
        Bench._scan(self)
        self._unseen.clear()
        self.after_scan(self._now_ns - self._began_ns)
