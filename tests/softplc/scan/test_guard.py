"""What the runtime enforces, whatever the program does."""

import pytest

from plc_sim import Bench
from tests.support.small_plant import write_plant

SAFE = {"motor": False, "fan": False, "brake": True, "speed": 0}


@pytest.fixture
def bench(conveyor):
    bench = Bench(conveyor)
    bench.press("pb_start")
    assert outputs(bench) == {"motor": True, "fan": True, "brake": False, "speed": 1.5}
    return bench


def outputs(bench):
    return {name: bench[name] for name in SAFE}


def one_scan_with(bench, **inputs):
    for name, value in inputs.items():
        bench.set(name, value)
    bench.run(0.01)


def test_an_emergency_stop_gives_each_output_its_own_kind_of_safe(bench):
    one_scan_with(bench, estop_ok=False)
    assert outputs(bench) == SAFE
    assert bench["clamp"], "safe: hold keeps the last value, although the program dropped it"
    assert bench["horn"], "an indicator keeps working"
    assert bench.alarms == ["emergency_stop"]


def test_a_program_that_ignores_the_emergency_stop_is_overruled_and_latches_a_fault(bench):
    one_scan_with(bench, mistake=1, estop_ok=False)
    assert outputs(bench) == SAFE
    one_scan_with(bench, estop_ok=True)
    assert (bench["machine.state"], bench.alarms) == ("faulted", ["emergency_stop_ignored"])
    bench.press("pb_reset")
    assert (bench["machine.state"], bench.alarms) == ("idle", [])
    assert not bench["motor"], "the program still asks for it, but the machine is not running"


def test_a_broken_interlock_is_enforced_in_the_same_scan_and_latches_until_reset(bench):
    one_scan_with(bench, mistake=2)
    assert outputs(bench) == SAFE
    assert not bench["clamp"], "`drop` overrules safe: hold"
    one_scan_with(bench, mistake=0)
    bench.press("pb_start")
    assert (outputs(bench), bench.alarms) == (SAFE, ["interlock_braked"])
    assert bench["machine.reason"] == "Interlock: braked."
    bench.press("pb_reset")
    bench.press("pb_start")
    assert bench["motor"] and bench.alarms == []


@pytest.mark.parametrize(("mistake", "line", "cause"), [(3, 11, "zero"), (4, 12, "index"), (5, 13, "loop")])
def test_a_program_fault_makes_outputs_safe_and_names_its_line(bench, mistake, line, cause):
    one_scan_with(bench, mistake=mistake)
    assert (outputs(bench), bench.alarms, bench["horn"]) == (SAFE, ["program_fault"], False)
    assert f"main.st:{line}:" in bench["machine.reason"] and cause in bench["machine.reason"].lower()

    bench.press("pb_reset")
    assert bench.alarms == ["program_fault"], "the cause is still there"
    one_scan_with(bench, mistake=0)
    assert bench["machine.state"] == "faulted"
    bench.press("pb_reset")
    bench.press("pb_start")
    assert bench["motor"]


@pytest.mark.parametrize("old", ["when: jam,", "when: load < 70.0,"])
def test_a_fault_in_an_expression_of_the_plant_file_ends_safe_too(tmp_path, old):
    bench = Bench(write_plant(tmp_path, (old, f"{old[:-1]} XOR 1 / (mistake + 1) = 5,")))
    bench.press("pb_start")
    one_scan_with(bench, mistake=-1)
    assert outputs(bench) == SAFE and "plant.yaml:" in bench["machine.reason"]


def test_a_hold_alarm_acts_in_its_own_scan_and_spares_only_run_on_outputs(bench):
    one_scan_with(bench, guard_open=True)
    assert outputs(bench) == SAFE | {"fan": True}
    assert (bench["machine.state"], bench["machine.reason"]) == ("held", "Guard open.")
    assert bench.run_until(lambda: not bench["fan"], timeout=3) == pytest.approx(2, abs=0.011)
    bench.press("pb_start")
    assert bench["machine.waiting_for"] == "this to be put right: Guard open"
    one_scan_with(bench, guard_open=False)
    assert (bench.alarms, bench["machine.reason"]) == ([], "Guard open.")


def test_a_trip_alarm_acts_in_its_own_scan_and_reset_waits_for_its_cause_to_go(bench):
    one_scan_with(bench, jam=True)
    assert outputs(bench) == SAFE
    bench.press("pb_reset")
    one_scan_with(bench, jam=False)
    assert (bench["machine.state"], bench.alarms) == ("faulted", ["jammed"])
    bench.press("pb_reset")
    assert (bench["machine.state"], bench.alarms) == ("idle", [])


def test_an_alarms_delay_starts_again_when_its_condition_breaks(bench):
    bench.set("load", 60)
    bench.run(0.9)
    one_scan_with(bench, load=0)
    one_scan_with(bench, load=60)
    assert bench.run_until(lambda: bench.alarms, timeout=2) == pytest.approx(1)
    assert bench.alarms == ["heavy"] and bench["motor"]


def test_lost_inputs_take_their_declared_values_and_only_lost_io_is_blamed(bench):
    bench.fault("rack", "lost")
    bench.run(0.01)
    assert (bench["guard_open"], bench["load"], bench["estop_ok"], bench["good.load"]) == (
        True,
        80,
        False,
        False,
    )
    assert (outputs(bench), bench.alarms, bench["machine.state"]) == (SAFE, ["io_lost"], "faulted")


@pytest.mark.parametrize(
    ("kg", "good", "seen"), [(40, True, 40), (-3, True, -3), (-20, False, 80), (90, False, 80)]
)
def test_a_reading_far_outside_its_raw_range_is_bad(bench, kg, good, seen):
    one_scan_with(bench, load=kg)
    assert (bench["good.load"], bench["load"]) == (good, seen)


@pytest.mark.parametrize(("mistake", "speed"), [(6, 2), (7, 0)])
def test_an_analogue_output_stays_in_its_range_and_is_never_nan(bench, mistake, speed):
    one_scan_with(bench, mistake=mistake)
    assert bench["speed"] == speed
