"""The vessel welder's physics. docs/vessel-welder.md tells the design's figures from the added ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from plc_sim import Axis, Component, Lag, Model, Profile, PulseCounter, Reading, job

WALLS_MM = {390.0: 6.35, 320.0: 4.76}  # by diameter
LEVER_POSITIONS = ("girth", "long", "between")

STEPS_PER_TURN = 200
HOLDING_N_M = 4.0
ROLLER_MM_PER_TURN = 2 * math.pi * 50.8  # of the motor: one belt doubles its speed
SCREW_MM_PER_TURN = 4 * 5.08  # two belts do
FAULTY_SLIP = 0.2

# Along the screw, from the hard stop at the home end.
THREAD_M = 0.665
HOME_M = 0.005
END_M = 0.660

ARC_LAG_S = 0.1
POOR_CLAMP_CURRENT, POOR_CLAMP_VOLTAGE = 0.6, 0.75  # as shares of the source's settings
GAS_L_S = 15 / 60
SHIELD_LAG_S = 0.3  # the gas shields from half of its full flow on
WEAVE_DEG_S = 600.0
UNWOVEN_S = 1.2  # a longer rest than the slowest weave has

# The pool loses its heat by moving on and by cooling. A standing arc burns through the large wall in 2.7 s.
POOL_MM = 5.0
POOL_COOLING_S = 5.0
BURN_THROUGH_J_PER_WALL_MM = 900.0

CELL_MM = 5.0


def least_heat_j_mm(wall_mm: float) -> float:
    wall_in = wall_mm / 25.4
    return (30 * wall_in**2 + 15 * wall_in) * 1000 / 25.4


@dataclass
class Joint:
    """The log of one seam. A ring's positions go round; a straight one ignores what is past its ends."""

    length_mm: float
    is_ring: bool
    beads: list[tuple[float, float]] = field(default_factory=list)
    porous_mm: float = 0.0
    unwoven_mm: float = 0.0

    def __post_init__(self) -> None:
        self.cells_j = [0.0] * max(1, round(self.length_mm / CELL_MM))
        self.cell_mm = self.length_mm / len(self.cells_j)

    def weld(self, from_mm: float, to_mm: float, energy_j: float) -> None:
        low, high = (from_mm, to_mm) if from_mm <= to_mm else (to_mm, from_mm)
        if self.beads and self.beads[-1][1] == low:
            self.beads[-1] = self.beads[-1][0], high
        else:
            self.beads.append((low, high))
        cell_mm, cells = self.cell_mm, len(self.cells_j)
        first, last = math.floor(low / cell_mm), math.floor(high / cell_mm)
        for cell in range(first, last + 1):
            share = 1.0
            if first != last:
                share = (min(high, (cell + 1) * cell_mm) - max(low, cell * cell_mm)) / (high - low)
            if self.is_ring or 0 <= cell < cells:
                self.cells_j[cell % cells] += energy_j * share

    def report(self, needed_j_mm: float) -> dict[str, Reading]:
        """The least, mean and most are of the cells that lie wholly under a bead."""
        pieces, cell_mm = self._pieces(), self.cell_mm
        covered: list[list[float]] = []
        for low, high in pieces:
            if covered and low <= covered[-1][1] + 1e-6:
                covered[-1][1] = max(covered[-1][1], high)
            else:
                covered.append([low, high])
        covered_mm = sum(high - low for low, high in covered)
        heat = tuple([energy_j / cell_mm for energy_j in self.cells_j])
        whole: list[float] = []
        for low, high in covered:
            whole += heat[math.ceil(low / cell_mm - 1e-6) : math.floor(high / cell_mm + 1e-6)]
        return {
            "heat_input_j_mm": Profile(cell_mm / 1000, heat),
            "least_heat_j_mm": min(whole, default=0.0),
            "mean_heat_j_mm": sum(whole) / len(whole) if whole else 0.0,
            "most_heat_j_mm": max(whole, default=0.0),
            "welded_mm": float(covered_mm),
            "gap_mm": self.length_mm - covered_mm,
            "overlap_mm": float(sum(high - low for low, high in pieces) - covered_mm),
            "unfused_mm": cell_mm * len([value for value in whole if value < needed_j_mm]),
            "porous_mm": self.porous_mm,
            "unwoven_mm": self.unwoven_mm,
        }

    def _pieces(self) -> list[tuple[float, float]]:
        """The beads, cut to lie between the joint's ends, in order."""
        length = self.length_mm
        pieces = [
            (max(low - turn * length, 0.0), min(high - turn * length, length))
            for low, high in self.beads
            for turn in (range(math.floor(low / length), math.ceil(high / length)) if self.is_ring else [0])
        ]
        return sorted(piece for piece in pieces if piece[0] < piece[1])


