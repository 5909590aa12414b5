"""The emergency stop of each bundled machine, in every step of every mode."""

import pytest

from softplc.plant.folder import bundled_names
from tests.support.machine import machine_named

pytestmark = pytest.mark.parametrize("name", bundled_names())


def stays_off(machine, bench, seconds):
    end = bench.time + seconds
    bench.run_until(lambda: machine.driven(bench) or bench.time >= end, timeout=seconds + 1)
    return not machine.driven(bench)


def press_and_nothing_moves(machine, bench, button):
    rest = bench[button]
    bench.set(button, not rest)
    moved = not stays_off(machine, bench, 0.2)
    bench.set(button, rest)
    return not moved and stays_off(machine, bench, 1)


def stop_and_release(machine, bench):
    # The copy may have been taken in the middle of a press.
    for button in (*machine.start, machine.reset):
        bench.set(button, False)
    bench.set(machine.stop, machine.stop_rests_closed)
    bench.set("estop_ok", False)
    bench.run(0.001)
    assert not machine.driven(bench), "every actuator is safe in the scan that sees it"
    assert bench["machine.state"] == "emergency_stopped"
    assert "emergency_stop" in bench.alarms
    for button in (*machine.start, machine.reset):
        assert press_and_nothing_moves(machine, bench, button), "no button works while it is pressed"
    bench.set("estop_ok", True)
    assert stays_off(machine, bench, 15), "nothing moves on release"
    assert "emergency_stop_ignored" not in bench.alarms, "the program did it, without the runtime's help"
    assert not bench["machine.faulted"], bench["machine.reason"]


def recover(machine, bench, situation):
    if machine.plant.description.file.machine.after_emergency_stop == "resume":
        bench.set(machine.start[0], True)
        bench.run(0.001)
        if situation.state in ("running", "resetting"):
            assert bench["machine.state"] in (situation.state, "done", "idle"), "START carries on"
        return
    for button in machine.start:
        assert press_and_nothing_moves(machine, bench, button), "RESET comes before START"
    assert press_and_nothing_moves(machine, bench, machine.reset), "RESET moves nothing"
    assert bench["machine.state"] == "idle", bench["machine.waiting_for"]
    for button in machine.hold_buttons:
        bench.set(button, False)
    machine.restart(bench)
    assert machine.driven(bench), f"it can be started again: {bench['machine.waiting_for']}"
    bench.run(5)
    assert not bench["machine.faulted"], bench["machine.reason"]


def test_the_walks_reach_every_step_and_drive_every_actuator_in_all_three_modes(name):
    machine = machine_named(name)
    situations = machine.situations
    assert {step for found in situations for step in found.step.split(",")} == set(machine.steps)
    assert {driven for found in situations for driven in found.driven} == set(machine.actuators)
    assert {found.mode for found in situations if found.driven} == {"auto", "manual", "test"}


def test_it_stops_in_that_scan_stays_stopped_and_can_be_started_again(name):
    machine = machine_named(name)
    for situation, saved in machine.situations.items():
        bench = saved.copy()
        try:
            stop_and_release(machine, bench)
            recover(machine, bench, situation)
            assert bench.damage == []
        except (AssertionError, TimeoutError) as error:
            error.add_note(f"The emergency stop came in {situation}.")
            raise
