"""The sheet's control behaviour and alarms, beyond its tables."""

import pytest

from plc_sim import Bench
from tests.support.hydro_printer import (
    CYCLE,
    HEATERS,
    HOLD_BUTTONS,
    SCAN_S,
    hold,
    in_step,
    operate_until,
    running,
    started,
    stays_off,
)


def test_nothing_starts_at_power_up():
    bench = Bench("hydro_printer")
    assert stays_off(bench, 10)
    assert (bench["machine.state"], bench["machine.waiting_for"], bench.alarms) == ("idle", "START", [])


def test_a_cycle_waits_for_the_level_with_level_red():
    bench = started(start_fill=0.9, start_temp=34)
    assert stays_off(bench, 30)
    assert bench["lamp_level_red"]
    assert bench["machine.waiting_for"] == "the water to reach its working level"
    bench.model.refill()
    bench.run(0.1)
    assert bench["lamp_level_green"] and running(bench) == {"down_fast"}


@pytest.mark.parametrize(("temp", "on"), [(29.9, HEATERS), (30, {"down_fast"}), (35, {"down_fast"})])
def test_only_water_below_30_degrees_is_heated(temp, on):
    assert running(started(start_temp=temp, heat_loss=0)) == on


def test_water_above_the_band_waits_and_says_why():
    bench = started(start_temp=36, heat_loss=5000)
    assert stays_off(bench, 30)
    assert bench["lamp_temp_red"] and bench.alarms == ["water_too_warm"]
    assert bench["machine.waiting_for"] == "the water to cool to 35 °C"
    bench.run_until(lambda: bench["down_fast"], timeout=200)
    assert bench["water_temp"] == 35


def test_a_second_start_runs_a_second_whole_cycle():
    bench = started()
    for dips in (1, 2):
        took = bench.run_until(lambda: bench["machine.state"] == "done", timeout=500)
        assert took == pytest.approx(0.35 / 0.08 + 0.85 / 0.04 + 60 + 15 + 300, abs=1)
        assert bench.model.dips == dips
        bench.press("pb_start")


@pytest.mark.parametrize("step", CYCLE)
def test_in_manual_a_button_out_of_turn_does_nothing(step):
    bench = in_step("manual", step)
    hold(bench, *(button for button in HOLD_BUTTONS if button != CYCLE[step][1]))
    assert stays_off(bench, 5)
    assert bench["machine.step"] == step


def test_in_manual_only_the_time_that_the_pump_ran_counts_as_filtering():
    bench = in_step("manual", "filtering")
    bench.run(99)
    hold(bench)
    assert stays_off(bench, 400)
    assert bench["machine.waiting_for"] == "PUMP to be held"
    hold(bench, "pb_pump")
    assert bench.run_until(lambda: not bench["pump"], timeout=300) == pytest.approx(200, abs=SCAN_S + 1e-9)


def test_in_automatic_the_hold_buttons_do_nothing():
    bench = in_step("auto", "dwelling")
    hold(bench, *HOLD_BUTTONS)
    assert stays_off(bench, 30)


@pytest.mark.parametrize("button", ["pb_heat", "pb_pump", "pb_level"])
def test_in_test_mode_heaters_and_pump_need_two_buttons(button):
    bench = started("test")
    hold(bench, button)
    assert stays_off(bench, 2)


def test_test_mode_needs_no_working_level_but_needs_the_minimum():
    bench = started("test", start_fill=0.8)
    bench.fault("tank", "leak")
    hold(bench, "pb_level", "pb_heat", "pb_pump")
    assert not bench["level_ok"] and running(bench) == {*HEATERS, "pump"}
    bench.run_until(lambda: not bench["level_min"], timeout=200)
    assert stays_off(bench, 200)
    assert (bench.alarms, bench.damage) == (["water_too_low"], [])


@pytest.mark.parametrize(("mode", "buttons"), [("manual", ["pb_heat"]), ("test", ["pb_heat", "pb_level"])])
def test_held_heaters_drop_at_35_degrees(mode, buttons):
    bench = started(mode, start_temp=29.9, heat_loss=0)
    hold(bench, *buttons)
    bench.run_until(lambda: not bench["heater_1"], timeout=2000)
    assert bench.model.tank.temp_c == pytest.approx(35, abs=0.01)
    assert stays_off(bench, 10)