@dataclass
class Vessel(Component):
    diameter_mm: float
    wall_mm: float
    shell_mm: float
    turned_mm: float = 0.0

    def __post_init__(self) -> None:
        if not (self.diameter_mm > 0 and self.wall_mm > 0 and self.shell_mm > 0):
            raise ValueError("a vessel's diameter, wall and length must be above 0")
        self.girth = Joint(math.pi * self.diameter_mm, is_ring=True)
        self.long = Joint(self.shell_mm, is_ring=False)
        self._pool_j = Lag(POOL_COOLING_S)

    def heat(self, dt_s: float, energy_j: float, travel_mm: float) -> None:
        pool = self._pool_j
        pool.time_constant_s = 1 / (travel_mm / dt_s / POOL_MM + 1 / POOL_COOLING_S)
        pool.step(dt_s, energy_j / dt_s * pool.time_constant_s)
        if pool.value > BURN_THROUGH_J_PER_WALL_MM * self.wall_mm:
            self.damage.add("burnt through")


@dataclass
class Stepper(Component):
    """A motor and its microstepping drive, which counts the whole steps that it sends, made or lost."""

    FAULTS = ("stalled", "drive_tripped")

    sent_steps: float = 0.0
    counter: PulseCounter = field(default_factory=lambda: PulseCounter(1))

    def step(self, dt_s: float, rpm: float, load_n_m: float) -> float:
        """Returns the speed that the shaft really has, in turns a second."""
        if "drive_tripped" in self.faults:
            return 0.0
        self.sent_steps += rpm / 60 * STEPS_PER_TURN * dt_s
        self.counter.follow(self.sent_steps)
        return 0.0 if self.faults or load_n_m > HOLDING_N_M else rpm / 60


@dataclass
class Servo(Component):
    FAULTS = ("stuck",)

    angle_deg: float = 0.0
    rested_s: float = 0.0

    def step(self, dt_s: float, target_deg: float) -> None:
        if self.faults or target_deg == self.angle_deg:
            self.rested_s += dt_s
        else:
            reach_deg = WEAVE_DEG_S * dt_s
            self.angle_deg = min(max(target_deg, self.angle_deg - reach_deg), self.angle_deg + reach_deg)
            self.rested_s = 0.0


class Belts(Component):
    FAULTS = ("wrong_position", "broken")


class Rollers(Component):
    FAULTS = ("slipping",)


class Supply(Component):
    FAULTS = ("empty",)


class Source(Component):
    FAULTS = ("no_ignition",)


class WorkClamp(Component):
    FAULTS = ("poor", "fallen_off")


