"""The hydro printer's physics. docs/hydro-printer.md tells the design's figures from the added ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from plc_sim import Axis, Component, Heater, Model, PulseCounter, Pump, Reading, Tank, Thermometer, job

COLD_WATER_C = 14.0
STEEL_J_PER_K = 0.036 * 7800 * 0.12 * 4186  # 0.036 m³ at 7800 kg/m³ and 0.12 cal/(g·°C)
HEATER_W = 12_000.0
PUMP_M3_S = 0.00315
SKIMMED_M3 = 0.429  # the debris floats, so the pump takes it from a layer the size of the filter stage

# As shares of the working volume.
LEVEL_OK = 0.95
LEVEL_MIN = 0.70
UNCOVERED = 0.65

# Depths are measured downward from the top of the stroke.
STROKE_M = 1.2
PULSES_PER_M = 4 / 0.00635  # 4 holes a turn, 6.35 mm a turn
FAST_M_S = 0.08
SLOW_M_S = 0.04
RAMP_S = 0.1  # from rest to fast
SWITCH_LEAD_M = 0.0015  # each roller switch closes this far before its end of the stroke
HARD_STOP_M = 0.05  # past each end
EYE_TO_WATER_M = 0.05


@dataclass
class HydroPrinter(Model):
    DEMO: ClassVar = {"start_temp": 33.0}
    # Three exchanges can pass between a switch closing and the drive stopping: 24 mm at fast speed.
    MAX_LAG_S = 0.1

    start_temp: float = COLD_WATER_C
    room_temp: float = 18.0
    heat_loss: float = 120.0  # W/K, through the walls and the open surface
    water_m3: float = 3.0  # at the working level
    start_fill: float = 1.0  # share of that
    start_depth_m: float = 0.0
    photo_eye_m: float = 0.35
    part_loaded: bool = True
    debris_per_dip_kg: float = 0.05
    carry_out_m3: float = 0.003

    def __post_init__(self) -> None:
        self.tank = Tank(
            self.water_m3 * self.start_fill, self.start_temp, STEEL_J_PER_K, self.heat_loss, self.room_temp
        )
        self.heater_1, self.heater_2, self.heater_3 = (Heater(HEATER_W) for _ in range(3))
        self.pt100 = Thermometer(step_c=0.5)
        self.pump = Pump(PUMP_M3_S)
        self.lift = Axis((-HARD_STOP_M, STROKE_M + HARD_STOP_M), FAST_M_S / RAMP_S, self.start_depth_m)
        self.encoder = PulseCounter(PULSES_PER_M, self.start_depth_m)
        self.inverter = Component()
        self.part = Component()
        self.part_in_water = self._part_reaches_water()
        self.debris_kg = 0.0
        self.dips = 0

    @job
    def refill(self) -> None:
        """The operator tops the tank up from the cold tap."""
        self.tank.fill(max(0.0, self.water_m3 - self.tank.volume_m3), COLD_WATER_C)

    def step(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        covered = self.tank.volume_m3 >= UNCOVERED * self.water_m3
        self.tank.step(
            dt_s,
            self.heater_1.power_w(outputs["heater_1"], covered)
            + self.heater_2.power_w(outputs["heater_2"], covered)
            + self.heater_3.power_w(outputs["heater_3"], covered),
        )
        if flow_m3_s := self.pump.flow_m3_s(outputs["pump"], covered):
            self.debris_kg *= math.exp(-flow_m3_s * dt_s / SKIMMED_M3)

        fast, slow, up = outputs["down_fast"], outputs["down_slow"], outputs["up"]
        if fast + slow + up > 1:
            self.inverter.damage.add("had two inputs on at once")
        self.lift.step(dt_s, fast * FAST_M_S + slow * SLOW_M_S - up * FAST_M_S)
        self.encoder.follow(self.lift.position_m)
        if self.part_in_water != self._part_reaches_water():
            self._cross_surface()

    def sense(self) -> dict[str, Any]:
        level = self.tank.volume_m3 / self.water_m3
        reading_c = self.pt100.read_c(self.tank.temp_c)
        depth_m = self.lift.position_m
        return {
            "level_ok": level >= LEVEL_OK,
            "level_min": level >= LEVEL_MIN,
            "water_temp": reading_c,
            "temp_low": reading_c < 30,
            "temp_high": reading_c >= 35,
            "limit_top": depth_m <= SWITCH_LEAD_M,
            "limit_bottom": depth_m >= STROKE_M - SWITCH_LEAD_M,
            "photo_eye": self.part_loaded and depth_m >= self.photo_eye_m,
            "encoder_count": self.encoder.count,
        }

    def report(self) -> dict[str, Reading]:
        return {
            "water_temp_c": self.tank.temp_c,
            "water_m3": self.tank.volume_m3,
            "arm_depth_m": self.lift.position_m,
            "dips": self.dips,
            "debris_kg": self.debris_kg,
        }

    def _part_reaches_water(self) -> bool:
        return self.part_loaded and self.lift.position_m >= self.photo_eye_m + EYE_TO_WATER_M

    def _cross_surface(self) -> None:
        self.part_in_water = not self.part_in_water
        if not self.part_in_water:
            self.tank.drain(self.carry_out_m3)
            return
        self.dips += 1
        self.debris_kg += self.debris_per_dip_kg
        if self.lift.speed_m_s > (FAST_M_S + SLOW_M_S) / 2:
            self.part.damage.add("met the film at fast speed")
