"""Brings a hydro printer on the Bench to a given step, as an operator would."""

from plc_sim import Bench

SCAN_S = 0.01
HEATERS = {"heater_1", "heater_2", "heater_3"}
ACTUATORS = (*sorted(HEATERS), "pump", "down_fast", "down_slow", "up")
HOLD_BUTTONS = ("pb_heat", "pb_down", "pb_up", "pb_pump", "pb_level")

# The sheet's sequence: what runs in each step, and the button that manual mode needs for it.
CYCLE = {
    "heating": (HEATERS, "pb_heat"),
    "lower_fast": ({"down_fast"}, "pb_down"),
    "lower_slow": ({"down_slow"}, "pb_down"),
    "dwelling": (set(), None),
    "raising": ({"up"}, "pb_up"),
    "filtering": ({"pump"}, "pb_pump"),
}


def running(bench):
    """The actuators that are on."""
    return {name for name in ACTUATORS if bench[name]}


def hold(bench, *buttons):
    """Holds these buttons and no other, and lets a scan see it."""
    for button in HOLD_BUTTONS:
        bench.set(button, button in buttons)
    bench.run(SCAN_S)


def started(mode="auto", **parameters):
    bench = Bench("hydro_printer", **{"start_temp": 33, **parameters})
    bench.select(mode)
    bench.press("pb_start")
    return bench


def operate_until(bench, step):
    """Runs a started cycle up to the beginning of a step. In manual, each step's button is held."""
    while (now := bench["machine.step"]) != step:
        if bench["machine.manual"]:
            hold(bench, CYCLE[now][1])
        if now == "heating" and bench["machine.manual"]:
            bench.run_until(lambda: not bench["temp_low"], timeout=8000)
            hold(bench)
        bench.run_until(lambda left=f"cycle.{now}.X": not bench[left], timeout=8000)
    if bench["machine.manual"] and step in CYCLE:
        hold(bench, CYCLE[step][1])


def in_step(mode, step, **parameters):
    """A bench that is one second into a step of the cycle."""
    bench = started(mode, **{"start_temp": 29.5 if step == "heating" else 33, **parameters})
    operate_until(bench, step)
    bench.run(1)
    assert running(bench) == CYCLE[step][0]
    return bench


def stays_off(bench, seconds):
    """No actuator comes on in any scan of that time, and the arm stands still once it has run out."""
    bench.run_until(lambda: running(bench) or bench.model.lift.speed_m_s == 0, timeout=0.2)
    depth_m, end = bench.model.lift.position_m, bench.time + seconds
    bench.run_until(lambda: running(bench) or bench.time >= end, timeout=seconds + 1)
    return not running(bench) and bench.model.lift.position_m == depth_m
