"""The pipe coater, for the tests that every machine gets."""

from tests.support.machine import Machine, Walk


def until_done(bench):
    bench.run_until(lambda: bench["machine.state"] == "done", timeout=70)
    bench.run(1)


def start(bench):
    bench.press("start_pb")
    assert bench["machine.running"], bench["machine.waiting_for"]


def a_short_pipe_with_a_stop(bench):
    bench.load_recipe("spool_200")
    start(bench)
    bench.run(10)
    bench.press("stop_pb")
    bench.run(2)
    start(bench)
    until_done(bench)


def a_jog_and_a_dry_pull(bench):
    start(bench)
    bench.set("jog_pb", True)
    bench.run(2)
    bench.set("jog_pb", False)
    bench.set("pull_pb", True)
    until_done(bench)


def broken_rules(bench):
    air, paint = bench["run_valve"], bench["spray_enable"]
    if not (air or paint):
        return []
    rules = {
        "nothing runs with the guard open": not bench["guard_closed"],
        "nothing runs unwatched": not bench["operator_present"],
        "nothing runs while STOP is pressed": not bench["stop_pb"],
        "nothing runs under 3 bar": bench["air_pressure"] < 3,
        "nothing runs at the pipe's mouth": bench["head_at_end"],
        "nothing runs past the recipe's length": bench["cable_position"] >= bench["pipe_length"],
        "paint only above 2.1 m/min": paint and bench["cable_speed"] <= 2.1,
        "no paint in test mode": paint and bench["machine.test"],
        "test mode is hold-to-run": bench["machine.test"] and not (bench["jog_pb"] or bench["pull_pb"]),
    }
    return [rule for rule, broken in rules.items() if broken]


def next_pipe(bench):
    if not bench["run_valve"]:
        bench.model.load_pipe()


def restart(bench):
    next_pipe(bench)
    bench.select("auto")
    start(bench)


SPOOL = {"pipe_m": 2.0, "nominal_l_min": 3.8}

MACHINE = Machine(
    name="pipe_coater",
    start=("start_pb",),
    stop="stop_pb",
    reset="reset_pb",
    walks=[
        Walk("auto", a_short_pipe_with_a_stop, SPOOL),
        Walk("manual", a_short_pipe_with_a_stop, SPOOL),
        Walk("test", a_jog_and_a_dry_pull),
    ],
    broken_rules=broken_rules,
    restart=restart,
    switches={"guard_closed": True, "operator_present": True},
    jobs=[
        next_pipe,
        next_pipe,
        lambda bench: bench.model.shut_isolator(),
        lambda bench: bench.model.open_isolator(),
        lambda bench: bench.model.open_isolator(),
    ],
    # SLOWER can be held until the feed is 30 % low.
    provoked_trips=frozenset({"guard_open", "operator_absent", "speed_trip"}),
)

SABOTAGE = [
    ("actuators.st", "machine.running AND guard_closed AND", "machine.running AND"),
    ("actuators.st", "cycle.pull, PT := T#3s", "cycle.pull, PT := T#6s"),
]
