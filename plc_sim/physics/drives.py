"""Motors and cylinders."""

import math
from dataclasses import dataclass, field

from plc_sim.model import Component
from plc_sim.physics.response import ramp


@dataclass
class Motor(Component):
    """A motor behind a contactor and an overload relay, which runs up and coasts at fixed rates."""

    FAULTS = ("overload", "welded", "seized")

    rated_rpm: float
    run_up_s: float
    coast_s: float
    speed_rpm: float = 0.0
    energised: bool = field(default=False, init=False)
    """What the contactor's auxiliary contact shows."""

    @property
    def overloaded(self) -> bool:
        return "overload" in self.faults

    def step(self, dt_s: float, commanded: bool, share: float = 1.0) -> float:
        """Returns the turns made. `share` is that of the rated speed which a drive asks for."""
        faults = self.faults
        self.energised = (commanded or "welded" in faults) and "overload" not in faults
        if "seized" in faults or not (self.energised or self.speed_rpm):
            self.speed_rpm = 0.0
            return 0.0
        target_rpm = self.rated_rpm * share if self.energised else 0.0
        ramp_s = self.run_up_s if self.energised else self.coast_s
        rate = self.rated_rpm / ramp_s if ramp_s else math.inf
        self.speed_rpm, rpm_s = ramp(self.speed_rpm, target_rpm, rate, dt_s)
        return rpm_s / 60


@dataclass
class Cylinder(Component):
    """A cylinder or a valve with two end switches. Its position runs from 0, at rest, to 1."""

    FAULTS = ("jammed", "slow")

    stroke_s: float
    return_s: float | None = None
    position: float = 0.0

    @property
    def is_out(self) -> bool:
        return self.position >= 1

    @property
    def is_in(self) -> bool:
        return self.position <= 0

    def step(self, dt_s: float, out: bool, can_move: bool = True) -> float:
        """Returns the integral of its position, in seconds: a gate lets through that times its full flow."""
        if self.position == out or not can_move or "jammed" in self.faults:
            return self.position * dt_s
        travel_s = self.stroke_s if out or self.return_s is None else self.return_s
        if "slow" in self.faults:
            travel_s *= 10
        self.position, open_s = ramp(self.position, float(out), 1 / travel_s if travel_s else math.inf, dt_s)
        return open_s
