"""The sheet's table of figures, and the physics that it asks for."""

import functools

import pytest

from plc_sim import Bench, RefusedError

ZONES = ("pin_joint", "pin_body", "box_body", "box_joint")


def started(mode="auto", body_in=5.0, joint_in=6.5, **parameters):
    bench = Bench("pipe_brusher", body_in=body_in, joint_in=joint_in, **parameters)
    bench.set("body_diameter", body_in)
    bench.set("joint_diameter", joint_in)
    bench.select(mode)
    bench.press("start_pb")
    return bench


def brushing(diameter_in):
    """At full speed, on the body or, where no joint could be wider, on a joint."""
    if diameter_in < 7:
        bench = started("manual", diameter_in, 7, start_position_m=3)
    else:
        bench = started("manual", 5, diameter_in, start_position_m=0.3)
    bench.set("brush_pb", True)
    bench.set("jog_fwd", True)
    bench.run(2)
    assert bench["feed_fwd"]
    return bench


def finish(bench):
    bench.run_until(lambda: not bench["machine.running"], timeout=600)
    assert (bench["lamp_done"], bench.alarms, bench.damage) == (True, [], [])


@functools.cache
def a_whole_pipe():
    bench = started()
    overlaps = []

    def look():
        overlaps.append(bench.model.connected and not bench.model.bears_on_pipe)
        return bench["lamp_done"]

    bench.run_until(look, timeout=400)
    finish(bench)
    return bench, any(overlaps)


def test_the_ring_turns_at_1625_rpm():
    assert brushing(5).report["ring_rpm"] == pytest.approx(1625, rel=0.02)


def test_at_2700_w_the_motor_gives_3_97_n_m_and_the_ring_15_9():
    bench = brushing(5)
    while bench.report["motor_power_w"] < 2700:
        bench.model.friction += 0.005
        bench.run(0.03)
    assert bench.report["motor_torque_n_m"] == pytest.approx(3.97, rel=0.03)
    assert bench.report["ring_torque_n_m"] == pytest.approx(15.9, rel=0.03)
    assert bench.report["ring_rpm"] == pytest.approx(0.99 * 1625, abs=1)


@pytest.mark.parametrize(
    ("diameter_in", "speed_m_s", "power_w"), [(3, 6.48, 540), (5, 10.81, 800), (7, 15.13, 1100)]
)
def test_brushing_speed_and_power_follow_the_diameter(diameter_in, speed_m_s, power_w):
    report = brushing(diameter_in).report
    assert report["brushing_speed_m_s"] == pytest.approx(speed_m_s, rel=0.02)
    assert report["motor_power_w"] == pytest.approx(power_w, rel=0.02)


def test_opening_takes_3_s_and_stretches_the_spring_from_147_to_191_n():
    bench = started()
    bench.run_until(lambda: bench["brush_open_cmd"], timeout=10)
    assert bench["ring_angle"] == 40
    assert bench.report["spring_force_n"] == pytest.approx(147, rel=0.02)
    assert bench.run_until(lambda: bench["ring_angle"] == 120, timeout=5) == pytest.approx(3, abs=0.3)
    assert bench.report["spring_force_n"] == pytest.approx(191, rel=0.02)


def test_the_body_is_brushed_over_36_and_48_inches():
    report = a_whole_pipe()[0].report
    assert 0.914 <= report["pin_body_brushed_m"] <= 0.964
    assert 1.219 <= report["box_body_brushed_m"] <= 1.269


def test_the_order_is_pin_body_body_box_and_the_brushes_never_open_under_power():
    bench, open_under_power = a_whole_pipe()
    assert tuple(bench.model.pipe.order) == ZONES
    assert not open_under_power


def test_the_soil_that_is_left_follows_the_cleaning_law():
    # On 5 in, 0.006 x 41.8 N x 10.81 m/s for the 2.5 s that 50 mm take at 20 mm/s leaves exp(-6.78).
    profile = a_whole_pipe()[0].report["soil_pct"]
    assert len(profile.values) * profile.cell_m == pytest.approx(9)
    assert profile.values[round(0.8 / profile.cell_m)] == pytest.approx(0.114, rel=0.05)
    assert set(profile.values[round(1.35 / profile.cell_m) : round(7.35 / profile.cell_m)]) == {100}


def test_a_pipe_with_a_body_of_3_in_and_joints_of_7_in_is_accepted():
    finish(started(body_in=3, joint_in=7))


@pytest.mark.parametrize("setting", ["body_diameter", "joint_diameter"])
@pytest.mark.parametrize("diameter_in", [2.999, 7.001])
def test_a_setting_outside_3_to_7_in_is_refused(setting, diameter_in):
    with pytest.raises(RefusedError, match="diameter"):
        Bench("pipe_brusher").set(setting, diameter_in)


@pytest.mark.parametrize(("wrong", "zone"), [({"joint_in": 7.002}, 1), ({"body_in": 2.998}, 2)])
def test_a_pipe_that_measures_outside_3_to_7_in_is_refused(wrong, zone):
    bench = started(body_in=3, joint_in=7)
    bench.model.load_pipe(**{"body_in": 3, "joint_in": 7} | wrong)
    bench.run_until(lambda: bench["zone"] == zone and bench["cycle.closing.X"], timeout=60)
    bench.run_until(lambda: bench["power_enable"] or bench.alarms, timeout=5)
    assert (bench["power_enable"], bench.alarms) == (False, ["diameter_refused"])


@pytest.mark.parametrize("recipe", ["range1_3in5", "range2_5in", "range3_5in5"])
def test_the_demos_attendant_brings_the_recipes_pipe_and_every_zone_comes_clean(recipe):
    bench = Bench("pipe_brusher", attendant=True)
    bench.load_recipe(recipe)
    bench.press("start_pb")
    finish(bench)
    assert [bench.report[f"{zone}_clean_pct"] for zone in ZONES] == [100] * 4
    bench.press("start_pb")
    assert bench.report["pin_body_clean_pct"] == 0


def open_loop(dt_s):
    """Opens, travels, closes, spins up, feeds and coasts by the clock. Returns the report after each."""
    model, reports = Bench("pipe_brusher", start_position_m=1).model, []
    power = {"power_enable": True, "brush_motor_run": True}
    opened = {"spindle_lock": True, "brush_open_cmd": True}
    for seconds, outputs in [
        (0.5, {"spindle_lock": True}),
        (1, opened),
        (1, opened),
        (1, opened | {"feed_rev": True, "feed_speed_cmd": 150}),
        (2, {}),
        (0.3, power),
        (0.5, power),
        (10, power | {"feed_fwd": True, "feed_speed_cmd": 20}),
        (1, {}),
        (3, {}),
    ]:
        off = dict.fromkeys([*power, *opened, "feed_fwd", "feed_rev", "feed_speed_cmd"], False)
        for _ in range(round(seconds / dt_s)):
            model.step(dt_s, off | outputs)
        reports.append(model.report())
    assert model.damage == []
    return reports


@pytest.mark.parametrize("dt_s", [0.01, 0.05])
def test_results_do_not_depend_on_the_step_size(dt_s):
    for coarse, fine in zip(open_loop(dt_s), open_loop(0.001), strict=True):
        assert coarse.pop("soil_pct").values == pytest.approx(fine.pop("soil_pct").values, rel=0.02)
        assert coarse == pytest.approx(fine, rel=0.02)
