"""Instruments."""

import random
from dataclasses import dataclass

from plc_sim.model import Component
from plc_sim.physics.response import Lag


@dataclass
class Thermometer(Component):
    """A resistance thermometer and its display, which shows the last whole step that was reached."""

    FAULTS = ("open",)

    step_c: float
    open_circuit_c: float = 850.0
    """A broken wire has endless resistance, and so reads as the top of a PT100's scale (IEC 60751)."""

    def read_c(self, temp_c: float) -> float:
        return self.open_circuit_c if self.faults else temp_c // self.step_c * self.step_c


@dataclass
class Sensor(Component):
    """A transmitter: a lag, then noise, then rounding to its resolution."""

    FAULTS = ("dead",)

    noise: float = 0.0
    """The standard deviation, in the unit of the reading."""
    lag_s: float = 0.0
    resolution: float = 0.0
    seed: int = 0
    sample_s: float = 0.1
    """The noise changes this often, so that it depends on the time and not on the number of steps."""

    def __post_init__(self) -> None:
        self._lag: Lag | None = None
        self._chance = random.Random(self.seed)
        self._error = self._chance.gauss(0, self.noise)
        self._until_sample_s = self.sample_s

    @property
    def reading(self) -> float:
        if self.faults or self._lag is None:
            return 0.0
        reading = self._lag.value + self._error
        return round(reading / self.resolution) * self.resolution if self.resolution else reading

    def step(self, dt_s: float, true_value: float) -> None:
        if self._lag is None:
            self._lag = Lag(self.lag_s, true_value)
        self._lag.step(dt_s, true_value)
        if self.noise:
            self._until_sample_s -= dt_s
            while self._until_sample_s < 1e-9:
                self._until_sample_s += self.sample_s
                self._error = self._chance.gauss(0, self.noise)
