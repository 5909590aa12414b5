"""The sheet's table of figures, and the physics that it asks for."""

import functools
import math
from typing import NamedTuple

import pytest

from plc_sim import Bench

DIAMETERS_MM = {"large": 390, "small": 320}
AT_REST = {
    "motor_enable": False,
    "motor_dir_cw": False,
    "motor_speed_rpm": 0.0,
    "arc_enable": False,
    "gas_valve": False,
    "weave_angle_deg": 0.0,
}


class Seam(NamedTuple):
    bench: Bench
    travel_s: float
    clockwise: bool
    rpm: float


def travelling(seam, vessel="large", **parameters):
    bench = Bench("vessel_welder", diameter_mm=DIAMETERS_MM[vessel], lever=seam, **parameters)
    bench.load_recipe(vessel)
    if seam == "long":
        bench.press("select_long")
    bench.press(f"start_{seam}_pb")
    bench.run_until(lambda: bench["motor_enable"], timeout=2)
    return bench


def finish(bench):
    bench.run_until(lambda: bench["machine.state"] != "running", timeout=200)
    assert (bench["machine.state"], bench.alarms, bench.damage) == ("done", [], [])


@functools.cache
def welded(seam, vessel="large"):
    bench = travelling(seam, vessel)
    clockwise, rpm = bench["motor_dir_cw"], bench["motor_speed_rpm"]
    travel_s = bench.run_until(lambda: not bench["motor_enable"], timeout=200)
    finish(bench)
    return Seam(bench, travel_s, clockwise, rpm)


def drive(model, seconds, dt_s=0.01, **outputs):
    """The model with no program."""
    for _ in range(round(seconds / dt_s)):
        model.step(dt_s, AT_REST | outputs)


def motor(rpm, clockwise):
    return {"motor_enable": True, "motor_dir_cw": clockwise, "motor_speed_rpm": rpm}


def test_a_girth_seam_on_the_large_vessel_is_768_steps_clockwise_in_192_s():
    seam = welded("girth")
    assert seam.clockwise
    assert seam.bench["motor_steps"] == pytest.approx(768, abs=1)
    assert seam.travel_s == pytest.approx(192, abs=1)


def test_at_1_2_rpm_the_rollers_make_2_4_rpm_and_the_surface_6_38_mm_s():
    seam = welded("girth")
    surface_mm_s = seam.bench.model.vessel.turned_mm / seam.travel_s
    assert seam.rpm == pytest.approx(1.2)
    assert surface_mm_s == pytest.approx(6.38, rel=0.01)
    assert surface_mm_s * 60 / (math.pi * 50.8) == pytest.approx(2.4, rel=0.01)


def test_768_steps_turn_the_large_vessel_360_1_degrees_and_leave_the_carriage_still():
    report = welded("girth").bench.report
    assert report["vessel_turned_deg"] == pytest.approx(360.1, abs=1)
    assert report["carriage_mm"] == 0
    assert report["gap_mm"] == pytest.approx(0, abs=1e-6)
    assert report["overlap_mm"] == pytest.approx(0.5, abs=0.1)


def test_a_longitudinal_seam_is_3800_steps_anticlockwise_in_60_s():
    seam = welded("long")
    assert not seam.clockwise
    assert seam.bench["motor_steps"] == pytest.approx(3800, abs=1)
    assert seam.travel_s == pytest.approx(60, abs=0.5)


def test_at_19_rpm_the_screw_makes_76_rpm_and_the_carriage_6_43_mm_s():
    seam = welded("long")
    carriage_mm_s = seam.bench.report["carriage_mm"] / seam.travel_s
    assert seam.rpm == pytest.approx(19)
    assert carriage_mm_s == pytest.approx(6.43, rel=0.01)
    assert carriage_mm_s * 60 / 5.08 == pytest.approx(76, rel=0.01)


def test_3800_steps_move_the_carriage_386_1_mm_and_leave_the_vessel_still():
    report = welded("long").bench.report
    assert report["carriage_mm"] == pytest.approx(386.1, abs=1)
    assert report["vessel_turned_deg"] == 0
    assert (report["gap_mm"], report["overlap_mm"]) == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("seam", "vessel", "heat_j_mm", "least_j_mm"),
    [
        ("long", "large", 443, 221),
        ("girth", "large", 446, 221),
        ("long", "small", 2850 / 9.36, 152),
        ("girth", "small", 2850 / 9.36, 152),
    ],
)
def test_the_heat_input_along_the_seam(seam, vessel, heat_j_mm, least_j_mm):
    report = welded(seam, vessel).bench.report
    along = report["heat_input_j_mm"].values
    assert report["mean_heat_j_mm"] == pytest.approx(heat_j_mm, rel=0.02)
    # The arc builds up in the first cell, and the motor slows in the last.
    assert along[1:-1] == pytest.approx([heat_j_mm] * (len(along) - 2), rel=0.02)
    assert report["least_heat_j_mm"] == min(along) > least_j_mm
    assert report["unfused_mm"] == report["porous_mm"] == report["unwoven_mm"] == 0


def test_one_turn_of_the_small_vessel_is_630_steps_in_107_s():
    seam = welded("girth", "small")
    assert seam.bench["motor_steps"] == pytest.approx(630, abs=1)
    assert seam.bench.report["vessel_turned_deg"] == pytest.approx(360, abs=1)
    assert seam.travel_s == pytest.approx(107, abs=1)


