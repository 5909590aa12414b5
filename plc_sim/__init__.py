"""Physics models of machines, and the Bench that runs a plant's program against one.

What this package exports is public. Its modules are internal.
"""

from plc_sim.bench import Bench, RefusedError
from plc_sim.model import Component, Model, ModelError, job
from plc_sim.physics.air import AirSupply
from plc_sim.physics.bulk import Conveyor, Hopper
from plc_sim.physics.drives import Cylinder, Motor
from plc_sim.physics.motion import Axis, PulseCounter
from plc_sim.physics.response import Lag
from plc_sim.physics.sensors import Sensor, Thermometer
from plc_sim.physics.water import Heater, Pump, Tank
from plc_sim.readings import Profile, Reading

__all__ = [
    "AirSupply",
    "Axis",
    "Bench",
    "Component",
    "Conveyor",
    "Cylinder",
    "Heater",
    "Hopper",
    "Lag",
    "Model",
    "ModelError",
    "Motor",
    "Profile",
    "PulseCounter",
    "Pump",
    "Reading",
    "RefusedError",
    "Sensor",
    "Tank",
    "Thermometer",
    "job",
]
