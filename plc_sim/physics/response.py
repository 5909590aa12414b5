"""How a quantity follows its target. Each is solved exactly, so that no result depends on the step size."""

import math
from dataclasses import dataclass


def ramp(value: float, target: float, rate_per_s: float, dt_s: float) -> tuple[float, float]:
    """The value after `dt_s` of moving to the target at a fixed rate, and its integral over that time."""
    change = target - value
    ramp_s = abs(change) / rate_per_s
    if ramp_s <= dt_s:
        return target, target * dt_s - change * ramp_s / 2
    gained = math.copysign(rate_per_s * dt_s, change)
    return value + gained, (value + gained / 2) * dt_s


@dataclass
class Lag:
    """A first-order lag."""

    time_constant_s: float
    value: float = 0.0

    def step(self, dt_s: float, target: float) -> float:
        """Returns the integral of the value over the step, such as the distance that a speed covers."""
        gap = self.value - target
        if gap == 0 or self.time_constant_s == 0:
            self.value = target
            return target * dt_s
        closed = gap * -math.expm1(-dt_s / self.time_constant_s)
        # It arrives in the end, so that a plant at rest stops changing.
        self.value = target if abs(gap - closed) < 1e-12 else self.value - closed
        return target * dt_s + closed * self.time_constant_s
