"""The sheet's table of figures, and the physics that it asks for."""

import pytest

from plc_sim import Bench, ModelError

OUTPUTS = (
    "elevator_run",
    "gate_open_cmd",
    "wheel_run",
    "fan_run",
    "compressor_run",
    "sieve_run",
    "gun_air_cmd",
)
STORES = ("feed_kg", "belt_kg", "foot_kg", "upper_kg", "spent_kg", "on_sieve_kg", "sieved_kg", "waste_kg")


def switched_on(**parameters):
    bench = Bench("sandblaster", **parameters)
    bench.select("auto")
    bench.set("system_on", True)
    return bench


def blasting(**parameters):
    bench = switched_on(**parameters)
    bench.set("cabinet_slide_open", True)
    bench.run_until(lambda: bench["wheel_run"], timeout=5)
    return bench


def time_a_fill(bench):
    bench.run_until(lambda: bench["elevator_run"] or bench["gate_open_cmd"], timeout=600)
    assert bench["elevator_run"] and bench["gate_open_cmd"], "they start together"
    seconds = bench.run_until(lambda: not (bench["elevator_run"] and bench["gate_open_cmd"]), timeout=50)
    assert not (bench["elevator_run"] or bench["gate_open_cmd"]), "they stop together"
    bench.run(1)
    return seconds


def test_at_110_rpm_the_belt_moves_at_0_881_m_s_and_delivers_13_4_kg_s():
    bench = switched_on()
    bench.run(6)
    assert bench["elevator_speed_rpm"] == pytest.approx(110)
    assert bench.report["belt_speed_m_s"] == pytest.approx(0.881, rel=0.01)
    assert bench.report["belt_kg"] == pytest.approx(45.6, rel=0.02)
    before_kg = bench.report["upper_kg"]
    bench.run(10)
    assert (bench.report["upper_kg"] - before_kg) / 10 == pytest.approx(13.4, rel=0.02)


def test_the_first_fill_takes_18_6_s_and_the_belt_stops_loaded():
    bench = switched_on()
    assert time_a_fill(bench) == pytest.approx(18.6, abs=1)
    bench.run(30)
    assert bench.report["belt_kg"] == pytest.approx(45.6, rel=0.02)
    assert bench.report["feed_kg"] + bench.report["belt_kg"] == pytest.approx(171.1, abs=8)


@pytest.mark.parametrize("start", [switched_on, blasting])
def test_every_complete_fill_ends_at_203_9_kg_with_no_spill(start):
    bench = start(keep_supplied=True)
    time_a_fill(bench)
    assert 203.9 - 1 <= bench.report["upper_kg"] <= 203.9 + 8
    bench.set("cabinet_slide_open", True)
    time_a_fill(bench)
    assert 203.9 - 1 <= bench.report["upper_kg"] <= bench.report["most_upper_kg"] <= 203.9 + 8
    assert (bench.report["grit_spilled_kg"], bench.alarms, bench.damage) == (0, [], [])


def test_from_203_9_kg_the_wheel_runs_520_s_before_the_elevator_starts():
    bench = blasting(start_upper_kg=203.9)
    assert bench.run_until(lambda: bench["elevator_run"], timeout=600) == pytest.approx(520, rel=0.02)


def test_a_refill_with_the_wheel_on_and_the_belt_loaded_takes_13_3_s():
    bench = blasting()
    time_a_fill(bench)
    bench.model.load_feed()
    assert time_a_fill(bench) == pytest.approx(13.3, abs=1)
    assert bench["wheel_run"]


def test_an_hour_of_blasting_uses_1200_kg_and_never_empties_the_upper_hopper():
    bench = switched_on(keep_supplied=True)
    time_a_fill(bench)
    bench.set("cabinet_slide_open", True)
    bench.run(3600)
    report = bench.report
    assert report["grit_used_kg"] == pytest.approx(1200, rel=0.02)
    assert report["used_feed_loads"] == pytest.approx(3.2, rel=0.02)
    assert report["least_upper_kg"] == pytest.approx(30.6, rel=0.02)
    assert (report["grit_spilled_kg"], bench.alarms, bench.damage) == (0, [], [])


def test_with_the_elevator_tripped_the_wheel_starves_92_s_after_the_low_paddle_uncovers():
    bench = blasting(start_upper_kg=35)
    bench.fault("elevator", "overload")
    bench.run_until(lambda: not bench["level_low_covered"], timeout=20)
    assert bench.run_until(lambda: bench.report["upper_kg"] == 0, timeout=100) == pytest.approx(92, abs=3)
    assert (bench["wheel_run"], bench.alarms) == (True, ["elevator_overloaded"])


