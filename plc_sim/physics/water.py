"""A tank of water, and what heats and moves it."""

import math
from dataclasses import dataclass

from plc_sim.model import Component

WATER_J_PER_M3_K = 1000 * 4186.0


@dataclass
class Tank(Component):
    """Well-mixed water and its vessel as one heat capacity, which loses heat to the room."""

    FAULTS = ("leak",)

    volume_m3: float
    temp_c: float
    vessel_j_per_k: float
    loss_w_per_k: float = 0.0
    room_c: float = 20.0
    leak_m3_s: float = 0.002

    @property
    def capacity_j_per_k(self) -> float:
        return self.volume_m3 * WATER_J_PER_M3_K + self.vessel_j_per_k

    def step(self, dt_s: float, heat_w: float) -> None:
        net_w = heat_w - self.loss_w_per_k * (self.temp_c - self.room_c)
        if loss := self.loss_w_per_k:
            self.temp_c += net_w / loss * -math.expm1(-loss * dt_s / self.capacity_j_per_k)
        else:
            self.temp_c += net_w * dt_s / self.capacity_j_per_k
        if self.faults:
            self.drain(self.leak_m3_s * dt_s)

    def drain(self, volume_m3: float) -> None:
        self.volume_m3 = max(0.0, self.volume_m3 - volume_m3)

    def fill(self, volume_m3: float, temp_c: float) -> None:
        self.volume_m3 += volume_m3
        self.temp_c += (temp_c - self.temp_c) * volume_m3 * WATER_J_PER_M3_K / self.capacity_j_per_k


@dataclass
class Heater(Component):
    """An immersion heater behind a contactor."""

    FAULTS = ("burnt_out", "welded")

    rating_w: float

    def power_w(self, commanded: bool, covered: bool) -> float:
        faults = self.faults
        if not (commanded or "welded" in faults) or "burnt_out" in faults:
            return 0.0
        if not covered:
            self.damage.add("was on out of the water")
        return self.rating_w


@dataclass
class Pump(Component):
    """A pump behind a contactor."""

    FAULTS = ("welded",)

    rating_m3_s: float

    def flow_m3_s(self, commanded: bool, covered: bool) -> float:
        if not (commanded or self.faults):
            return 0.0
        if not covered:
            self.damage.add("ran dry")
            return 0.0
        return self.rating_m3_s