@pytest.mark.parametrize(("first", "on"), [("pb_down", {"down_fast"}), ("pb_up", {"up"})])
def test_in_test_mode_the_first_of_up_and_down_locks_the_other_out(first, on):
    bench = started("test")
    hold(bench, "pb_down")
    bench.run(2)
    hold(bench, first)
    hold(bench, "pb_down", "pb_up")
    bench.run(1)
    assert running(bench) == on


def test_jogging_back_and_forth_keeps_the_count_true():
    bench = started("test")
    for _ in range(40):
        for button, seconds in (("pb_down", 0.7), ("pb_up", 0.45)):
            hold(bench, button)
            bench.run(seconds)
    hold(bench)
    bench.run(1)
    assert bench.model.lift.position_m > 0.3
    assert bench["arm_depth"] == pytest.approx(bench.model.lift.position_m, abs=0.004)


def test_leaving_test_mode_ends_it():
    bench = started("test")
    bench.select("auto")
    bench.select("test")
    hold(bench, "pb_down")
    assert stays_off(bench, 2) and bench["lamp_process_red"]


@pytest.mark.parametrize("step", ["heating", "lower_fast", "raising", "filtering"])
@pytest.mark.parametrize(
    ("contacts", "reason"),
    [
        ({"sel_auto": False, "sel_manual": True}, "The mode was changed."),
        ({"sel_auto": False}, "The selector showed no position, or two."),
        ({"sel_test": True}, "The selector showed no position, or two."),
    ],
)
def test_a_selector_moved_mid_cycle_stops_all_motion_until_start(step, contacts, reason):
    bench = in_step("auto", step)
    for contact, closed in contacts.items():
        bench.set(contact, closed)
    bench.run(SCAN_S)
    assert not running(bench) and bench["machine.reason"] == reason
    bench.select("auto")
    assert stays_off(bench, 5)
    bench.press("pb_start")
    assert running(bench) == CYCLE[step][0]


def test_a_cycle_begun_in_automatic_can_be_finished_by_hand():
    bench = in_step("auto", "lower_slow")
    bench.select("manual")
    bench.press("pb_start")
    assert stays_off(bench, 2)
    operate_until(bench, "finished")
    assert (bench.model.dips, bench.damage) == (1, [])


def test_with_the_arm_found_part_way_down_start_is_refused_until_reset_has_raised_it():
    bench = started(start_depth_m=0.8)
    assert stays_off(bench, 2)
    assert bench["machine.waiting_for"] == "the top switch (RESET raises the arm)"
    bench.press("pb_reset")
    bench.run_until(lambda: bench["machine.state"] == "idle", timeout=11)
    bench.press("pb_start")
    operate_until(bench, "finished")
    assert (bench.alarms, bench.damage) == ([], [])


def test_a_leak_holds_the_cycle_until_the_tank_is_refilled_and_start_is_pressed():
    bench = in_step("auto", "heating")
    bench.fault("tank", "leak")
    bench.run_until(lambda: not bench["level_ok"], timeout=100)
    assert bench.run_until(lambda: not running(bench), timeout=3) == pytest.approx(2, abs=SCAN_S)
    assert (bench.alarms, bench["machine.reason"]) == (["level_lost"], "Water level lost.")
    bench.press("pb_start")
    bench.clear_fault("tank")
    bench.model.refill()
    assert stays_off(bench, 5) and bench.alarms == []
    bench.press("pb_start")
    assert running(bench) == HEATERS


