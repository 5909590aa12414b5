"""The sandblaster, for the tests that every machine gets."""

from tests.support.machine import Machine, Walk


def switch_on(bench):
    bench.set("system_on", False)
    bench.run(0.05)
    bench.set("system_on", True)
    bench.run(0.1)


def switch_off(bench):
    bench.set("system_on", False)
    bench.run(1)


def hold(bench, seconds, *names):
    for name in names:
        bench.set(name, True)
    bench.run(seconds)
    for name in names:
        bench.set(name, False)
    bench.run(0.1)


def a_fill_and_blasting(bench):
    switch_on(bench)
    bench.set("cabinet_slide_open", True)
    bench.run_until(lambda: bench["level_high_covered"], timeout=25)
    hold(bench, 20, "gun_slide_open", "gun_trigger")
    hold(bench, 1, "sieve_pb")
    switch_off(bench)


def a_cold_start(bench):
    switch_on(bench)
    bench.run_until(lambda: bench["elevator_run"], timeout=10)
    bench.run(1)


def a_fill_from_an_empty_feed_hopper(bench):
    switch_on(bench)
    bench.set("cabinet_slide_open", True)
    bench.run(47)


def each_drive(bench):
    switch_on(bench)
    hold(bench, 1, "compressor_pb")
    hold(bench, 1, "elevator_pb")
    hold(bench, 20, "elevator_pb", "gate_pb")
    hold(bench, 1, "fan_pb")
    hold(bench, 4, "wheel_pb")
    hold(bench, 1, "gun_slide_open", "gun_trigger")
    hold(bench, 1, "sieve_pb")
    switch_off(bench)


def an_empty_run(bench):
    switch_on(bench)
    hold(bench, 61, "elevator_pb")


def restart(bench):
    bench.select("manual")
    switch_on(bench)
    bench.set("fan_pb", True)
    bench.run(0.1)


def broken_rules(bench):
    elevator, gate, wheel, gun = (
        bench[name] for name in ("elevator_run", "gate_open_cmd", "wheel_run", "gun_air_cmd")
    )
    if not (elevator or gate or wheel or gun or bench["compressor_run"] or bench["sieve_run"]):
        return []
    rules = {
        "only the fan runs while it is switched off": not (bench["system_on"] or bench["remote"]),
        "the gate opens only with the elevator running": gate and not elevator,
        "in automatic, elevator and gate act together": bench["machine.auto"] and elevator != gate,
        "the gate stays shut in test mode": gate and bench["machine.test"],
        "the gate needs 4 bar": gate and bench["air_pressure_bar"] < 4,
        "a fill ends within 8 kg of the high paddle": elevator and bench["upper_mass_kg"] > 203.9 + 8,
        "the wheel needs a closed door": wheel and not bench["door_closed"],
        "blasting needs extraction": (wheel or gun)
        and not (bench["fan_run"] and bench["cyclone_dp_pa"] > 865),
        "the gun needs 5.5 bar and its trigger": gun
        and not (bench["air_pressure_bar"] >= 5.5 and bench["gun_trigger"]),
        "the compressor stops at 8 bar": bench["compressor_run"] and bench["air_pressure_bar"] > 8,
    }
    return [rule for rule, broken in rules.items() if broken]


MACHINE = Machine(
    name="sandblaster",
    start=("system_on",),
    stop="stop_pb",
    reset="reset_pb",
    walks=[
        Walk("auto", a_fill_and_blasting),
        Walk("auto", a_cold_start, {"start_air_bar": 3.7}),
        Walk("auto", a_fill_from_an_empty_feed_hopper, {"start_feed_kg": 60}),
        Walk("manual", each_drive, {"start_air_bar": 6}),
        Walk("test", an_empty_run),
    ],
    broken_rules=broken_rules,
    restart=restart,
    switches={"door_closed": True, "cabinet_slide_open": False, "gun_slide_open": True, "gun_trigger": False},
    # A random press mostly leaves the main switch off again, so switching on is a job as well.
    jobs=[
        switch_on,
        lambda bench: bench.model.load_feed(),
        lambda bench: bench.model.load_sieve(),
        lambda bench: bench.model.return_grit(),
    ],
)

SABOTAGE = [
    ("blasting.st", "(wheel_barred OR NOT door_closed)", "wheel_barred"),
    ("fill.st", "TRIP_DELAY : TIME := T#2s", "TRIP_DELAY : TIME := T#3s"),
]
