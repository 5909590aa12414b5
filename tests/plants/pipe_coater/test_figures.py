"""The sheet's table of figures, and the physics that it asks for."""

import copy

import pytest

from plc_sim import Bench, ModelError

DESIGN_DRAG = {"breakaway_n": 40, "running_n": 30}
WIDE_OPEN = {
    "run_valve": True,
    "spray_enable": True,
    "pressure_setpoint": 3.95,
    "throttle_cmd": 100.0,
    "paint_setpoint": 9.5,
}


def started(mode="auto", settings=None, **parameters):
    bench = Bench("pipe_coater", **parameters)
    for name, value in (settings or {}).items():
        bench.set(name, value)
    bench.select(mode)
    bench.press("start_pb")
    assert bench["run_valve"]
    return bench


def open_loop(bar, **parameters):
    return started("manual", {"working_pressure": bar, "throttle_preset": 100}, **parameters)


def finished(bench):
    bench.run_until(lambda: not bench["run_valve"], timeout=300)
    assert (bench["machine.state"], bench.alarms, bench.damage) == ("done", [], [])
    return bench


def drive(model, seconds, dt_s=0.01, **outputs):
    for _ in range(round(seconds / dt_s)):
        model.step(dt_s, WIDE_OPEN | outputs)
    return model.report()


@pytest.fixture(scope="module")
def whole_pipe():
    return finished(started())


def test_at_3_95_bar_against_30_n_it_turns_at_32_rpm_and_feeds_3_02_m_min():
    bench = open_loop(3.95, **DESIGN_DRAG)
    bench.run(10)
    assert bench["roller_speed"] == pytest.approx(32, rel=0.02)
    assert bench["cable_speed"] == pytest.approx(3.02, rel=0.02)
    assert bench.alarms == []


def test_at_6_3_bar_with_no_load_it_turns_at_38_1_rpm_and_feeds_3_59_m_min():
    bench = open_loop(6.3, breakaway_n=0, running_n=0)
    bench.run(1.7)  # six lags in all, and just before the slack cable trips it
    assert bench["roller_speed"] == pytest.approx(38.1, rel=0.02)
    assert bench["cable_speed"] == pytest.approx(3.59, rel=0.02)


def test_a_12_m_pipe_takes_240_s(whole_pipe):
    assert whole_pipe.time == pytest.approx(240, abs=5)
    assert whole_pipe.report["head_m"] == pytest.approx(12, abs=0.01)


def test_30_n_at_3_m_min_takes_0_45_n_m_and_1_49_w():
    bench = started(**DESIGN_DRAG)
    bench.run(10)
    assert bench.report["torque_n_m"] == pytest.approx(0.45, rel=0.03)
    assert bench.report["power_w"] == pytest.approx(1.49, rel=0.03)


def test_a_breakaway_of_40_n_takes_0_60_n_m():
    bench = started(**DESIGN_DRAG)
    bench.run(3)
    assert bench.report["peak_torque_n_m"] == pytest.approx(0.60, rel=0.03)


@pytest.mark.parametrize(("pinch_n", "moves"), [(51.3 - 1, False), (51.3 + 1, True)])
def test_against_40_n_the_head_moves_only_with_51_3_n_of_pinch(pinch_n, moves):
    # On the model alone, because the program refuses to start with the lower pinch.
    model = Bench("pipe_coater", spring_mm=90 - pinch_n / 2.61, **DESIGN_DRAG).model
    report = drive(model, 3, spray_enable=False)
    assert report["roller_rpm"] > 30
    assert (report["head_m"] > 0) == moves


def test_with_the_spring_at_70_mm_a_snag_levels_the_tension_off_at_40_7_n():
    bench = started(spring_mm=70)
    bench.run(5)
    bench.fault("head", "snagged")
    for _ in range(3):
        bench.run(0.3)
        assert bench["pinch_force"] == pytest.approx(52.2, rel=0.03)
        assert bench["cable_tension"] == pytest.approx(40.7, rel=0.03)


