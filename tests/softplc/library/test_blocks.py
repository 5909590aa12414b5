"""The block library, against its documented behaviour and textbook responses."""

import math
import re
from pathlib import Path

import pytest

from iec61131 import SourceFile, build, parse
from softplc.library import library

SCAN_S = 0.01


class Block:
    """One instance, called once a scan. `block(seconds, PIN=value)` runs it, and a TIME is in seconds."""

    def __init__(self, type_, **pins):
        text = f"PROGRAM main VAR it : {type_}; END_VAR it(); END_PROGRAM"
        self.program = build([parse(SourceFile("test.st", text))], libraries=library())
        self.image = self.program.new_image()
        self.engine, self.now_ns = self.program.native(self.image), 0
        self(**pins)

    def __call__(self, seconds=SCAN_S, **pins):
        for pin, value in pins.items():
            slot = self.program.slot(f"main.it.{pin}")
            slot.write(self.image, round(value * 1e9) if slot.type_name == "TIME" else value)
        for _ in range(round(seconds / SCAN_S)):
            self.engine.scan(self.now_ns)
            self.now_ns += round(SCAN_S * 1e9)
        return self

    def __getitem__(self, pin):
        return self.program.slot(f"main.it.{pin}").read(self.image)

    def on(self, pins):
        return {pin for pin in pins.split() if self[pin]}


MOTOR = "OUT RUNNING FAULT NO_FEEDBACK STUCK_ON OVERLOADED"
VALVE = "OUT OPENED CLOSED FAULT NOT_OPEN NOT_CLOSED"


def test_a_motor_without_feedback_stops_and_neither_reset_nor_a_standing_command_restarts_it():
    motor = Block("MOTOR_CONTROL", RUN=True, START_TIME=1)
    assert motor(0.95).on(MOTOR) == {"OUT"}
    assert motor(0.1).on(MOTOR) == {"FAULT", "NO_FEEDBACK"}
    assert motor(R=True)(1, R=False).on(MOTOR) == set()
    assert motor(RUN=False)(RUN=True, FEEDBACK=True).on(MOTOR) == {"OUT", "RUNNING"}


def test_a_running_motor_rides_through_a_short_loss_of_feedback_but_not_a_long_one():
    motor = Block("MOTOR_CONTROL", RUN=True, LOSS_TIME=0.5)(1, FEEDBACK=True)
    assert motor(0.45, FEEDBACK=False)(FEEDBACK=True).on(MOTOR) == {"OUT", "RUNNING"}
    assert motor(0.55, FEEDBACK=False).on(MOTOR) == {"FAULT", "NO_FEEDBACK"}


def test_feedback_that_goes_together_with_the_command_is_no_fault():
    """The runtime drops an output a scan before the program sees why."""
    motor = Block("MOTOR_CONTROL", RUN=True)(1, FEEDBACK=True)
    assert motor(RUN=False, FEEDBACK=False).on(MOTOR) == set()


def test_a_welded_contactor_and_an_overload_are_faults_that_reset_does_not_clear_while_they_last():
    motor = Block("MOTOR_CONTROL", FEEDBACK=True)
    assert motor(1.9).on(MOTOR) == set()
    assert motor(0.2)(R=True).on(MOTOR) == {"FAULT", "STUCK_ON"}
    assert motor(FEEDBACK=False, OVERLOAD=True, RUN=True).on(MOTOR) == {"FAULT", "OVERLOADED"}
    assert not Block("MOTOR_CONTROL", FEEDBACK=True, STOP_TIME=0)(10)["FAULT"]


def test_a_valve_reports_each_end_once_its_switches_agree():
    valve = Block("VALVE_CONTROL", IS_CLOSED=True)
    assert valve.on(VALVE) == {"CLOSED"}
    assert valve(1.9, OPEN=True, IS_CLOSED=False).on(VALVE) == {"OUT"}
    assert valve(5, IS_OPEN=True).on(VALVE) == {"OUT", "OPENED"}
    assert valve(2.1, OPEN=False).on(VALVE) == {"FAULT", "NOT_CLOSED"}


@pytest.mark.parametrize("is_open", [False, True], ids=["jammed", "both switches on"])
def test_a_valve_that_does_not_open_is_let_close_until_reset_and_a_new_command(is_open):
    valve = Block("VALVE_CONTROL", IS_CLOSED=True, IS_OPEN=is_open, OPEN=True)(2.1)
    assert valve(IS_OPEN=False).on(VALVE) == {"CLOSED", "FAULT", "NOT_OPEN"}
    assert valve(R=True).on(VALVE) == {"CLOSED"}
    assert valve(OPEN=False, R=False)(OPEN=True)["OUT"]


def test_debounce_takes_the_first_value_and_then_only_those_that_last():
    switch = Block("DEBOUNCE", IN=True, ON_TIME=0.2, OFF_TIME=0.5)
    assert switch["Q"]
    assert switch(0.45, IN=False)(IN=True)(0.45, IN=False)["Q"]
    assert not switch(0.1)["Q"]
    assert not switch(0.15, IN=True)["Q"]
    assert switch(0.1)["Q"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("12, 4, 20, 0, 10", 5),
        ("37, 0, 100, 32, 212", 98.6),
        ("120, 0, 100, 1, 0", -0.2),
        ("3, 1, 1, 7, 9", 7),
    ],
)
def test_scaling_is_a_straight_line(arguments, expected):
    text = f"PROGRAM main VAR y : REAL; END_VAR y := SCALE_LINEAR({arguments}); END_PROGRAM"
    program = build([parse(SourceFile("test.st", text))], libraries=library())
    program.native(image := program.new_image()).scan(0)
    assert program.slot("main.y").read(image) == pytest.approx(expected, rel=1e-6)


