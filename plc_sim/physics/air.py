"""Compressed air. Pressures are gauge, and flows are of free air."""

from dataclasses import dataclass, field

from plc_sim.model import Component
from plc_sim.physics.response import Lag


@dataclass
class AirSupply(Component):
    """A compressor and its receiver, at constant temperature."""

    FAULTS = ("leak", "no_delivery")

    volume_m3: float
    delivery_m3_s: float
    pressure_bar: float = 0.0
    relief_bar: float = 10.0
    atmosphere_bar: float = 1.013
    leak_s: float = 5.0
    """The time constant with which a leak empties the receiver."""
    used_m3: float = field(default=0.0, init=False)

    def step(self, dt_s: float, compressing: bool, demand_m3_s: float) -> None:
        supply_m3_s = self.delivery_m3_s if compressing and "no_delivery" not in self.faults else 0.0
        bar_per_m3 = self.atmosphere_bar / self.volume_m3
        rise_bar_s = (supply_m3_s - demand_m3_s) * bar_per_m3
        if "leak" in self.faults:
            pressure = Lag(self.leak_s, self.pressure_bar)
            pressure.step(dt_s, rise_bar_s * self.leak_s)
            pressure_bar = pressure.value
        else:
            pressure_bar = self.pressure_bar + rise_bar_s * dt_s
        # An empty receiver gives only what comes in.
        self.used_m3 += demand_m3_s * dt_s + min(pressure_bar, 0.0) / bar_per_m3
        self.pressure_bar = min(max(pressure_bar, 0.0), self.relief_bar)
