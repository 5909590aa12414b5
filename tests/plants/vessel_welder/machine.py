"""The vessel welder, for the tests that every machine gets."""

from tests.support.machine import Machine, Walk


def start(bench):
    bench.press("start_long_pb" if bench["seam_long"] else "start_girth_pb")


def a_seam(bench):
    """A short one, stopped once on the way."""
    if bench.model.engaged == "long":
        bench.press("select_long")
    bench.set("seam_length_mm", 60)
    bench.set("girth_rpm", 3)
    start(bench)
    bench.run(3)
    bench.command("stop")
    bench.run(6)
    start(bench)
    bench.run_until(lambda: bench["machine.state"] == "done", timeout=90)
    bench.run(1)


def each_jog(bench):
    start(bench)
    for button, seconds in [("forward_pb", 3), ("back_pb", 1), ("purge_pb", 1), ("home_pb", 2)]:
        bench.set(button, True)
        bench.run(seconds)
        bench.set(button, False)
        bench.run(0.1)
    bench.press("reset_pb")


def restart(bench):
    bench.select("auto")
    set_up_for_the_selected_seam(bench)
    start(bench)


def broken_rules(bench):
    arc, motor = bench["arc_enable"], bench["motor_enable"]
    if not (arc or motor):
        return []
    on_screw, clockwise = bench["belt_in_long"], bench["motor_dir_cw"]
    in_seam = not bench["machine.manual"]
    rules = {
        "the guard is closed": not bench["guard_closed"],
        "the lever engages one belt": on_screw == bench["belt_in_girth"],
        "the lever agrees with the seam": in_seam and on_screw != bench["seam_long"],
        "a vessel is held down": in_seam and not (bench["vessel_present"] and bench["holddown_closed"]),
        "girth is clockwise, longitudinal anticlockwise": in_seam and motor and clockwise == on_screw,
        "manual and test have no arc": arc and not bench["machine.auto"],
        "an arc has gas and wire": arc and not (bench["gas_valve"] and bench["gas_ok"] and bench["wire_ok"]),
        "a welding seam travels only with the arc": motor and bench["machine.auto"] and not arc,
        "no travel past home": motor and on_screw and clockwise and bench["carriage_home"],
        "no travel past the end": motor and on_screw and not clockwise and bench["carriage_end"],
    }
    return [rule for rule, broken in rules.items() if broken]


def set_up_for_the_selected_seam(bench):
    bench.model.shift_lever("long" if bench["seam_long"] else "girth")
    if not bench["machine.running"]:
        bench.model.load_vessel(bench["diameter_mm"])
        bench.model.wind_carriage_home()
    bench.run(0.02)


def shift_the_lever(bench):
    model = bench.model
    model.shift_lever({"girth": "long", "long": "between", "between": "girth"}[model.engaged])
    bench.run(0.02)


MACHINE = Machine(
    name="vessel_welder",
    start=("start_girth_pb", "start_long_pb"),
    stop="stop_pb",
    reset="reset_pb",
    walks=[
        *(
            Walk(mode, operate, {"lever": lever})
            for mode, operate in [("auto", a_seam), ("test", a_seam), ("manual", each_jog)]
            for lever in ("long", "girth")
        ),
        Walk("manual", each_jog, {"lever": "long", "start_carriage_mm": 640}),
    ],
    broken_rules=broken_rules,
    restart=restart,
    switches={"select_long": False, "guard_closed": True, "holddown_closed": True},
    jobs=[set_up_for_the_selected_seam, set_up_for_the_selected_seam, shift_the_lever],
    # The travel's two come from a recipe for the other vessel, or a carriage wound home under a stopped seam.
    provoked_trips=frozenset(
        {"guard_opened", "vessel_loose", "lever_moved", "travel_behind", "travel_ahead"}
    ),
)

SABOTAGE = [
    ("actuators.st", "carriage_home OR sensing.past_home", "sensing.past_home"),
    ("actuators.st", "LOSS_TIME := T#500ms", "LOSS_TIME := T#1s"),
]
