"""The emergency stop in every step of every mode."""

import pytest

from tests.support.hydro_printer import (
    CYCLE,
    HEATERS,
    SCAN_S,
    hold,
    in_step,
    operate_until,
    running,
    started,
    stays_off,
)

WAITS = {"check_level": {"start_fill": 0.9}, "check_temp": {"start_temp": 38}}
TEST_JOBS = {
    "waiting": ([], set()),
    "heating": (["pb_level", "pb_heat"], HEATERS),
    "lower_fast": (["pb_down"], {"down_fast"}),
    "lower_slow": (["pb_down"], {"down_slow"}),
    "raising": (["pb_up"], {"up"}),
    "filtering": (["pb_level", "pb_pump"], {"pump"}),
    "everything": (["pb_level", "pb_heat", "pb_pump", "pb_down"], {*HEATERS, "pump", "down_fast"}),
}
CASES = [
    *((mode, step) for mode in ("auto", "manual") for step in (*WAITS, *CYCLE)),
    *(("test", job) for job in TEST_JOBS),
]


def at_work(mode, step):
    """The bench, the buttons that are held, and what runs."""
    if step in WAITS:
        bench = started(mode, **WAITS[step])
        assert bench["machine.step"] == step
        return bench, [], set()
    if mode != "test":
        return in_step(mode, step), [CYCLE[step][1]] if mode == "manual" else [], CYCLE[step][0]
    bench, (buttons, on) = started("test"), TEST_JOBS[step]
    if step in ("lower_slow", "raising"):
        hold(bench, "pb_down")
        bench.run(8)
    hold(bench, *buttons)
    bench.run(1)
    assert running(bench) == on
    return bench, buttons, on


def emergency_stop_and_release(bench):
    bench.set("estop_ok", False)
    bench.run(SCAN_S)
    assert not running(bench), "every actuator is off in the scan that sees it"
    assert bench["machine.state"] == "emergency_stopped"
    assert "emergency_stop" in bench.alarms
    assert bench["lamp_process_red"]
    for button in ("pb_start", "pb_reset"):
        bench.press(button)
        assert stays_off(bench, 1), "no button works while it is pressed"
    bench.set("estop_ok", True)
    assert stays_off(bench, 70), "nothing moves on release"
    assert "emergency_stop_ignored" not in bench.alarms, "the program did it, without the runtime's help"


@pytest.mark.parametrize(("mode", "step"), CASES)
def test_start_carries_on_from_the_interrupted_step(mode, step):
    bench, buttons, on = at_work(mode, step)
    interrupted = bench["machine.step"]
    emergency_stop_and_release(bench)

    bench.press("pb_start")
    if buttons and on:
        assert stays_off(bench, 1), "a button that was already down starts nothing"
    hold(bench)
    hold(bench, *buttons)
    assert (bench["machine.state"], bench["machine.step"], running(bench)) == ("running", interrupted, on)
    assert bench.damage == []


@pytest.mark.parametrize(("mode", "step"), CASES)
def test_reset_goes_back_to_the_beginning_with_the_arm_at_the_top(mode, step):
    bench, _, _ = at_work(mode, step)
    had_left_the_top = not bench["limit_top"]
    emergency_stop_and_release(bench)

    bench.press("pb_reset")
    assert running(bench) == ({"up"} if had_left_the_top else set())
    bench.run_until(lambda: running(bench) != {"up"}, timeout=16)
    assert stays_off(bench, 5)
    assert bench["limit_top"] and bench.model.lift.position_m == pytest.approx(0, abs=0.01)
    assert (bench["machine.state"], bench["machine.step"], bench.damage) == ("idle", "ready", [])


@pytest.mark.parametrize("mode", ["auto", "manual", "test"])
def test_an_emergency_stop_while_reset_raises_the_arm_stops_it_too(mode):
    bench, _, _ = at_work(mode, "lower_slow")
    bench.press("pb_reset")
    bench.run(1)
    assert running(bench) == {"up"}
    emergency_stop_and_release(bench)
    bench.press("pb_start")
    assert running(bench) == {"up"}
    bench.run_until(lambda: bench["machine.state"] == "idle", timeout=16)
    assert bench["limit_top"]


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_an_emergency_stop_before_and_after_a_cycle_leaves_the_machine_ready(mode):
    bench = started(mode)
    operate_until(bench, "finished")
    hold(bench)
    for step in ("finished", "ready"):
        assert bench["machine.step"] == step
        emergency_stop_and_release(bench)
        bench.press("pb_reset")
    bench.press("pb_start")
    assert bench["machine.step"] == "lower_fast"


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize("stop", ["emergency stop", "STOP"])
@pytest.mark.parametrize(("step", "whole_s"), [("dwelling", 60), ("filtering", 300)])
def test_start_resumes_with_the_remaining_time(mode, stop, step, whole_s):
    bench = started(mode)
    operate_until(bench, step)
    bench.run(20)
    if stop == "STOP":
        bench.press("pb_stop")
        assert stays_off(bench, 70)
    else:
        emergency_stop_and_release(bench)
    hold(bench)

    bench.set("pb_start", True)
    bench.run(SCAN_S)
    if mode == "manual":
        bench.set("pb_up" if step == "dwelling" else "pb_pump", True)
    ended = (lambda: bench["up"]) if step == "dwelling" else (lambda: bench["machine.state"] == "done")
    assert bench.run_until(ended, timeout=whole_s) == pytest.approx(whole_s - 20, abs=2 * SCAN_S + 1e-9)


def test_a_start_button_that_closes_together_with_the_emergency_stop_starts_nothing():
    bench = in_step("auto", "lower_fast")
    bench.set("estop_ok", False)
    bench.run(1)
    bench.set("estop_ok", True)
    bench.set("pb_start", True)
    assert stays_off(bench, 5)
