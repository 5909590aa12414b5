"""The mode block, with the default policy after an emergency stop."""

import re
from pathlib import Path

import pytest

from plc_sim import Bench
from softplc.scan.status import PACKML_STATES
from tests.support.small_plant import write_plant

MANUAL = (Path(__file__).parents[3] / "docs/modes-and-safety.md").read_text(encoding="utf-8")
HEADER, _, *ROWS = (
    [cell.strip(" `") for cell in line.strip("|").split("|")]
    for line in re.search(r"^\| state \| PackML.*?\n\n", MANUAL, re.S | re.M)[0].strip().split("\n")
)


def blip(bench, name, value=True):
    bench.set(name, value)
    bench.run(0.1)
    bench.set(name, not value)
    bench.run(0.1)


def finish(bench):
    bench.set("away", False)
    blip(bench, "at_end")


EVENTS = {
    "START": lambda bench: bench.press("pb_start"),
    "STOP": lambda bench: bench.press("pb_stop"),
    "RESET": lambda bench: bench.press("pb_reset"),
    "emergency stop": lambda bench: blip(bench, "estop_ok", False),
    "trip": lambda bench: blip(bench, "jam"),
    "done or home": finish,
}
WAYS_IN = {
    "idle": [],
    "running": ["START"],
    "held": ["START", "STOP"],
    "resetting": ["RESET"],
    "done": ["START", "done or home"],
    "emergency_stopped": ["START", "emergency stop"],
    "faulted": ["START", "trip"],
}


def in_state(plant, state):
    bench = Bench(plant)
    for event in WAYS_IN[state]:
        bench.set("away", True)
        EVENTS[event](bench)
    bench.set("away", True)
    bench.run(0.1)
    assert bench["machine.state"] == state
    return bench


def test_the_manuals_table_lists_every_state_with_its_packml_number():
    assert {row[0]: int(row[1]) for row in ROWS} == PACKML_STATES
    assert HEADER[2:] == list(EVENTS)


@pytest.mark.parametrize(
    ("state", "event", "after"),
    [
        (row[0], event, after or row[0])
        for row in ROWS
        for event, after in zip(HEADER[2:], row[2:], strict=True)
    ],
)
def test_the_block_follows_the_manuals_table(conveyor, state, event, after):
    bench = in_state(conveyor, state)
    EVENTS[event](bench)
    assert bench["machine.state"] == after
    assert bench["motor"] == (after in ("running", "resetting"))


@pytest.mark.parametrize("button", ["pb_start", "pb_reset"])
def test_a_button_that_is_down_at_power_up_starts_nothing(tmp_path, button):
    model = (
        "from dataclasses import dataclass\nfrom plc_sim import Model\n"
        f"@dataclass\nclass Stuck(Model):\n    PANEL = {{'{button}': True, 'away': True}}\n"
    )
    bench = Bench(write_plant(tmp_path, model=model))
    bench.run(1)
    assert bench[button] and bench["machine.state"] == "idle"


def test_a_button_that_is_down_when_the_link_returns_does_nothing(conveyor):
    bench = in_state(conveyor, "running")
    bench.fault("rack", "lost")
    bench.set("pb_reset", True)
    bench.run(1)
    bench.clear_fault("rack")
    bench.run(1)
    assert bench["machine.state"] == "faulted"


def test_a_hold_button_that_was_down_before_start_does_nothing(conveyor):
    bench = Bench(conveyor)
    bench.select("manual")
    bench.set("pb_jog", True)
    bench.press("pb_start")
    assert bench["machine.running"] and not bench["motor"]
    bench.set("pb_jog", False)
    bench.set("pb_jog", True)
    bench.run(0.01)
    assert bench["motor"]


def test_stop_wins_over_start(conveyor):
    bench = Bench(conveyor)
    bench.set("pb_stop", True)
    bench.press("pb_start")
    bench.set("pb_stop", False)
    bench.run(1)
    assert bench["machine.state"] == "idle"


def test_a_missing_permissive_refuses_a_new_cycle_but_not_a_held_one(conveyor):
    bench = Bench(conveyor)
    bench.set("load", 75)
    bench.press("pb_start")
    assert (bench["machine.state"], bench["machine.waiting_for"]) == ("idle", "a load under 70 kg")
    held = in_state(conveyor, "held")
    held.set("load", 75)
    held.press("pb_start")
    assert held["machine.running"]


def test_start_in_another_mode_begins_a_new_cycle_which_needs_the_permissives(conveyor):
    bench = in_state(conveyor, "held")
    bench.set("load", 75)
    bench.select("manual")
    bench.press("pb_start")
    assert bench["machine.state"] == "held"
    bench.set("load", 0)
    bench.press("pb_start")
    assert bench["machine.running"]


def test_a_normally_closed_stop_button_is_an_expression(tmp_path):
    model = (
        "from dataclasses import dataclass\nfrom plc_sim import Model\n"
        "@dataclass\nclass Panel(Model):\n    PANEL = {'pb_stop': True}\n"
    )
    bench = Bench(write_plant(tmp_path, ("stop: pb_stop", "stop: NOT pb_stop"), model=model))
    bench.press("pb_start")
    assert bench["machine.running"]
    bench.press("pb_stop")
    assert bench["machine.state"] == "held"
