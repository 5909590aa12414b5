"""The mixer's physics, which `plantloop demo` and `plantloop test` run in place of the machine."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from plc_sim import Hopper, Model, Motor, Reading, Sensor


@dataclass
class Mixer(Model):
    # Parameters. A scenario sets them under `model:`, and the demo with --set. A litre weighs a kilogram.
    fill_l_s: float = 5.0
    drain_l_s: float = 10.0

    def __post_init__(self) -> None:
        # Each part takes faults under its attribute's name, and records harm such as an overflow.
        self.tank = Hopper(capacity_kg=100)
        self.motor = Motor(rated_rpm=120, run_up_s=0.5, coast_s=1)
        self.gauge = Sensor(noise=0.05, lag_s=0.1, resolution=0.1)
        self.made_l = 0.0

    def step(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        """Moves on by `dt_s` seconds, with the outputs as the program has set them."""
        if outputs["fill_valve"]:
            self.tank.add(self.fill_l_s * dt_s)
        if outputs["drain_valve"]:
            self.made_l += self.tank.take(self.drain_l_s * dt_s)
        self.motor.step(dt_s, outputs["stirrer"])
        self.gauge.step(dt_s, self.tank.mass_kg)

    def sense(self) -> dict[str, Any]:
        """The sensors. Every other input is a button or switch."""
        return {"level": self.gauge.reading, "stirrer_turning": self.motor.speed_rpm > 100}

    def report(self) -> dict[str, Reading]:
        """What no sensor shows. A scenario reads it as `model.made_l`."""
        return {"made_l": self.made_l, "spilled_l": self.tank.spilled_kg}