def test_the_fan_at_0_926_m3_s_gives_a_cyclone_drop_of_1497_pa_and_2184_pa_in_all():
    bench = blasting()
    bench.run(2)
    assert bench.report["extraction_m3_s"] == pytest.approx(0.926, rel=0.02)
    assert bench["cyclone_dp_pa"] == pytest.approx(1497, rel=0.02)
    assert bench.report["fan_pressure_pa"] == pytest.approx(2184, rel=0.02)


def test_at_bulk_density_the_hoppers_hold_160_and_94_kg_and_the_first_fill_takes_27_s():
    bench = switched_on(preset="bulk")
    assert bench.report["feed_kg"] == pytest.approx(160, abs=0.5)
    assert bench.model.upper.capacity_kg == pytest.approx(94, abs=0.5)
    assert time_a_fill(bench) == pytest.approx(27, abs=1)
    assert (bench.alarms, bench.damage) == ([], [])


def test_the_elevators_capacity_is_a_parameter():
    assert time_a_fill(switched_on(elevator_kg_s=8.6)) == pytest.approx(3.4 + 203.9 / 8.6, abs=1)


def drive(model, seconds, *on, dt_s=0.01):
    outputs = {name: name in on for name in OUTPUTS}
    for _ in range(round(seconds / dt_s)):
        model.step(dt_s, outputs)


@pytest.mark.parametrize(("air_bar", "lifts"), [(3.05, False), (3.2, True)])
def test_under_a_full_feed_hopper_the_gate_needs_3_1_bar(air_bar, lifts):
    model = Bench("sandblaster", start_air_bar=air_bar).model
    drive(model, 0.6, "gate_open_cmd", "elevator_run")
    assert model.sense()["gate_is_open"] == lifts


@pytest.mark.parametrize("dt_s", [0.001, 0.01, 0.05])
def test_the_results_do_not_depend_on_the_step_size(dt_s):
    model = Bench("sandblaster").model
    seconds = 0.0
    while not model.sense()["level_high_covered"] and seconds < 45:
        drive(model, dt_s, "elevator_run", "gate_open_cmd", "fan_run", dt_s=dt_s)
        seconds += dt_s
    assert seconds == pytest.approx(18.6, abs=1)
    drive(model, 1, "fan_run", dt_s=dt_s)
    assert 203.9 - 1 <= model.report()["upper_kg"] <= 203.9 + 8

    model.switches.update(cabinet_slide_open=True, gun_slide_open=True, gun_trigger=True)
    drive(model, 30, "fan_run", "wheel_run", "gun_air_cmd", dt_s=dt_s)
    report = model.report()
    assert report["wheel_grit_kg"] == pytest.approx(20 / 2, rel=0.02)
    assert report["gun_grit_kg"] == pytest.approx(2 / 2, rel=0.02)
    # 10 CFM is 4.72 L/s, out of 50 L, at an atmosphere of 0.710 bar.
    assert model.air.pressure_bar == pytest.approx(8 - 30 * 0.710 * 4.72 / 50, abs=0.02)
    assert report["fan_pressure_pa"] == pytest.approx(2184, rel=0.02)
    assert model.damage == []


@pytest.mark.parametrize(
    "fault",
    [("belt", "slipping"), ("belt", "broken"), ("belt", "runs_back"), ("level_high_covered", "stuck_off")],
)
def test_no_grit_is_made_or_lost(fault):
    bench = blasting(keep_supplied=True)
    bench.run(6)
    bench.fault(*fault)
    bench.run(45)
    bench.model.load_sieve()
    bench.set("sieve_pb", True)
    bench.run(10)
    bench.model.return_grit()
    report = bench.report
    found_kg = sum(report[store] for store in STORES) + report["grit_spilled_kg"]
    assert found_kg == pytest.approx(375 + report["grit_loaded_kg"])
    assert min(report[store] for store in STORES) >= 0


@pytest.mark.parametrize(
    ("output", "switches", "harm"),
    [
        ("wheel_run", {"door_closed": False}, "cabinet was open with the wheel driven"),
        ("wheel_run", {"cabinet_slide_open": True}, "workshop was filled with dust"),
        ("gate_open_cmd", {}, "chute was opened onto an elevator that was off"),
    ],
)
def test_the_model_records_the_damage_that_a_stuck_output_does(output, switches, harm):
    bench = Bench("sandblaster", start_upper_kg=100)
    for name, position in switches.items():
        bench.set(name, position)
    bench.fault(output, "stuck_on")
    bench.run(3)
    assert bench.damage == [harm]


@pytest.mark.parametrize(
    "parameters",
    [{"preset": "wet"}, {"start_upper_kg": 221}, {"start_feed_kg": "full"}, {"grit_density_kg_m3": 0}],
)
def test_a_parameter_that_makes_no_sense_is_refused_by_name(parameters):
    with pytest.raises(ModelError, match=f"{next(iter(parameters))} must be"):
        Bench("sandblaster", **parameters)