@dataclass
class VesselWelder(Model):
    PANEL: ClassVar = {"holddown_closed": True, "guard_closed": True}
    MOMENTARY = ("select_long",)
    DEMO: ClassVar = {"attendant": True}
    # Three exchanges at jogging speed are 1.5 mm, and a dead limit switch leaves 3 mm to the hard stop.
    MAX_LAG_S = 0.05

    diameter_mm: float = 390.0
    wall_mm: float = 0.0  # 0 is the wall of the nearer standard vessel
    shell_mm: float = 386.0
    lever: str = "girth"  # at the start
    start_carriage_mm: float = 0.0  # from home
    current_a: float = 150.0
    voltage_v: float = 19.0
    load_n_m: float = 1.88
    slip: float = 0.0
    attendant: bool = False  # someone does the manual jobs, going by the panel's lamps

    def __post_init__(self) -> None:
        self.motor, self.servo = Stepper(), Servo()
        self.belts, self.rollers = Belts(), Rollers()
        self.carriage = Axis((0.0, THREAD_M), math.inf, HOME_M + self.start_carriage_mm / 1000)
        self.gas, self.wire = Supply(), Supply()
        self.source, self.work_clamp = Source(), WorkClamp()
        self.amps, self.volts, self.shield = Lag(ARC_LAG_S), Lag(ARC_LAG_S), Lag(SHIELD_LAG_S)
        self.vessel = Vessel(self.diameter_mm, self._wall_mm(self.diameter_mm, self.wall_mm), self.shell_mm)
        self.loaded = True
        self.is_lit = self.saw_done = False
        self.angle_deg = self.arc_s = self.gas_l = 0.0
        self.shift_lever(self.lever)

    @job
    def shift_lever(self, to: str) -> None:
        """The operator moves the belt lever: girth, long or between."""
        if to not in LEVER_POSITIONS:
            raise ValueError(f"the lever has no position {to!r}; it has {', '.join(LEVER_POSITIONS)}")
        self.switches.update(belt_in_girth=to == "girth", belt_in_long=to == "long")

    @property
    def engaged(self) -> str:
        """Where the lever stands now. Its two contacts are switches, so that a test may move it by them."""
        in_girth, in_long = self.switches["belt_in_girth"], self.switches["belt_in_long"]
        return "between" if in_girth == in_long else "girth" if in_girth else "long"

    @job
    def load_vessel(self, diameter_mm: float = 390.0, wall_mm: float = 0.0) -> None:
        """An unwelded vessel takes the place of the last. Harm done to that one stays on record."""
        if not 0 < diameter_mm <= 5000:
            raise ValueError(f"a vessel is over 0 and up to 5000 mm across, not {diameter_mm}")
        harm = self.vessel.damage
        self.vessel = Vessel(diameter_mm, self._wall_mm(diameter_mm, wall_mm), self.shell_mm)
        self.vessel.damage = harm
        self.loaded = True

    @job
    def unload_vessel(self) -> None:
        """The operator takes the vessel off the rollers."""
        self.loaded = False

    @job
    def wind_carriage_home(self) -> None:
        """The operator winds the carriage back by hand."""
        self.carriage.position_m = HOME_M

    @job
    def set_source(self, current_a: float = 150.0, voltage_v: float = 19.0) -> None:
        """The operator turns the knobs of the welding source."""
        if not (0 <= current_a <= 1000 and 0 <= voltage_v <= 100):
            raise ValueError(f"the knobs go from 0 to 1000 A and 100 V, not {current_a} A and {voltage_v} V")
        self.current_a, self.voltage_v = current_a, voltage_v

    @property
    def carriage_mm(self) -> float:
        return (self.carriage.position_m - HOME_M) * 1000

    def step(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        if self.attendant:
            self._attend(outputs)
        if not dt_s:
            return
        vessel = self.vessel
        was_turned_mm, was_carriage_mm = vessel.turned_mm, self.carriage_mm
        self._move(dt_s, outputs)
        self.servo.step(dt_s, outputs["weave_angle_deg"])

        flowing = outputs["gas_valve"] and not self.gas.faults
        self.shield.step(dt_s, flowing)
        self.gas_l += flowing * GAS_L_S * dt_s

        energy_j = self._burn(dt_s, outputs["arc_enable"])
        carriage_mm = self.carriage_mm
        travel_mm = abs(vessel.turned_mm - was_turned_mm) + abs(carriage_mm - was_carriage_mm)
        vessel.heat(dt_s, energy_j, travel_mm)
        if not energy_j:
            return
        if self.engaged == "long":
            joint = vessel.long
            joint.weld(was_carriage_mm, carriage_mm, energy_j)
        else:
            joint = vessel.girth
            joint.weld(was_turned_mm, vessel.turned_mm, energy_j)
        if self.shield.value < 0.5:
            joint.porous_mm += travel_mm
            vessel.damage.add("was welded without gas")
        if self.servo.rested_s > UNWOVEN_S:
            joint.unwoven_mm += travel_mm

    def sense(self) -> dict[str, Any]:
        position_m = self.carriage.position_m
        return {
            "carriage_home": position_m <= HOME_M,
            "carriage_end": position_m >= END_M,
            "vessel_present": self.loaded,
            "gas_ok": not self.gas.faults,
            "wire_ok": not self.wire.faults,
            "drive_fault": "drive_tripped" in self.motor.faults,
            "motor_steps": self.motor.counter.count,
            "vessel_angle_deg": self.angle_deg % 360,
            "carriage_pos_mm": self.carriage_mm,
            "arc_current_a": self.amps.value,
            "arc_voltage_v": self.volts.value,
        }

    def report(self) -> dict[str, Reading]:
        """The seam is the one that the lever is set for."""
        vessel = self.vessel
        joint = vessel.long if self.engaged == "long" else vessel.girth
        return joint.report(least_heat_j_mm(vessel.wall_mm)) | {
            "vessel_turned_deg": 360 * vessel.turned_mm / vessel.girth.length_mm,
            "carriage_mm": self.carriage_mm,
            "arc_time_s": self.arc_s,
            "gas_used_l": self.gas_l,
        }

    def _move(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        """The motion goes where the belts really are, whichever seam is selected."""
        if not outputs["motor_enable"]:
            return
        turns_s = self.motor.step(dt_s, outputs["motor_speed_rpm"], self.load_n_m)
        if self.engaged == "between" or "broken" in self.belts.faults:
            return
        clockwise_s = (turns_s if outputs["motor_dir_cw"] else -turns_s) * (1 - self.slip)
        if (self.engaged == "long") != ("wrong_position" in self.belts.faults):
            self.carriage.step(dt_s, -clockwise_s * SCREW_MM_PER_TURN / 1000)
        elif self.loaded:
            grip = 1 - FAULTY_SLIP if self.rollers.faults else 1.0
            surface_mm = clockwise_s * ROLLER_MM_PER_TURN * grip * dt_s
            self.vessel.turned_mm += surface_mm
            self.angle_deg += 360 * surface_mm / self.vessel.girth.length_mm

    def _burn(self, dt_s: float, triggered: bool) -> float:
        """Returns the arc's energy, with no efficiency factor."""
        clamp = self.work_clamp.faults
        can_burn = triggered and self.loaded and not self.wire.faults and "fallen_off" not in clamp
        self.is_lit = can_burn and (self.is_lit or not self.source.faults)
        if not self.is_lit:
            self.amps.value = self.volts.value = 0.0
            return 0.0
        self.arc_s += dt_s
        ampere_s = self.amps.step(dt_s, self.current_a * (POOR_CLAMP_CURRENT if clamp else 1))
        volt_s = self.volts.step(dt_s, self.voltage_v * (POOR_CLAMP_VOLTAGE if clamp else 1))
        return ampere_s * volt_s / dt_s

    def _attend(self, outputs: Mapping[str, Any]) -> None:
        # A dark display means that no controller is there to go by.
        if not (diameter_mm := outputs["size_display_mm"]):
            return
        self.shift_lever("long" if outputs["seam_long"] else "girth")
        just_done, self.saw_done = outputs["seam_done"] and not self.saw_done, outputs["seam_done"]
        if just_done:
            self.wind_carriage_home()
        if just_done or diameter_mm != self.vessel.diameter_mm:
            self.load_vessel(diameter_mm)

    @staticmethod
    def _wall_mm(diameter_mm: float, given_mm: float) -> float:
        return given_mm or WALLS_MM[min(WALLS_MM, key=lambda standard_mm: abs(standard_mm - diameter_mm))]
