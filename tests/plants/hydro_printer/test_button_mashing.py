"""Whatever a person does at the panel, nothing is harmed and the runtime's guard never has to step in."""

import random
from collections import Counter

import pytest

from plc_sim import Bench
from tests.support.hydro_printer import CYCLE, HEATERS, HOLD_BUTTONS, operate_until, running

SELECTOR = ("sel_auto", "sel_manual", "sel_test")


def breaks_a_rule(bench):
    """The sheet's rules, checked here apart from the plant file's interlocks."""
    on = running(bench)
    return bool(on) and (
        not bench["estop_ok"]
        or sum(bench[contact] for contact in SELECTOR) != 1
        or len(on & {"up", "down_fast", "down_slow"}) > 1
        or ("up" in on and bench["limit_top"])
        or (on & {"down_fast", "down_slow"} and bench["limit_bottom"])
        or (on & {*HEATERS, "pump"} and not bench["level_min"])
        or (on & HEATERS and bench["temp_high"])
    )


def mash_once(bench, chance):
    [move] = chance.choices(
        ["hold", "start", "estop", "select", "contact", "stop", "reset", "key", "refill"],
        [40, 25, 5, 5, 1, 2, 2, 1, 1],
    )
    if move == "hold":
        bench.set(chance.choice(HOLD_BUTTONS), chance.random() < 0.6)
    elif move == "select":
        bench.select(chance.choice(["auto", "manual", "test"]))
    elif move == "contact":
        bench.set(chance.choice(SELECTOR), chance.random() < 0.5)
    elif move == "refill":
        bench.model.refill()
    else:
        name, active = {"estop": ("estop_ok", False), "key": ("remote", True)}.get(move, (f"pb_{move}", True))
        bench.set(name, active)
        yield chance.choice([0.01, 0.02, 0.3])
        # Now and then it stays as it is, so that other moves meet it.
        if chance.random() < 0.95:
            bench.set(name, not active)
    yield chance.choice([0.01, 0.01, 0.05, 0.3, 2, 10])


def mash(seed, moves):
    """Returns how often each (mode, step) was seen running."""
    chance = random.Random(seed)
    bench = Bench(
        "hydro_printer",
        water_m3=0.1,  # so that heating ends, and a leak uncovers the heaters, within a run
        start_temp=chance.choice([29, 33, 34.8]),
        start_fill=chance.choice([1, 1, 1, 0.72]),
        carry_out_m3=1e-4,
    )
    # Chance alone seldom gets far into a manual cycle, so most runs begin at a step of one.
    if bench["level_ok"] and not bench["temp_low"] and chance.random() < 0.8:
        bench.select(chance.choice(["auto", "manual"]))
        bench.press("pb_start")
        operate_until(bench, chance.choice(list(CYCLE)[1:]))
    if chance.random() < 0.2:
        bench.model.tank.leak_m3_s = 1e-4
        bench.fault("tank", "leak")
    seen = Counter()
    for _ in range(moves):
        for seconds in mash_once(bench, chance):
            bench.run(0.01)
            end = bench.time + seconds - 0.015
            bench.run_until(lambda end=end: breaks_a_rule(bench) or bench.time >= end, timeout=seconds)
            assert not breaks_a_rule(bench), f"seed {seed} at {bench.time} s: {running(bench)}"
            # The guard latches a fault whenever it steps in, and no sensor has failed here.
            assert not bench["machine.faulted"], f"seed {seed} at {bench.time} s: {bench['machine.reason']}"
            assert bench.damage == [], f"seed {seed} at {bench.time} s"
            if bench["machine.running"]:
                seen[bench["machine.mode"], bench["machine.step"]] += 1
    return seen


def assert_reached_everything(seen):
    wanted = {(mode, step) for mode in ("auto", "manual") for step in CYCLE} | {("test", "testing")}
    assert wanted - set(seen) == set(), "the campaign is too tame to prove anything about these"


def test_random_use_of_the_panel_does_no_damage_and_breaks_no_interlock():
    assert_reached_everything(sum((mash(seed, 150) for seed in range(30)), Counter()))


@pytest.mark.long
def test_a_long_campaign_of_random_use_does_no_damage_and_breaks_no_interlock():
    assert_reached_everything(sum((mash(seed, 500) for seed in range(1000, 1120)), Counter()))
