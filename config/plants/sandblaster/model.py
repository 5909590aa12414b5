"""The sandblaster's physics. docs/sandblaster.md tells the design's figures from the added ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from plc_sim import AirSupply, Component, Conveyor, Cylinder, Hopper, Model, Motor, Reading, job

# The density of the grit in kg/m³, and what the elevator lifts in kg/s.
DESIGN_KG_M3 = 3600.0
PRESETS = {"design": (DESIGN_KG_M3, 13.4), "bulk": (1535.0, 3.7)}

# The hoppers and their switches are volumes, which the design gives as masses at its own density.
FEED_M3 = 375 / DESIGN_KG_M3
UPPER_M3 = 220 / DESIGN_KG_M3
LOW_PADDLE_M3 = 0.0085  # the cone
HIGH_PADDLE_M3 = LOW_PADDLE_M3 + 0.556 * 311.65 / DESIGN_KG_M3  # and 0.556 m of the cylinder
FEED_LOW_M3 = 0.1 * FEED_M3

LIFT_M = 3.0
PULLEY_M = 0.153
ELEVATOR_RPM = 110.0
DISCHARGE_RPM = 42.5 / math.sqrt(PULLEY_M)
SLIPPING_SHARE = 0.8
RUNBACK_RPM, RUNBACK_S = 60.0, 3.0

GATE_FRICTION_N_PER_KG = 0.15 * 9.81
GATE_LIFTS_N_PER_BAR = 1057 / 6
GATE_SHUTS_N_PER_BAR = 1178 / 6

WHEEL_RPM = 500.0
WHEEL_KG_S = 20 / 60

CFM = 0.3048**3 / 60  # in m³/s
ATMOSPHERE_BAR = 0.710  # at 2850 m

FAN_RPM = 1500.0
FAN_M3_S = 0.926
DUCT_M2 = 0.0463
AIR_KG_M3 = 0.9355
CYCLONE_HEADS = 8
DUCTWORK_PA = 41 + 171 + 36 + 240  # hood, duct, reducer and dynamic, at the full flow
FAN_MARGIN = 1.1
CAPTURE_M_S = 15.2

SIEVE_KG = 3 * 10.0
SIEVE_KG_S = 10 / 60

PART_S, PART_CHANGE_S = 120.0, 8.0  # the attendant's times


@dataclass
class Belt(Component):
    """The elevator's belt, its buckets and its foot."""

    FAULTS = ("slipping", "broken", "runs_back")

    kg_per_turn: float
    rising: Conveyor = field(default_factory=lambda: Conveyor(LIFT_M))
    foot_kg: float = 0.0
    speed_rpm: float = 0.0
    runback_left_s: float = 0.0

    def step(self, dt_s: float, motor_turns: float, motor_rpm: float, opening: float, feed: Hopper) -> float:
        """Returns what reaches the upper hopper."""
        grip = 0.0 if "broken" in self.faults else SLIPPING_SHARE if "slipping" in self.faults else 1.0
        turns, self.speed_rpm = motor_turns * grip, motor_rpm * grip
        if turns == 0:
            self._stand(dt_s)
            return 0.0
        self.runback_left_s = 0.0
        room_kg = self.kg_per_turn * turns
        scooped_kg = min(self.foot_kg, room_kg)
        self.foot_kg -= scooped_kg
        fed_kg = feed.take(min(room_kg * opening, room_kg - scooped_kg))
        thrown_kg = self.rising.step(turns * math.pi * PULLEY_M, scooped_kg + fed_kg)
        if turns * 60 >= DISCHARGE_RPM * dt_s:
            return thrown_kg
        self.foot_kg += thrown_kg
        return 0.0

    def _stand(self, dt_s: float) -> None:
        if "broken" in self.faults:
            self.foot_kg += self.rising.empty()
        elif "runs_back" in self.faults and self.rising.load_kg and not self.speed_rpm:
            self.foot_kg += self.rising.empty()
            self.runback_left_s = RUNBACK_S
        if self.runback_left_s > 0:
            self.runback_left_s -= dt_s
            self.speed_rpm = RUNBACK_RPM


@dataclass
class Passage(Component):
    FAULTS = ("blocked",)


@dataclass
class Mains(Component):
    """The supply to the motors and the valves. The controller has its own."""

    FAULTS = ("cut",)


