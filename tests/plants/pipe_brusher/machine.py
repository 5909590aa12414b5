"""The pipe brusher, for the tests that every machine gets."""

from tests.support.machine import Machine, Walk

SABOTAGE = [
    ("actuators.st", "lock_asked AND may_adjust", "lock_asked AND may_run"),
    ("actuators.st", "PT := T#10s", "PT := T#12s"),
]

# The shortest slip areas that the settings allow, at their highest speeds.
QUICK = {"pin_slip_length": 0.3, "box_slip_length": 0.3, "feed_speed": 40, "travel_speed": 200}


def hold(bench, *buttons):
    for button in MACHINE.hold_buttons:
        bench.set(button, button in buttons)


def a_cycle(bench):
    for name, value in QUICK.items():
        bench.set(name, value)
    bench.press("start_pb")
    bench.run_until(lambda: bench["lamp_done"], timeout=300)
    bench.run(1)


def brushing_up_to_a_shoulder(bench):
    bench.press("start_pb")
    hold(bench, "brush_pb", "jog_rev")
    bench.run_until(lambda: bench["feed_rev"], timeout=3)
    hold(bench, "brush_pb", "jog_fwd")
    bench.run(1)
    hold(bench, "jog_rev")
    bench.run_until(lambda: bench["carriage_position"] < 0.58, timeout=15)
    hold(bench, "jog_fwd")
    bench.run(0.2)
    bench.press("stop_pb")
    bench.run(3)
    bench.press("reset_pb")
    bench.run_until(lambda: bench["machine.state"] == "idle", timeout=15)


def each_test(bench):
    bench.press("start_pb")
    for button, seconds in [("brush_pb", 2), ("open_pb", 12), ("jog_fwd", 1), ("jog_rev", 1)]:
        hold(bench, button)
        bench.run(seconds)


def restart(bench):
    bench.press("start_pb")
    hold(bench, *([] if bench["machine.auto"] else ["open_pb"]))
    bench.run_until(lambda: bench["brush_open_cmd"], timeout=10)


def broken_rules(bench):
    if not (on := MACHINE.driven(bench)):
        return []
    model = bench.model
    rpm = model.grinder.speed.value * 9.549
    powered, adjusting = on & {"power_enable", "brush_motor_run"}, on & {"spindle_lock", "brush_open_cmd"}
    rules = {
        "nothing runs with the guard open": not bench["guard_closed"],
        "lock and open only when isolated and at rest": adjusting
        and (powered or model.connected or rpm >= 10),
        "power only with the key out and the lock released": powered
        and (bench["lock_engaged"] or not bench["key_removed"]),
        "outside test, brush only a clamped pipe": powered
        and not (bench["machine.test"] or bench["pipe_present"]),
        "the carriage moves with the brushes open, or above 1460 rpm": on & {"feed_fwd", "feed_rev"}
        and not (bench["brushes_open"] or bench["ring_speed"] > 1460),
        "one direction at a time": on >= {"feed_fwd", "feed_rev"},
    }
    return [rule for rule, broken in rules.items() if broken]


def change_the_pipe(bench):
    if bench.model.head_is_home:
        if bench.model.pipe_loaded:
            bench.model.unload_pipe()
        else:
            bench.model.load_pipe(length_m=8.2, body_in=4.5)


MACHINE = Machine(
    name="pipe_brusher",
    start=("start_pb",),
    stop="stop_pb",
    reset="reset_pb",
    walks=[
        Walk("auto", a_cycle),
        Walk("manual", brushing_up_to_a_shoulder, {"start_position_m": 0.63}),
        Walk("test", each_test),
    ],
    broken_rules=broken_rules,
    restart=restart,
    switches={"guard_closed": True},
    jobs=[change_the_pipe],
    # The last two come from a pipe that is not the recipe's.
    provoked_trips=frozenset({"guard_open", "wrong_diameter", "diameter_refused"}),
)
