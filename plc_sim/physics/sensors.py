"""Instruments."""

from dataclasses import dataclass

from plc_sim.model import Component


@dataclass
class Thermometer(Component):
    """A resistance thermometer and its display, which shows the last whole step that was reached."""

    FAULTS = ("open",)

    step_c: float
    open_circuit_c: float = 850.0
    """A broken wire has endless resistance, and so reads as the top of a PT100's scale (IEC 60751)."""

    def read_c(self, temp_c: float) -> float:
        return self.open_circuit_c if self.faults else temp_c // self.step_c * self.step_c
