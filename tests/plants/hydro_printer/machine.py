"""The hydro printer, for the tests that every machine gets."""

from tests.support.hydro_printer import HEATERS, hold, operate_until, running
from tests.support.machine import Machine, Walk

# So that heating ends, and a leak uncovers the heaters, within a run of random moves.
SMALL_TANK = {"water_m3": 0.1, "carry_out_m3": 1e-4}


def a_cycle(bench):
    bench.press("pb_start")
    bench.run_until(lambda: bench["machine.step"] == "heating", timeout=1)
    operate_until(bench, "finished")
    bench.run(1)


def a_wait(bench):
    bench.press("pb_start")
    bench.run(1)


def each_job(bench):
    bench.press("pb_start")
    for buttons, seconds in [(["pb_level", "pb_heat"], 1), (["pb_level", "pb_pump"], 1), (["pb_down"], 8)]:
        hold(bench, *buttons)
        bench.run(seconds)
    hold(bench, "pb_up")
    bench.run(1)
    bench.press("pb_reset")
    bench.run_until(lambda: bench["machine.state"] == "idle", timeout=16)


def broken_rules(bench):
    if not (on := running(bench)):
        return []
    rules = {
        "nothing runs without a mode": sum(bench[f"sel_{mode}"] for mode in ("auto", "manual", "test")) != 1
        and not bench["remote"],
        "one inverter input at a time": len(on & {"up", "down_fast", "down_slow"}) > 1,
        "no raising at the top": "up" in on and bench["limit_top"],
        "no lowering at the bottom": on & {"down_fast", "down_slow"} and bench["limit_bottom"],
        "heaters and pump run under water": on & {*HEATERS, "pump"} and not bench["level_min"],
        "no heating at 35 °C": on & HEATERS and bench["temp_high"],
    }
    return [rule for rule, broken in rules.items() if broken]


def leak(bench):
    bench.model.tank.leak_m3_s = 1e-4
    bench.fault("tank", "leak")


def refill(bench):
    bench.clear_fault("tank")
    bench.model.refill()


MACHINE = Machine(
    name="hydro_printer",
    start=("pb_start",),
    stop="pb_stop",
    reset="pb_reset",
    walks=[
        *(
            Walk(mode, operate, SMALL_TANK | parameters)
            for mode in ("auto", "manual")
            for operate, parameters in [
                (a_cycle, {"start_temp": 29}),
                (a_wait, {"start_fill": 0.72}),
                (a_wait, {"start_temp": 38}),
            ]
        ),
        Walk("test", each_job, SMALL_TANK | {"start_temp": 33}),
    ],
    broken_rules=broken_rules,
    jobs=[leak, refill, refill],
)

SABOTAGE = [
    ("actuators.st", "heating := heat_asked AND level_min AND", "heating := heat_asked AND"),
    ("cycle.st", "dwelling.T >= dwell ", "dwelling.T >= dwell - T#100ms "),
]
