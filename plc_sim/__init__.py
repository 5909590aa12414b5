"""Physics models of machines, and the Bench that runs a plant's program against one.

What this package exports is public. Its modules are internal.
"""

from plc_sim.bench import Bench
from plc_sim.model import Component, Model, ModelError
from plc_sim.physics.motion import Axis, PulseCounter
from plc_sim.physics.sensors import Thermometer
from plc_sim.physics.water import Heater, Pump, Tank

__all__ = [
    "Axis",
    "Bench",
    "Component",
    "Heater",
    "Model",
    "ModelError",
    "PulseCounter",
    "Pump",
    "Tank",
    "Thermometer",
]