@pytest.mark.parametrize(
    ("step", "part", "fault", "alarm"),
    [
        ("heating", "pt100", "open", "temp_sensor"),
        ("heating", "temp_high", "stuck_on", "temp_sensor"),
        ("heating", "water_temp", "out_of_range", "temp_sensor"),
        ("heating", "level_min", "stuck_off", "water_too_low"),
        ("filtering", "level_min", "stuck_off", "water_too_low"),
        ("dwelling", "limit_top", "stuck_on", "both_limits"),
        ("filtering", "limit_bottom", "stuck_on", "both_limits"),
        ("lower_slow", "lift", "jammed", "no_pulses"),
        ("raising", "encoder_count", "frozen", "no_pulses"),
        ("lower_fast", "down_fast", "stuck_off", "no_pulses"),
        ("lower_fast", "photo_eye", "stuck_off", "photo_eye_missed"),
        ("raising", "rack", "lost", "io_lost"),
    ],
)
def test_a_fault_stops_the_machine_with_its_own_alarm_and_no_damage(step, part, fault, alarm):
    bench = in_step("auto", step)
    bench.fault(part, fault)
    bench.run_until(lambda: bench["machine.state"] != "running", timeout=30)
    assert not running(bench)
    bench.run(5)
    assert (bench.alarms, bench.damage) == ([alarm], [])
    bench.clear_fault(part)
    assert stays_off(bench, 5), "it waits for a person"

    bench.press("pb_reset")
    bench.run_until(lambda: bench["machine.state"] == "idle", timeout=20)
    bench.run(1)
    assert bench["limit_top"] and (bench.alarms, bench.damage) == ([], [])


def test_a_high_bit_that_never_comes_is_caught_by_the_reading():
    bench = in_step("auto", "heating", heat_loss=0)
    bench.fault("temp_high", "stuck_off")
    bench.run_until(lambda: not running(bench), timeout=3000)
    assert bench.alarms == ["temp_sensor"] and bench.model.tank.temp_c < 37


def test_a_welded_contactor_goes_on_heating_and_raises_an_alarm():
    bench = Bench("hydro_printer", start_temp=35, heat_loss=0)
    bench.fault("heater_3", "welded")
    # 12 kW into 266.7 MJ per 21 K, up to the display's next step.
    assert bench.run_until(lambda: bench.alarms, timeout=600) == pytest.approx(529, rel=0.01)
    assert bench.alarms == ["water_too_warm"]


def test_short_jogs_cannot_creep_on_with_a_dead_encoder():
    bench = started("test")
    bench.fault("encoder_count", "frozen")
    for _ in range(4):
        bench.press("pb_down")
        bench.press("pb_down")
        bench.run(0.5)
    assert bench.alarms == ["no_pulses"]


def test_a_jammed_lift_can_be_jogged_free_in_test_mode():
    bench = in_step("auto", "raising")
    bench.fault("lift", "jammed")
    bench.run_until(lambda: bench.alarms, timeout=2)
    bench.select("test")
    bench.press("pb_reset")
    assert stays_off(bench, 2) and bench.alarms == []
    bench.clear_fault("lift")
    bench.press("pb_start")
    hold(bench, "pb_down")
    assert running(bench) == {"down_slow"}


@pytest.mark.parametrize("driven_s", [0, 0.05, 0.3])
def test_the_count_survives_an_outage_in_which_the_arm_leaves_the_top(driven_s):
    bench = Bench("hydro_printer", start_temp=33)
    bench.set("pb_start", True)
    bench.run_until(lambda: bench["down_fast"], timeout=1)
    bench.run(driven_s)
    bench.fault("rack", "lost")
    bench.run(2)
    bench.clear_fault("rack")
    bench.run(1)
    assert bench["arm_depth"] == pytest.approx(bench.model.lift.position_m, abs=0.004)

    bench.press("pb_reset")
    bench.run(5)
    assert (bench["machine.state"], bench["limit_top"], bench.alarms) == ("idle", True, [])


@pytest.mark.parametrize(
    ("step", "switch"),
    [
        ("raising", "limit_top"),
        ("lower_slow", "limit_top"),
        ("lower_fast", "limit_bottom"),
        ("lower_slow", "limit_bottom"),
    ],
)
def test_a_limit_switch_that_closes_in_mid_stroke_trips(step, switch):
    bench = in_step("auto", step)
    bench.fault(switch, "stuck_on")
    bench.run(SCAN_S)
    assert (bench["machine.state"], bench.alarms, running(bench)) == ("faulted", ["false_limit"], set())

    bench.clear_fault(switch)
    bench.press("pb_reset")
    bench.run_until(lambda: bench["machine.state"] == "idle", timeout=16)
    assert bench["limit_top"] and bench.alarms == bench.damage == []


def test_a_cycle_that_stood_until_the_water_cooled_does_not_dip():
    bench = in_step("auto", "lower_fast")
    bench.press("pb_stop")
    bench.model.tank.temp_c = 28
    bench.press("pb_start")
    assert stays_off(bench, 5) and bench.alarms == ["water_too_cold"]
