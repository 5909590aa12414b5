"""The pipe brusher's physics. docs/pipe-brusher.md tells the design's figures from the added ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from plc_sim import Axis, Component, Cylinder, Lag, Model, Profile, Reading, Sensor, job

INCH_M = 0.0254
RPM_PER_RAD_S = 30 / math.pi

# The drive. Speeds and torques are those of the ring, unless they say motor.
GEAR_RATIO = 180 / 45
FREE_RAD_S = 6500 / GEAR_RATIO / RPM_PER_RAD_S
N_M_PER_RAD_S = GEAR_RATIO * 3.97 / (0.01 * FREE_RAD_S)  # 1 % of droop at the motor's rated torque
MOST_N_M = GEAR_RATIO * 6.03
INERTIA_KG_M2 = 0.06
DRAG_N_M = 1.5

# The head
CLOSED_DEG, OPEN_DEG = 40.0, 120.0
CLOSED_IN, OPEN_IN = 2.9, 7.5
DEG_PER_IN = (OPEN_DEG - CLOSED_DEG) / (OPEN_IN - CLOSED_IN)
OPENING_DEG_S = 26.67
SPRING_N, SPRING_N_PER_MM, SPRING_TRAVEL_MM = 147.0, 3.98, 11.2
LEVER = 0.25
BRUSHES = 4
BRUSH_M = 0.05
ROD_PULL_N = 204.0  # outward, at full speed

# The pipe, whose own lengths are measured from its pin end
CELL_M = 0.01
TAPER_M = 0.06
PIN_SLIP_M, BOX_SLIP_M, MID_SPOT_M = 36 * INCH_M, 48 * INCH_M, 0.3
CLEANING_PER_N_M = 0.006
CLEAN = 0.05
OVERSIZE_IN = 7.25

# The rail
RAIL_M = 11.0
SWITCH_M = 0.05  # before each hard stop
PIN_END_M = 0.25

# What is harmed
LOCKABLE_RAD_S = 10 / RPM_PER_RAD_S
GROOVE_S = 10.0  # of driven brushes on one place
SHOULDER_M = TAPER_M / 2  # of closed brushes along a taper
BRISTLE_IN = 0.3  # a bigger step bends the brushes
REACH_IN_S = 1.0  # from opening the guard
SEIZING_C = 130.0
ROOM_C = 20.0

# By part and fault: the share left of the brushes' load, the share left of their bite, and the mm/s added.
SYMPTOMS = {
    ("brushes", "worn"): (0.5, 0.5, 0.0),
    ("brushes", "loose"): (1.0, 0.75, 10.0),
    ("cam", "bent"): (0.75, 1.0, 12.0),
    ("linkage", "broken"): (0.75, 1.0, 16.0),
    ("spring", "stretched"): (0.7, 1.0, 0.0),
    ("spring", "broken"): (0.2, 1.0, 0.0),
    ("bearing", "dry"): (1.0, 1.0, 2.0),
    ("gears", "worn_teeth"): (1.0, 1.0, 9.5),
    ("casing", "cracked"): (1.0, 1.0, 3.0),
}


def part(*faults: str) -> Component:
    """A part with no state of its own."""
    made: Component = type("Part", (Component,), {"FAULTS": faults})()
    return made


@dataclass
class Grinder(Component):
    """The motor and the ring that it turns."""

    FAULTS = ("overload",)

    def __post_init__(self) -> None:
        self.speed = Lag(INERTIA_KG_M2 / N_M_PER_RAD_S)
        self.torque_n_m = 0.0

    def step(self, dt_s: float, energised: bool, load_n_m: float) -> float:
        """Returns the radians turned. The droop settles in 6 ms, so each stretch is solved exactly."""
        speed, began = self.speed, self.speed.value
        most_n_m = MOST_N_M if energised and not self.faults else 0.0
        rate = (most_n_m - load_n_m) / INERTIA_KG_M2
        if rate > 0:
            ramp_s = min(dt_s, max(0.0, FREE_RAD_S - MOST_N_M / N_M_PER_RAD_S - began) / rate)
        else:
            ramp_s = min(dt_s, began / -rate) if rate else dt_s
        speed.value = max(0.0, began + rate * ramp_s) if rate > 0 or ramp_s == dt_s else 0.0
        turned = (began + speed.value) / 2 * ramp_s
        if rate > 0 and ramp_s < dt_s:
            turned += speed.step(dt_s - ramp_s, FREE_RAD_S - load_n_m / N_M_PER_RAD_S)
        self.torque_n_m = min(most_n_m, (FREE_RAD_S - speed.value) * N_M_PER_RAD_S)
        return turned


@dataclass
class Pipe(Component):
    FAULTS = ("heavy_mud", "oversize_joint")

    def load(self, length_m: float, body_in: float, joint_in: float, joint_m: float) -> None:
        if not 0 < body_in <= joint_in < OPEN_IN:
            raise ValueError(f"A joint is no thinner than the body, and under the head's {OPEN_IN} in.")
        longest_m = RAIL_M - 2 * PIN_END_M
        if not (joint_m > 0 and 2 * (joint_m + TAPER_M + BOX_SLIP_M) + MID_SPOT_M < length_m <= longest_m):
            raise ValueError(f"A pipe has room for its joints and zones, and is {longest_m} m at most.")
        self.length_m, self.body_in, self.joint_in, self.joint_m = length_m, body_in, joint_in, joint_m
        self.soil = [1.0] * round(length_m / CELL_M)
        self.order: list[str] = []
        """The zones, as the brushes came to them."""
        foot_m = joint_m + TAPER_M
        self.zones = {
            "pin_joint": (0.0, joint_m),
            "pin_body": (foot_m, foot_m + PIN_SLIP_M),
            "mid_spot": ((length_m - MID_SPOT_M) / 2, (length_m + MID_SPOT_M) / 2),
            "box_body": (length_m - foot_m - BOX_SLIP_M, length_m - foot_m),
            "box_joint": (length_m - joint_m, length_m),
        }

    def section_at(self, at_m: float) -> tuple[float, bool]:
        """The diameter in inches under the middle of the brushes, and whether it tapers there."""
        from_end_m = min(at_m, self.length_m - at_m)
        down_taper = (from_end_m - self.joint_m) / TAPER_M
        if down_taper >= 1:
            return self.body_in, False
        if from_end_m < -BRUSH_M / 2:
            return 0.0, False
        joint_in = OVERSIZE_IN if "oversize_joint" in self.faults else self.joint_in
        return joint_in + max(0.0, down_taper) * (self.body_in - joint_in), down_taper > 0

    def brush(self, at_m: float, dose: float) -> None:
        """Soil falls to exp(-dose) of itself in a cell that is wholly under the brushes."""
        soil, low, high = self.soil, (at_m - BRUSH_M / 2) / CELL_M, (at_m + BRUSH_M / 2) / CELL_M
        first, last, left = math.floor(low), math.floor(high), math.exp(-dose)
        for cell in range(max(first, 0), min(last + 1, len(soil))):
            soil[cell] *= left if first < cell < last else left ** (min(high, cell + 1) - max(low, cell))

    def note_visit(self, at_m: float) -> None:
        for name, (from_m, to_m) in self.zones.items():
            if from_m <= at_m <= to_m and self.order[-1:] != [name]:
                self.order.append(name)

    def report(self) -> dict[str, Reading]:
        found: dict[str, Reading] = {"soil_pct": Profile(CELL_M, tuple([100 * cell for cell in self.soil]))}
        for name, (from_m, to_m) in self.zones.items():
            cells = self.soil[round(from_m / CELL_M) : round(to_m / CELL_M)]
            found[f"{name}_most_soil_pct"] = 100 * max(cells)
            found[f"{name}_mean_soil_pct"] = 100 * sum(cells) / len(cells)
            found[f"{name}_clean_pct"] = 100 * sum(cell < CLEAN for cell in cells) / len(cells)
        body = self.soil[
            round(self.zones["pin_body"][0] / CELL_M) : round(self.zones["box_body"][1] / CELL_M)
        ]
        for name, from_taper in (("pin_body", body), ("box_body", body[::-1])):
            found[f"{name}_brushed_m"] = [*from_taper, 1.0].index(1.0) * CELL_M
        return found


@dataclass
class PipeBrusher(Model):
    PANEL: ClassVar = {"stop_pb": True, "guard_closed": True}
    DEMO: ClassVar = {"attendant": True}
    # A zone ends 5 mm before a taper. At the fastest feed the carriage covers 6 mm in three exchanges.
    MAX_LAG_S = 0.05

    pipe_m: float = 9.0
    body_in: float = 5.0
    joint_in: float = 6.5
    joint_m: float = 0.3
    pipe_loaded: bool = True
    start_position_m: float = 0.045
    friction: float = 0.3
    attendant: bool = False
    """At each start from home, loads a dirty pipe of the size that the rack's display calls for."""

    def __post_init__(self) -> None:
        self.pipe = Pipe()
        self.pipe.load(self.pipe_m, self.body_in, self.joint_in, self.joint_m)
        self.grinder = Grinder()
        self.carriage = Axis((0.0, RAIL_M), 2.0, self.start_position_m)
        self.lock = Cylinder(stroke_s=0.3)
        self.contactor = part("welded")
        self.key = part("left_in")
        self.brushes = part("worn", "loose", "lift_off")
        self.cam = part("bent")
        self.linkage = part("jammed", "broken")
        self.spring = part("stretched", "broken")
        self.bearing = part("dry")
        self.gears = part("worn_teeth", "shock")
        self.casing = part("cracked")
        self.speed_sensor = Sensor(resolution=1.0)
        self.power_sensor = Sensor(noise=4.0, lag_s=0.1, resolution=5.0, seed=1, sample_s=0.5)
        self.bearing_c = Lag(120.0, ROOM_C)

        self.pipe_in, _ = self._section()
        self.angle_deg = angle_on(self.pipe_in)
        self.connected = self.key_in = self.was_running = False
        self.key_out_in_s = self.vibration_mm_s = self.in_place_s = self.unguarded_s = 0.0
        self.met_taper_m: float | None = None

    @job
    def load_pipe(
        self, length_m: float = 9.0, body_in: float = 5.0, joint_in: float = 6.5, joint_m: float = 0.3
    ) -> None:
        """The operator clamps a dirty pipe, in place of any other."""
        self._need_head_home()
        self.pipe.load(length_m, body_in, joint_in, joint_m)
        self.pipe_loaded = True

    @job
    def unload_pipe(self) -> None:
        """The operator takes the pipe away."""
        self._need_head_home()
        self.pipe_loaded = False

    @property
    def head_is_home(self) -> bool:
        return self.carriage.position_m <= SWITCH_M

    @property
    def spring_n(self) -> float:
        opened = (self.angle_deg - CLOSED_DEG) / (OPEN_DEG - CLOSED_DEG)
        return SPRING_N + SPRING_N_PER_MM * SPRING_TRAVEL_MM * opened

    @property
    def locked(self) -> bool:
        return self.lock.position > 0.5

    @property
    def bears_on_pipe(self) -> bool:
        return self.pipe_in >= CLOSED_IN and self.angle_deg <= angle_on(self.pipe_in)

    def step(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        if self.attendant:
            self._attend(outputs)
        self.connected = outputs["power_enable"] or (self.connected and "welded" in self.contactor.faults)
        self.lock.step(dt_s, outputs["spindle_lock"])

        was_m = self.carriage.position_m
        self.carriage.step(
            dt_s, (outputs["feed_fwd"] - outputs["feed_rev"]) * outputs["feed_speed_cmd"] / 1000
        )
        self._move_brushes(dt_s, outputs["brush_open_cmd"])

        driven, speed = self.connected and outputs["brush_motor_run"], self.grinder.speed
        if driven or speed.value:
            self._turn(dt_s, driven, (was_m + self.carriage.position_m) / 2 - PIN_END_M)
        else:
            self.vibration_mm_s = self.in_place_s = 0.0

        self.bearing_c.step(dt_s, ROOM_C + (170 if self.bearing.faults else 25) * speed.value / FREE_RAD_S)
        if self.bearing_c.value > SEIZING_C:
            self.bearing.damage.add("overheated")
        self.speed_sensor.step(dt_s, speed.value * RPM_PER_RAD_S)
        self.power_sensor.step(dt_s, self.grinder.torque_n_m * speed.value)

    def sense(self) -> dict[str, Any]:
        position_m = self.carriage.position_m
        return {
            "motor_overload": bool(self.grinder.faults),
            "power_isolated": not self.connected,
            "lock_engaged": self.locked,
            "key_removed": not self.key_in,
            "brushes_open": self.angle_deg >= OPEN_DEG - 0.5,
            "pipe_present": self.pipe_loaded,
            "carriage_home": position_m <= SWITCH_M,
            "carriage_end": position_m >= RAIL_M - SWITCH_M,
            "carriage_position": position_m,
            "ring_speed": self.speed_sensor.reading,
            "motor_power": self.power_sensor.reading if self.connected else 0.0,
            "ring_angle": self.angle_deg,
            "bearing_temp": self.bearing_c.value // 0.1 * 0.1,
            "vibration": self.vibration_mm_s,
        }

    def report(self) -> dict[str, Reading]:
        rad_s, torque_n_m = self.grinder.speed.value, self.grinder.torque_n_m
        return self.pipe.report() | {
            "ring_rpm": rad_s * RPM_PER_RAD_S,
            "ring_torque_n_m": torque_n_m,
            "motor_torque_n_m": torque_n_m / GEAR_RATIO,
            "motor_power_w": torque_n_m * rad_s,
            "brushing_speed_m_s": self.bears_on_pipe * rad_s * self.pipe_in * INCH_M / 2,
            "spring_force_n": self.spring_n,
            "carriage_m": self.carriage.position_m,
        }

    def _attend(self, outputs: Mapping[str, Any]) -> None:
        size = [outputs[f"call_{name}"] for name in ("length", "body", "joint", "joint_length")]
        if outputs["lamp_running"] and not self.was_running and self.head_is_home and size[1] <= size[2]:
            self.load_pipe(*size)
        self.was_running = outputs["lamp_running"]

    def _need_head_home(self) -> None:
        if not self.head_is_home:
            raise ValueError("A pipe can go in or out only with the carriage at home.")

    def _section(self) -> tuple[float, bool]:
        return (
            self.pipe.section_at(self.carriage.position_m - PIN_END_M) if self.pipe_loaded else (0.0, False)
        )

    def _move_brushes(self, dt_s: float, opening: bool) -> None:
        self.key_out_in_s = 0.3 if opening else self.key_out_in_s - dt_s
        self.key_in = self.key_out_in_s > 0 or (bool(self.key.faults) and not self.grinder.speed.value)
        if opening and self.connected:
            self.key.damage.add("was turned with the power connected")

        self.pipe_in, on_taper = self._section()
        seat_deg, position_m = angle_on(self.pipe_in), self.carriage.position_m
        if self.carriage.speed_m_s and not on_taper and seat_deg > self.angle_deg + BRISTLE_IN * DEG_PER_IN:
            self.brushes.damage.add("were driven into the pipe")
        if "jammed" not in self.linkage.faults:
            # Without the lock, the key turns the gears and not the linkage.
            turn_deg = OPENING_DEG_S * dt_s * (self.locked if opening else -1)
            self.angle_deg = min(max(self.angle_deg + turn_deg, seat_deg), OPEN_DEG)

        if not (on_taper and self.angle_deg < seat_deg + BRISTLE_IN * DEG_PER_IN) or opening:
            self.met_taper_m = None
        elif self.met_taper_m is None:
            self.met_taper_m = position_m
        elif abs(position_m - self.met_taper_m) > SHOULDER_M:
            self.brushes.damage.add("were dragged over a shoulder")

    def _turn(self, dt_s: float, driven: bool, at_m: float) -> None:
        speed = self.grinder.speed
        load_share, condition, shaking_mm_s = 1.0, 1.0, 2.5
        parts = vars(self)
        for (name, fault), (load, bite, added_mm_s) in SYMPTOMS.items():
            if fault in parts[name].faults:
                load_share, condition = load_share * load, condition * bite
                shaking_mm_s += added_mm_s

        pull_n = ROD_PULL_N * (speed.value / FREE_RAD_S) ** 2 if "lift_off" in self.brushes.faults else 0.0
        brush_n = LEVER * max(0.0, self.spring_n * load_share - pull_n) if self.bears_on_pipe else 0.0
        radius_m = self.pipe_in * INCH_M / 2
        friction = self.friction * (4 if "heavy_mud" in self.pipe.faults else 1)
        load_n_m = DRAG_N_M * (1.5 if self.bearing.faults else 1) + BRUSHES * friction * brush_n * radius_m
        if "shock" in self.gears.faults:
            load_n_m *= 1.75

        if self.locked:
            if driven or speed.value > LOCKABLE_RAD_S:
                self.gears.damage.add("were locked while driven or turning")
            speed.value, driven = 0.0, False
        if self.key_in and (driven or speed.value > LOCKABLE_RAD_S):
            self.key.damage.add("was in the turning ring")
        turned = self.grinder.step(dt_s, driven, load_n_m)
        self.vibration_mm_s = shaking_mm_s * speed.value / FREE_RAD_S

        if brush_n:
            self.pipe.brush(at_m, CLEANING_PER_N_M * brush_n * condition * turned * radius_m)
            if not self.carriage.speed_m_s:
                self.pipe.note_visit(at_m)
        self.in_place_s = (
            self.in_place_s + dt_s if driven and brush_n and not self.carriage.speed_m_s else 0.0
        )
        if self.in_place_s > GROOVE_S:
            self.pipe.damage.add("was grooved by brushes that stood still")
        self.unguarded_s = self.unguarded_s + dt_s if driven and not self.switches["guard_closed"] else 0.0
        if self.unguarded_s > REACH_IN_S:
            self.casing.damage.add("stood open while the ring was driven")


def angle_on(diameter_in: float) -> float:
    """Where the springs leave the adjusting ring, with this diameter in the head."""
    return CLOSED_DEG + max(0.0, diameter_in - CLOSED_IN) * DEG_PER_IN