def test_open_loop_a_step_in_drag_from_11_8_to_30_n_slows_it_by_under_1_percent():
    bench = open_loop(3.95, breakaway_n=40, running_n=11.8)
    bench.run(10)
    before = bench.report["feed_m_min"]
    bench.model.head.running_n = 30
    bench.run(10)
    assert bench["cable_tension"] == pytest.approx(30, rel=0.03)
    assert 0 < 1 - bench.report["feed_m_min"] / before < 0.01


@pytest.mark.parametrize("throttle", [60, 91.3, 100])
def test_from_rest_it_reaches_3_m_min_within_0_4_m(throttle):
    bench = started(settings={"throttle_preset": throttle})
    bench.run_until(lambda: bench.report["head_m"] >= 0.39, timeout=15)
    assert bench.report["feed_m_min"] == pytest.approx(3, rel=0.005)
    assert bench.alarms == []


def test_after_the_run_up_the_film_is_within_20_percent_of_nominal(whole_pipe):
    report = whole_pipe.report
    film = report["film_pct"]
    assert (film.cell_m, len(film.values)) == (0.1, 120)
    assert 80 <= min(film.values[4:]) == report["film_least_pct"]
    assert 120 >= max(film.values[4:]) == report["film_most_pct"]
    assert report["film_mean_pct"] == pytest.approx(100, abs=0.1)


def test_12_m_at_4_bar_uses_1200_l_of_air():
    bench = finished(started(settings={"working_pressure": 4}))
    assert bench.report["air_used_l"] == pytest.approx(1200, rel=0.05)


def test_at_2_1_m_min_the_film_is_43_percent_too_thick():
    report = drive(Bench("pipe_coater").model, 30, throttle_cmd=100 * 2.1 / 3.02)
    assert report["film_mean_pct"] == pytest.approx(143, abs=1)


def test_all_the_paint_lands_in_the_pipe(whole_pipe):
    nominal_l_per_cell = 9.5 / 3 * 0.1
    in_pipe_l = sum(whole_pipe.report["film_pct"].values) / 100 * nominal_l_per_cell
    assert in_pipe_l == pytest.approx(whole_pipe.report["paint_used_l"], rel=1e-3)


def test_left_running_the_model_reports_overspray_and_a_crash():
    model = Bench("pipe_coater", pipe_m=1).model
    drive(model, 30)
    assert sorted(model.damage) == ["head ran into the puller", "pipe had paint sprayed past its mouth"]


def test_spraying_from_a_halted_head_floods_the_pipe():
    model = Bench("pipe_coater").model
    drive(model, 7, run_valve=False)
    model.load_pipe()
    assert model.damage == ["pipe was flooded with paint"]


@pytest.mark.parametrize(
    "fault",
    [None, ("cable", "stretchy"), ("filter", "clogged"), ("supply", "leak"), ("head", "stiff")],
    ids=str,
)
def test_results_do_not_depend_on_the_step_size(fault):
    bench = Bench("pipe_coater")
    if fault:
        bench.fault(*fault)

    def pull_stop_and_pull(dt_s):
        model = copy.deepcopy(bench.model)
        drive(model, 12, dt_s)
        drive(model, 3, dt_s, run_valve=False, spray_enable=False)
        return drive(model, 10, dt_s)

    fine, coarse = pull_stop_and_pull(0.001), pull_stop_and_pull(0.05)
    assert coarse.pop("film_pct").values == pytest.approx(fine.pop("film_pct").values, abs=2)
    assert coarse == pytest.approx(fine, rel=0.02)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"pipe_m": 13}, "up to 12 m"),
        ({"spring_mm": 43.9}, "120 N"),
        ({"nominal_l_min": 0}, "over 0 L/min"),
        ({"running_n": 30}, "breakaway_n"),
    ],
)
def test_an_impossible_machine_is_refused(parameters, cause):
    with pytest.raises(ModelError, match=cause):
        Bench("pipe_coater", **parameters)