def test_hysteresis_keeps_its_state_inside_the_band():
    switch = Block("HYSTERESIS_SWITCH", LOW=6.0, HIGH=8.0)
    seen = [switch(IN=value)["Q"] for value in (7.0, 8.0, 7.0, math.nan, 6.0, 7.9)]
    assert seen == [False, True, True, True, False, False]


def test_a_ramp_keeps_to_its_rates_and_arrives_exactly():
    ramp = Block("RATE_RAMP", RISE=2.0, FALL=10.0)
    assert (ramp(1.5, IN=5.0)["OUT"], ramp["DONE"]) == (pytest.approx(3), False)
    assert (ramp(2)["OUT"], ramp["DONE"]) == (5, True)
    assert ramp(0.3, IN=0.0)["OUT"] == pytest.approx(2)
    assert ramp(FALL=0.0)["OUT"] == 0


def test_a_slow_ramp_on_a_large_value_is_not_rounded_away():
    ramp = Block("RATE_RAMP", R=True, PRESET=1000.0, IN=2000.0, RISE=0.001)
    assert ramp(100, R=False)["OUT"] == pytest.approx(1000.1, abs=1e-3)


def test_a_pi_loop_gives_the_textbook_step_response():
    """The proportional step, and as much again in each integral time."""
    loop = Block("PID_LOOP", AUTO=True, KP=2.0, TI=5)
    assert loop(SETPOINT=10.0)["OUT"] == pytest.approx(20, abs=0.1)
    assert loop(5)["OUT"] == pytest.approx(40, abs=0.1)


def test_a_loop_tuned_to_cancel_its_process_lag_closes_as_a_first_order_lag():
    """With TI = τ, the closed loop's time constant is τ / (KP · gain) = 2 s."""
    loop, value = Block("PID_LOOP", AUTO=True, KP=1.0, TI=4), 0.0
    for _ in range(200):
        value += (2 * loop(SETPOINT=10.0, MEASURED=value)["OUT"] - value) * SCAN_S / 4
    assert value == pytest.approx(10 * (1 - math.exp(-1)), rel=0.01)


def test_the_derivative_acts_on_the_measurement_and_not_on_the_setpoint():
    loop = Block("PID_LOOP", AUTO=True, KP=2.0, TD=1, OUT_LOW=-100.0)
    assert loop(SETPOINT=5.0)["OUT"] == 10
    for scan in range(1, 101):
        loop(MEASURED=3 * scan * SCAN_S)
    assert loop["OUT"] == pytest.approx(2 * (5 - 3 - 1 * 3), abs=0.01)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_loop_leaves_its_limit_as_soon_as_the_error_turns(sign):
    loop = Block("PID_LOOP", AUTO=True, TI=1, OUT_LOW=-100.0)(60, SETPOINT=10.0 * sign)
    assert (loop["OUT"], loop["LIMITED"]) == (100 * sign, True)
    assert (loop(MEASURED=11.0 * sign)["OUT"], loop["LIMITED"]) == (pytest.approx(89 * sign, abs=0.1), False)


def test_neither_automatic_nor_a_new_gain_nor_a_bad_measurement_bumps_the_output():
    loop = Block("PID_LOOP", KP=3.0, SETPOINT=50.0, MEASURED=20.0, MANUAL_OUT=42.0)
    assert loop["OUT"] == 42
    assert loop(1, AUTO=True)["OUT"] == 42
    assert loop(KP=9.0)["OUT"] == 42
    assert loop(1, MEASURED=math.nan)["OUT"] == 42
    assert loop(MEASURED=30.0)["OUT"] == 42
    assert loop(MEASURED=31.0)["OUT"] == 33


def test_a_counter_adds_up_across_wraps_outages_and_both_directions():
    counter = Block("WRAPPING_COUNTER", COUNT=65530)
    assert (counter(COUNT=4)["TOTAL"], counter["DELTA"]) == (10, 10)
    assert counter(COUNT=0, VALID=False)(COUNT=24, VALID=True)["TOTAL"] == 30
    assert counter(COUNT=29, DOWN=True)["TOTAL"] == 25
    assert counter(COUNT=65535, DOWN=False)["TOTAL"] == -5
    assert counter(R=True, PRESET=100)(R=False, COUNT=0)["TOTAL"] == 101


def test_the_manual_names_every_pin_of_every_block():
    root = Path(__file__).parents[3]
    manual = (root / "docs/library.md").read_text(encoding="utf-8")
    documented = {name: set(re.findall(r"\w+", pins)) for name, pins in re.findall(r"`(\w+)(\(.*?)`", manual)}
    for path in (root / "control/softplc/library").glob("*.st"):
        text = re.sub(r"\(\*.*?\*\)", "", path.read_text(encoding="utf-8"), flags=re.S)
        for name, body in re.findall(r"^FUNCTION(?:_BLOCK)? (\w+)(.*?)^END_FUNCTION", text, re.S | re.M):
            sections = "".join(re.findall(r"VAR_(?:IN|OUT)PUT(.*?)END_VAR", body, re.S))
            pins = set(re.findall(r"\w+", re.sub(r":.*", "", sections)))
            assert name == "MACHINE_MODES" or documented[name] == pins, name
