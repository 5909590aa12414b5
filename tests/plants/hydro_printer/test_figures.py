"""The sheet's table of figures, and the physics that it asks for."""

import math

import pytest

from tests.support.hydro_printer import SCAN_S, hold, in_step, operate_until, running, started

ONE_SCAN = SCAN_S + 1e-9


def test_three_heaters_reach_35_degrees_after_7408_s():
    bench = started(start_temp=14, heat_loss=0)
    bench.run_until(lambda: bench["temp_high"], timeout=8000)
    assert bench.time == pytest.approx(7408, rel=0.01)
    assert bench.model.tank.temp_c == pytest.approx(35, abs=0.01)
    assert bench.alarms == []


def test_with_one_heater_burnt_out_it_takes_11112_s_and_says_so():
    bench = started(start_temp=14, heat_loss=0)
    bench.fault("heater_2", "burnt_out")
    bench.run(3000)
    assert bench.alarms == ["heating_too_slow"]
    bench.run_until(lambda: bench["temp_high"], timeout=9000)
    assert bench.time == pytest.approx(11112, rel=0.01)
    bench.run(1)
    assert (running(bench), bench.alarms) == ({"down_fast"}, [])


def test_the_whole_stroke_upward_takes_15_s_and_756_pulses():
    bench = in_step("auto", "dwelling")
    bench.run_until(lambda: bench["up"], timeout=60)
    first = bench["encoder_count"]
    assert bench.run_until(lambda: not bench["up"], timeout=20) == pytest.approx(15, abs=0.5)
    assert bench["limit_top"]
    assert bench["encoder_count"] - first == pytest.approx(756, abs=4)
    bench.run(1)
    assert bench["encoder_count"] - first == pytest.approx(756, abs=4)


def test_the_whole_stroke_at_slow_speed_takes_30_s():
    bench = started("test")
    bench.fault("photo_eye", "stuck_on")
    hold(bench, "pb_down")
    assert bench.run_until(lambda: not bench["down_slow"], timeout=35) == pytest.approx(30, abs=0.5)
    assert bench["limit_bottom"]


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_the_dwell_takes_60_s_and_filtering_300_s(mode):
    bench = in_step(mode, "lower_slow")
    bench.run_until(lambda: not bench["down_slow"], timeout=30)
    bench.set("pb_up", True)
    bench.set("pb_pump", True)
    assert bench.run_until(lambda: bench["up"], timeout=70) == pytest.approx(60, abs=ONE_SCAN)
    bench.run_until(lambda: bench["pump"], timeout=20)
    assert bench.run_until(lambda: not bench["pump"], timeout=310) == pytest.approx(300, abs=ONE_SCAN)


@pytest.mark.parametrize("mode", ["auto", "manual", "test"])
def test_with_the_bottom_switch_stuck_open_the_count_stops_the_motor(mode):
    bench = started(mode)
    bench.fault("limit_bottom", "stuck_off")
    hold(bench, "pb_down")
    bench.run_until(lambda: not running(bench), timeout=30)
    bench.run(5)
    assert 1.2 < bench.model.lift.position_m < 1.25
    assert (running(bench), bench.alarms, bench.damage) == (set(), ["over_travel"], [])


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_with_the_top_switch_stuck_open_the_count_stops_the_motor(mode):
    bench = in_step(mode, "raising")
    bench.fault("limit_top", "stuck_off")
    bench.run_until(lambda: not running(bench), timeout=20)
    assert bench.alarms == ["over_travel"]
    bench.press("pb_reset")
    bench.run(5)
    assert -0.05 < bench.model.lift.position_m < 0
    assert (running(bench), bench.damage) == (set(), [])


def test_the_counter_may_wrap_in_the_middle_of_a_stroke():
    bench = started("test")
    bench.model.encoder.count = 65536 - 300
    bench.run(0.1)
    bench.fault("limit_bottom", "stuck_off")
    hold(bench, "pb_down")
    bench.run(15)
    assert bench["encoder_count"] < 300
    assert bench["arm_depth"] == pytest.approx(bench.model.lift.position_m, abs=0.005)
    bench.run(15)
    assert (bench.alarms, bench.damage) == (["over_travel"], [])


def test_the_water_cools_towards_the_room_by_newtons_law():
    bench = started("test", start_temp=34, heat_loss=5000, room_temp=18)
    bench.run(600)
    capacity_j_per_k = 266.7e6 / 21
    expected = 18 + 16 * math.exp(-5000 * bench.time / capacity_j_per_k)
    assert bench.model.tank.temp_c == pytest.approx(expected, abs=0.01)


def test_refilling_adds_water_at_14_degrees():
    bench = started("test", start_temp=34, start_fill=0.5, heat_loss=0)
    bench.model.refill()
    # 63.73 Mcal for 21 K is 3,035 kcal/K in all, and 1,500 of them come in 20 K colder.
    assert bench.model.tank.temp_c == pytest.approx(34 - 20 * 1500 / 3035, abs=0.01)


def test_a_dip_leaves_debris_that_the_pump_removes_and_carries_water_out():
    bench = in_step("auto", "raising", debris_per_dip_kg=0.1, carry_out_m3=0.01)
    assert (bench.model.debris_kg, bench.model.tank.volume_m3) == (0.1, 3.0)
    operate_until(bench, "filtering")
    assert bench.model.tank.volume_m3 == pytest.approx(2.99)
    bench.run(136)  # the pump moves one stage's volume
    assert bench.model.debris_kg == pytest.approx(0.1 / math.e, rel=0.01)


@pytest.mark.parametrize(
    ("output", "parameters", "harm"),
    [
        ("up", {}, "lift hit its hard stop at -0.05 m"),
        ("down_slow", {}, "lift hit its hard stop at 1.25 m"),
        ("down_fast", {}, "part met the film at fast speed"),
        ("heater_1", {"start_fill": 0.5}, "heater_1 was on out of the water"),
        ("pump", {"start_fill": 0.5}, "pump ran dry"),
    ],
)
def test_the_model_records_the_damage_that_a_stuck_output_does(output, parameters, harm):
    bench = started("test", **parameters)
    bench.fault(output, "stuck_on")
    bench.run_until(lambda: bench.damage, timeout=40)
    assert bench.damage == [harm]
