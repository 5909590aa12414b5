"""Whatever a person does at the panel, nothing is harmed and the runtime's guard never has to step in."""

import random

import pytest

from softplc.plant.folder import bundled_names
from tests.support.machine import machine_named

SELECTOR = ("sel_auto", "sel_manual", "sel_test")
MOVES = {"hold": 35, "start": 25, "switch": 8, "estop": 4, "select": 5, "contact": 1, "stop": 2, "key": 1}
MOVES |= {"reset": 3, "job": 2, "recipe": 1}

pytestmark = pytest.mark.parametrize("name", bundled_names())


def mash_once(machine, bench, chance):
    """Makes one move, and yields the times to wait within and after it."""
    [move] = chance.choices(list(MOVES), list(MOVES.values()))
    if bench["machine.state"] in ("faulted", "emergency_stopped") and chance.random() < 0.3:
        move = "reset"
    file = machine.plant.description.file
    pressed = {
        "start": (chance.choice(machine.start), False),
        "stop": (machine.stop, machine.stop_rests_closed),
        "reset": (machine.reset, False),
        "estop": ("estop_ok", True),
        "key": ("remote", False),
    }
    if machine.switches:
        pressed["switch"] = chance.choice(list(machine.switches.items()))
    if move in pressed:
        name, rest = pressed[move]
        bench.set(name, not rest)
        yield chance.choice([0.01, 0.02, 0.3])
        # Now and then it stays as it is, so that other moves meet it.
        if chance.random() < (0.7 if move == "switch" else 0.95):
            bench.set(name, rest)
    elif move == "hold":
        bench.set(chance.choice(machine.hold_buttons), chance.random() < 0.6)
    elif move == "select":
        bench.select(chance.choice(["auto", "manual", "test"]))
    elif move == "contact":
        bench.set(chance.choice(SELECTOR), chance.random() < 0.5)
    elif move == "job" and machine.jobs:
        chance.choice(machine.jobs)(bench)
    elif move == "recipe" and file.recipes:
        bench.command("load_recipe", chance.choice(list(file.recipes)))
    yield chance.choice([0.01, 0.01, 0.05, 0.3, 2, 10])


def broken_rules(machine, bench):
    if not bench["estop_ok"] and machine.driven(bench):
        return ["an actuator is driven during the emergency stop"]
    return machine.broken_rules(bench)


def mash(machine, saved, seed, moves):
    """Returns the actuators that were driven after a move."""
    chance, bench, driven = random.Random(seed), saved.copy(), set()
    trips = {alarm.name for alarm in machine.plant.description.alarms if alarm.action == "trip"}
    for _ in range(moves):
        for seconds in mash_once(machine, bench, chance):
            bench.run(0.001)
            end = bench.time + seconds - 0.015
            bench.run_until(lambda end=end: broken_rules(machine, bench) or bench.time >= end, seconds)
            where = f"seed {seed} at {bench.time} s"
            assert not broken_rules(machine, bench), where
            # The guard raises a tripping alarm whenever it steps in, and nothing has failed here.
            assert trips.intersection(bench.alarms) <= machine.provoked_trips, where
            assert bench.damage == [], where
            driven |= machine.driven(bench)
    return driven


def campaign(name, runs, moves):
    """Chance alone seldom gets far into a cycle, so each run begins in another situation of the walks."""
    machine, driven = machine_named(name), set()
    starts = list(machine.situations.items())
    for seed in range(max(runs, len(starts))):
        situation, saved = starts[seed % len(starts)]
        try:
            driven |= mash(machine, saved, seed + moves * 1000, moves)
        except AssertionError as error:
            error.add_note(f"The run began in {situation}.")
            raise
    assert driven == set(machine.actuators), "the campaign is too tame to prove anything about the others"


def test_random_use_of_the_panel_does_no_damage_and_breaks_no_interlock(name):
    campaign(name, runs=30, moves=50)


@pytest.mark.long
def test_a_long_campaign_of_random_use_does_no_damage_and_breaks_no_interlock(name):
    campaign(name, runs=100, moves=300)
