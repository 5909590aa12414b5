"""Things that move, and what counts their movement."""

import math
from dataclasses import dataclass

from plc_sim.model import Component
from plc_sim.physics.response import ramp


@dataclass
class Axis(Component):
    """A carriage that ramps to the speed that it is asked for, between two hard stops."""

    FAULTS = ("jammed",)

    hard_stops_m: tuple[float, float]
    acceleration_m_s2: float
    position_m: float = 0.0
    speed_m_s: float = 0.0

    def step(self, dt_s: float, target_m_s: float) -> None:
        if "jammed" in self.faults or self.speed_m_s == target_m_s == 0:
            self.speed_m_s = 0.0
            return
        self.speed_m_s, travel_m = ramp(self.speed_m_s, target_m_s, self.acceleration_m_s2, dt_s)
        self.position_m += travel_m
        low, high = self.hard_stops_m
        if not low < self.position_m < high:
            self.position_m = min(max(self.position_m, low), high)
            self.speed_m_s = 0.0
            self.damage.add(f"hit its hard stop at {self.position_m:g} m")


@dataclass
class PulseCounter:
    """A one-channel encoder on a 16-bit counter module: it counts up whichever way it turns, and wraps."""

    pulses_per_m: float
    position_m: float = 0.0
    count: int = 0

    def follow(self, position_m: float) -> None:
        if position_m != self.position_m:
            marks = math.floor(position_m * self.pulses_per_m) - math.floor(
                self.position_m * self.pulses_per_m
            )
            self.count = (self.count + abs(marks)) % 65536
            self.position_m = position_m
