from tests.plc_sim.scenarios.filler import run_filler

SOAKING = "press: pb_start, {wait_until: main.soaking.X, within: 6s}"


def test_what_no_scenario_reached_is_listed(tmp_path):
    run = run_filler(tmp_path, {"a": SOAKING, "b": "set: {estop_ok: false}, expect: NOT valve"})
    assert [tally.missed for tally in run.coverage.tallies] == [
        ["main.full"],
        ["main: soaking -> soaking (main.st:5)", "main: soaking -> full (main.st:6)"],
        ["io_lost", "high"],
    ]
    assert run.passed


def test_a_transition_to_its_own_step_counts_and_so_does_one_before_a_reset(tmp_path):
    run = run_filler(tmp_path, {"a": f"{SOAKING}, press: again, press: pb_reset, expect: main.filling.X"})
    assert run.coverage.transitions.missed == ["main: soaking -> full (main.st:6)"]


def test_required_coverage_needs_every_step_and_alarm_but_not_every_transition(tmp_path):
    steps = {"steps_": "press: pb_start, {wait_until: main.full.X, within: 8s}"}
    alarms = {"alarms": "set: {estop_ok: false, level: 90}, wait: 1s, fault: {rack: lost}, expect: NOT valve"}
    verdicts = [
        run_filler(tmp_path / str(number), scenarios, requires_coverage=True).passed
        for number, scenarios in enumerate([steps, alarms, steps | alarms])
    ]
    assert verdicts == [False, False, True]