@dataclass
class Hazard(Component):
    """A state that does harm once it has lasted longer than a controller needs to end it."""

    harm: str
    grace_s: float
    lasted_s: float = 0.0

    def step(self, dt_s: float, present: bool) -> None:
        self.lasted_s = self.lasted_s + dt_s if present else 0.0
        if self.lasted_s > self.grace_s:
            self.damage.add(self.harm)


@dataclass
class Sandblaster(Model):
    PANEL: ClassVar = {"door_closed": True}
    LATCHING = ("system_on",)
    DEMO: ClassVar = {"keep_supplied": True, "attendant_parts": 5}
    # Three exchanges can pass between the high paddle stalling and the belt stopping: 4 kg.
    MAX_LAG_S = 0.1

    preset: str = "design"
    grit_density_kg_m3: float | None = None  # this and the next overrule the preset
    elevator_kg_s: float | None = None
    start_feed_kg: float | None = None  # full
    start_upper_kg: float = 0.0
    start_air_bar: float = 8.0
    start_grit_use: int = 1
    slide_opening: float = 1.0  # how far the cabinet's slide is drawn when it is open
    gun_kg_min: float = 2.0
    usable_share: float = 0.8  # of spent grit, by the sieve
    keep_supplied: bool = False  # someone tops the feed hopper up
    attendant_parts: int = 0  # after each start, someone blasts this many parts and switches off

    def __post_init__(self) -> None:
        if self.preset not in PRESETS:
            raise ValueError(f"preset must be {' or '.join(PRESETS)}, not {self.preset!r}")
        density, flow_kg_s = PRESETS[self.preset]
        density = density if self.grit_density_kg_m3 is None else self.grit_density_kg_m3
        flow_kg_s = flow_kg_s if self.elevator_kg_s is None else self.elevator_kg_s
        _check("grit_density_kg_m3", density, 1000, 3800)
        _check("elevator_kg_s", flow_kg_s, 0, 50)
        feed_kg = FEED_M3 * density if self.start_feed_kg is None else self.start_feed_kg
        _check("start_feed_kg", feed_kg, 0, FEED_M3 * density)
        _check("start_upper_kg", self.start_upper_kg, 0, UPPER_M3 * density)
        _check("start_air_bar", self.start_air_bar, 0, 10)
        _check("start_grit_use", self.start_grit_use, 1, 9)
        _check("slide_opening", self.slide_opening, 0, 1)
        _check("gun_kg_min", self.gun_kg_min, 0, 20)
        _check("usable_share", self.usable_share, 0, 1)
        _check("attendant_parts", self.attendant_parts, 0, math.inf)

        self.feed = Hopper(FEED_M3 * density, feed_kg)
        self.upper = Hopper(UPPER_M3 * density, self.start_upper_kg)
        self.feed_low_kg = FEED_LOW_M3 * density
        self.low_paddle_kg = LOW_PADDLE_M3 * density
        self.high_paddle_kg = HIGH_PADDLE_M3 * density
        self.gate = Cylinder(stroke_s=0.5)
        self.elevator = Motor(ELEVATOR_RPM, run_up_s=0.3, coast_s=0.2)
        self.belt = Belt(kg_per_turn=flow_kg_s * 60 / ELEVATOR_RPM)
        self.wheel = Motor(WHEEL_RPM, run_up_s=1.0, coast_s=1.0)
        self.fan = Motor(FAN_RPM, run_up_s=3.0, coast_s=8.0)
        self.air = AirSupply(0.05, 13.6 * CFM, self.start_air_bar, atmosphere_bar=ATMOSPHERE_BAR)
        self.duct, self.cyclone, self.hose = Passage(), Passage(), Passage()
        self.power = Mains()
        self.cabinet = Hazard("was open with the wheel driven", grace_s=0.6)
        self.workshop = Hazard("was filled with dust", grace_s=2.0)
        self.chute = Hazard("was opened onto an elevator that was off", grace_s=0.6)

        self.air_m3_s = self.cyclone_pa = 0.0
        self.wheel_kg = self.gun_kg = self.lifted_kg = self.loaded_kg = 0.0
        self.spent_kg = self.on_sieve_kg = self.sieved_kg = self.waste_kg = 0.0
        self.least_upper_kg, self.most_upper_kg = math.inf, self.start_upper_kg
        self.grit_use = self.start_grit_use
        self.spent_use = 0  # of the most worn grit in the bin, on the sieve or sieved
        self.blasted_s = self.changing_s = 0.0
        self.parts_done = 0

    @job
    def load_feed(self, mass_kg: float = math.inf) -> None:
        """The operator tips fresh grit into the feed hopper, as much of it as fits."""
        _check("mass_kg", mass_kg, 0, math.inf)
        self.loaded_kg += self._tip_in(mass_kg, use=1)

    @job
    def load_sieve(self) -> None:
        """The operator shovels spent grit from the bin onto the sieve, until its decks are full."""
        moved_kg = min(self.spent_kg, SIEVE_KG - self.on_sieve_kg)
        self.spent_kg -= moved_kg
        self.on_sieve_kg += moved_kg

    @job
    def return_grit(self) -> None:
        """The operator tips the sieved grit back into the feed hopper, and notes its next use."""
        self.sieved_kg -= self._tip_in(self.sieved_kg, use=self.spent_use + 1)
        if not (self.spent_kg or self.on_sieve_kg or self.sieved_kg):
            self.spent_use = 0

    def step(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        if self.power.faults:
            outputs = dict.fromkeys(outputs, False)
        self._extract(dt_s, outputs["fan_run"])
        self._blast(dt_s, outputs)
        self._fill(dt_s, outputs["elevator_run"], outputs["gate_open_cmd"])
        if outputs["sieve_run"]:
            self._sieve(dt_s)
        if self.keep_supplied and self.feed.mass_kg < 0.75 * self.feed.capacity_kg and self.gate.is_in:
            self.load_feed()
        if self.attendant_parts:
            self._attend(dt_s)

    def sense(self) -> dict[str, Any]:
        upper_kg, feed_kg = self.upper.mass_kg, self.feed.mass_kg
        return {
            "level_low_covered": upper_kg >= self.low_paddle_kg,
            "level_high_covered": upper_kg >= self.high_paddle_kg,
            "gate_is_open": self.gate.is_out,
            "gate_is_closed": self.gate.is_in,
            "feed_low": feed_kg < self.feed_low_kg,
            "elevator_overload": self.elevator.overloaded,
            "wheel_overload": self.wheel.overloaded,
            "fan_overload": self.fan.overloaded,
            "elevator_speed_rpm": self.belt.speed_rpm,
            "air_pressure_bar": round(self.air.pressure_bar * 100) / 100,
            "cyclone_dp_pa": self.cyclone_pa,
            "upper_mass_kg": round(upper_kg * 10) / 10,
            "feed_mass_kg": feed_kg,
            "grit_use": self.grit_use,
        }

    def report(self) -> dict[str, Reading]:
        used_kg = self.wheel_kg + self.gun_kg
        return {
            "grit_used_kg": used_kg,
            "grit_spilled_kg": self.upper.spilled_kg,
            "wheel_grit_kg": self.wheel_kg,
            "gun_grit_kg": self.gun_kg,
            "used_feed_loads": used_kg / self.feed.capacity_kg,
            "grit_loaded_kg": self.loaded_kg,
            "grit_lifted_kg": self.lifted_kg,
            "feed_kg": self.feed.mass_kg,
            "belt_kg": self.belt.rising.load_kg,
            "foot_kg": self.belt.foot_kg,
            "upper_kg": self.upper.mass_kg,
            "least_upper_kg": min(self.least_upper_kg, self.upper.mass_kg),
            "most_upper_kg": self.most_upper_kg,
            "spent_kg": self.spent_kg,
            "on_sieve_kg": self.on_sieve_kg,
            "sieved_kg": self.sieved_kg,
            "waste_kg": self.waste_kg,
            "belt_speed_m_s": self.belt.speed_rpm / 60 * math.pi * PULLEY_M,
            "air_used_m3": self.air.used_m3,
            "extraction_m3_s": self.air_m3_s,
            "fan_pressure_pa": (self.cyclone_pa + DUCTWORK_PA * (self.air_m3_s / FAN_M3_S) ** 2) * FAN_MARGIN,
        }

    def _extract(self, dt_s: float, fan_run: bool) -> None:
        self.fan.step(dt_s, fan_run)
        self.air_m3_s = FAN_M3_S * self.fan.speed_rpm / FAN_RPM * (0.5 if self.duct.faults else 1.0)
        heads = CYCLONE_HEADS * (2 if self.cyclone.faults else 1)
        self.cyclone_pa = 0.5 * AIR_KG_M3 * (self.air_m3_s / DUCT_M2) ** 2 * heads

    def _blast(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        switches = self.switches
        wheel_turns = self.wheel.step(dt_s, outputs["wheel_run"])
        firing = outputs["gun_air_cmd"] and switches["gun_trigger"] and self.air.pressure_bar > 0
        self.air.step(dt_s, outputs["compressor_run"], 10 * CFM if firing else 0.0)

        wheel_kg = gun_kg = 0.0
        if wheel_turns and switches["cabinet_slide_open"]:
            wheel_kg = self.upper.take(WHEEL_KG_S * self.slide_opening * wheel_turns * 60 / WHEEL_RPM)
        if firing and switches["gun_slide_open"] and not self.hose.faults:
            gun_kg = self.upper.take(self.gun_kg_min / 60 * dt_s)
        if used_kg := wheel_kg + gun_kg:
            self.wheel_kg += wheel_kg
            self.gun_kg += gun_kg
            self.spent_kg += used_kg
            self.spent_use = max(self.spent_use, self.grit_use)
            self.least_upper_kg = min(self.least_upper_kg, self.upper.mass_kg)
        if dt_s:
            self.cabinet.step(dt_s, self.wheel.energised and not switches["door_closed"])
            self.workshop.step(dt_s, used_kg > 0 and self.air_m3_s < CAPTURE_M_S * DUCT_M2)

    def _fill(self, dt_s: float, elevator_run: bool, gate_open: bool) -> None:
        force_n = self.air.pressure_bar * (GATE_LIFTS_N_PER_BAR if gate_open else GATE_SHUTS_N_PER_BAR)
        open_s = self.gate.step(dt_s, gate_open, force_n > GATE_FRICTION_N_PER_KG * self.feed.mass_kg)
        turns = self.elevator.step(dt_s, elevator_run)
        opening = open_s / dt_s if dt_s else 0.0
        if lifted_kg := self.belt.step(dt_s, turns, self.elevator.speed_rpm, opening, self.feed):
            self.lifted_kg += lifted_kg
            self.upper.add(lifted_kg)
            self.most_upper_kg = max(self.most_upper_kg, self.upper.mass_kg)
        self.chute.step(dt_s, gate_open and not elevator_run)

    def _sieve(self, dt_s: float) -> None:
        passed_kg = min(self.on_sieve_kg, SIEVE_KG_S * dt_s)
        self.on_sieve_kg -= passed_kg
        self.sieved_kg += passed_kg * self.usable_share
        self.waste_kg += passed_kg * (1 - self.usable_share)

    def _tip_in(self, mass_kg: float, use: int) -> float:
        """Returns how much of it fitted."""
        fitting_kg = min(mass_kg, self.feed.capacity_kg - self.feed.mass_kg)
        if fitting_kg > 0:
            self.feed.mass_kg = min(self.feed.mass_kg + fitting_kg, self.feed.capacity_kg)
            self.grit_use = use
        return fitting_kg

    def _attend(self, dt_s: float) -> None:
        """Blasts a part, shuts the slide, waits for the wheel to stand, and changes the part."""
        switches = self.switches
        if self.blasted_s < PART_S:
            switches["cabinet_slide_open"] |= self.upper.mass_kg >= self.low_paddle_kg
            if self.wheel.energised:
                self.blasted_s += dt_s
                # After a remote START the main switch is still off, and so could not end the run.
                switches["system_on"] |= self.blasted_s > PART_S / 2 and switches["remote"]
            return
        switches["cabinet_slide_open"] = False
        if self.wheel.speed_rpm == 0:
            self.changing_s += dt_s
            switches["door_closed"] = not 1 < self.changing_s < PART_CHANGE_S - 1
        if self.changing_s >= PART_CHANGE_S:
            self.blasted_s = self.changing_s = 0.0
            self.load_sieve()
            self.parts_done += 1
            if self.parts_done % self.attendant_parts == 0:
                switches["system_on"] = False


def _check(name: str, value: object, least: float, most: float) -> None:
    if not (isinstance(value, int | float) and least <= value <= most + 1e-9):
        raise ValueError(f"{name} must be a number from {least:g} to {most:g}, not {value!r}")