def test_the_fixed_768_steps_would_turn_the_small_vessel_439_degrees():
    model = Bench("vessel_welder", diameter_mm=320).model
    drive(model, 192, 0.05, arc_enable=True, gas_valve=True, **motor(1.2, clockwise=True))
    assert model.sense()["motor_steps"] == pytest.approx(768, abs=1)
    assert model.report()["vessel_turned_deg"] == pytest.approx(439, abs=1)
    assert model.report()["overlap_mm"] == pytest.approx(1225.7 - 1005.3, abs=0.1)


@pytest.mark.parametrize(("seam", "other"), [("girth", "long"), ("long", "girth")])
def test_the_other_seams_start_button_starts_nothing_and_changes_nothing(seam, other):
    bench = travelling(seam)
    bench.press(f"start_{other}_pb")
    finish(bench)
    undisturbed = welded(seam).bench
    assert (bench.time, bench.report) == (undisturbed.time, undisturbed.report)

    bench.model.wind_carriage_home()
    bench.press("reset_pb")
    assert bench["machine.waiting_for"] == "START"
    bench.press(f"start_{other}_pb")
    assert bench["machine.state"] == "idle"


@pytest.mark.parametrize("late_scans", [1, 2])
def test_the_count_is_right_to_one_step_at_the_top_speed_when_the_motor_stops_late(late_scans):
    bench = Bench("vessel_welder", lever="long")
    bench.set("long_rpm", 30)
    bench.set("seam_length_mm", 50.8)
    bench.press("select_long")
    bench.press("start_long_pb")
    bench.run_until(lambda: bench["motor_enable"], timeout=2)
    while bench["motor_enable"]:
        rpm = bench["motor_speed_rpm"]
        bench.run(0.01)
    drive(bench.model, 0.01 * late_scans, **motor(rpm, clockwise=False))
    assert bench.model.sense()["motor_steps"] == pytest.approx(50.8 / 0.1016, abs=1)


def test_the_count_is_right_across_the_counters_wrap():
    bench = Bench("vessel_welder", lever="long")
    bench.model.motor.counter.count = 65000
    bench.press("select_long")
    bench.press("start_long_pb")
    finish(bench)
    assert bench["motor_steps"] == pytest.approx(65000 + 3800 - 65536, abs=1)


@pytest.mark.parametrize(("load_n_m", "travel_mm"), [(1.88, 63.8), (3.76, 63.8), (4.1, 0)])
def test_steps_are_lost_above_the_holding_torque(load_n_m, travel_mm):
    model = Bench("vessel_welder", load_n_m=load_n_m).model
    drive(model, 10, **motor(1.2, clockwise=True))
    assert model.sense()["motor_steps"] == pytest.approx(40, abs=1)
    assert model.vessel.turned_mm == pytest.approx(travel_mm, rel=0.01)


def test_the_arc_has_a_lag_of_0_1_s_and_the_servo_slews_at_600_degrees_a_second():
    model = Bench("vessel_welder").model
    drive(model, 0.1, arc_enable=True, weave_angle_deg=90)
    sensed, share = model.sense(), 1 - math.exp(-1)
    assert (sensed["arc_current_a"], sensed["arc_voltage_v"]) == pytest.approx((150 * share, 19 * share))
    assert model.servo.angle_deg == pytest.approx(60)


@pytest.mark.parametrize(("seam", "rpm", "seconds"), [("girth", 1.2, 30), ("long", 19, 20)])
def test_the_results_do_not_depend_on_the_step_size(seam, rpm, seconds):
    def weld(dt_s):
        model = Bench("vessel_welder", lever=seam).model
        travel = motor(rpm, clockwise=seam == "girth")
        drive(model, 1, dt_s, gas_valve=True)
        for arc, time_s in [(True, seconds / 2), (False, 1), (True, seconds / 2)]:
            drive(model, time_s, dt_s, gas_valve=True, arc_enable=arc, **travel)
        assert model.damage == []
        return model.report(), model.sense()["motor_steps"]

    (fine, fine_steps), (coarse, coarse_steps) = weld(0.001), weld(0.05)
    assert coarse_steps == pytest.approx(fine_steps, abs=1)
    assert coarse.pop("heat_input_j_mm").values == pytest.approx(fine.pop("heat_input_j_mm").values, rel=0.02)
    assert coarse == pytest.approx(fine, rel=0.01, abs=1e-6)
    assert fine["welded_mm"] == pytest.approx(6.4 * seconds, rel=0.01)


@pytest.mark.parametrize("dt_s", [0.001, 0.05])
def test_a_standing_arc_burns_through_whatever_the_step_size(dt_s):
    model = Bench("vessel_welder").model
    drive(model, 1, dt_s, gas_valve=True)
    drive(model, 2, dt_s, gas_valve=True, arc_enable=True)
    assert model.damage == []
    drive(model, 1, dt_s, gas_valve=True, arc_enable=True)
    assert model.damage == ["vessel burnt through"]


def test_setting_the_levers_contacts_moves_the_lever():
    bench = Bench("vessel_welder")
    bench.set("belt_in_girth", False)
    bench.set("belt_in_long", True)
    bench.press("select_long")
    bench.press("start_long_pb")
    bench.run_until(lambda: bench["machine.state"] != "running", timeout=80)
    assert (bench["machine.state"], bench.report["carriage_mm"]) == ("done", pytest.approx(386.1, abs=1))
