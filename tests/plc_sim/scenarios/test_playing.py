"""What each step does, and when a scenario passes and fails. All are compiled together, once."""

import itertools

import pytest

from tests.plc_sim.scenarios.filler import run_filler

SOAKING = "press: pb_start, {wait_until: main.soaking.X, within: 6s}"
LID = "press: pb_start, set: {lid_open: true}"

PASSING = {
    "a check sees the move before it": "hold: pb_start, expect: valve",
    "a check sees a fault": "fault: {rack: lost}, expect: alarms.io_lost",
    "a check sees a job": "{do: pour, with: {amount: 90}}, expect: {level: 90, alarms.high: true}",
    "a fault cleared at once is seen": "fault: {rack: lost}, clear_fault: rack, expect: machine.faulted",
    "a closed button opens": "press: pb_start, press: stop_ok, expect: {machine.state: held, stop_ok: on}",
    "buttons go together": "always: pb_start = again\nsteps: [press: [pb_start, again], expect: valve]",
    "release lets go": "hold: [again], expect: again, release: again, expect: NOT again",
    "within includes its limit": f"{SOAKING}, {{expect: main.full.X, within: 2s}}",
    "after is exact": f"{SOAKING}, {{expect: main.full.X, after: 2s ± 0s}}",
    "after allows one scan": f"{SOAKING}, {{expect: main.full.X, after: 2.01s}}",
    "after takes a percentage": f"{SOAKING}, {{expect: main.full.X, after: 2.1s +- 5%}}",
    "after takes limits": f"{SOAKING}, {{expect: main.full.X, after: [2s, 3s]}}",
    "since counts from a mark": f"{SOAKING}, mark: m, wait: 1s, {{expect: main.full.X, after: 2s, since: m}}",
    "since looks back": f"{SOAKING}, mark: m, wait: 9s, {{expect: main.full.X, after: 2s, since: m}}",
    "for ends at its limit": f"{SOAKING}, {{expect: main.soaking.X, for: 1.99s}}",
    "for begins when within is met": "press: pb_start, {expect: main.soaking.X, within: 6s, for: 1.99s}",
    "one scan is enough to be seen": f"{SOAKING}, {{expect: blip, after: 1s ± 0s}}",
    "a setting changes the program": f"set: {{soak: 3s}}, {SOAKING}, {{expect: main.full.X, after: 3s}}",
    "a recipe changes it too": "recipe: long, expect: {soak: 4s, machine.recipe: long}",
    "a refusal can be expected": "press: pb_start, {recipe: long, refused: DURING a cycle}",
    "a value out of range is refused": "{set: {soak: 2h}, refused: outside the range}",
    "a command works in Remote": "set: {remote: true}, command: change_setting soak 5s, expect: soak = T#5s",
    "a REAL equals its decimal": "expect: {share: 0.1}",
    "limits include their ends": "expect: {share: [0.1, 0.2], divisor: [-1, 0], soak: 1s ± 1s}",
    "status is text": "press: pb_start, expect: {machine.waiting_for: the tank to fill, machine.reason: ''}",
    "text can be matched in part": "press: pb_start, expect: {machine.waiting_for: {contains: tank}}",
    "status is followed": f"{SOAKING}, {{expect: {{machine.step_time: 1s}}, after: 1s}}",
    "the model is followed": "hold: pb_start, {expect: model.level_pc > 19.95, after: 2s}",
    "the clock is followed": "wait: 1s, {expect: TIME() >= T#3s, after: 2s}",
    "a timer is followed": f"{SOAKING}, {{expect: main.soaking.T >= T#500ms, after: 0.5s ± 0s}}",
    "parameters have the model's types": "model: {rate: 20, lined: yes, make: 1.10}\n"
    "steps: [expect: model.lined AND model.make_letters = 4, hold: pb_start, "
    "{expect: NOT valve, after: 2.5s ± 20ms}]",
    "a condition changes nothing": "always: meddle()\nsteps: [wait: 1s, expect: {calls: 0}]",
    "the model is left alone": "always: level < 99.0\nsteps: [wait: 20s, expect: {model.reports: 1}]",
    "damage can be expected": "fault: {valve: stuck_on}, {expect_damage: overflowed, within: 11s}, wait: 1s",
    "the guard can be expected": f"{LID}, wait: 1s, expect: alarms.interlock_lid, wait: 1s",
}

# The steps, then the failure's summary, step and what was seen.
FAILING = {
    "now": ("expect: valve OR lid_open", "does not hold", 1, "valve = FALSE, lid_open = FALSE"),
    "mapping": ("expect: {valve: false, level: 1 ± 0.99}", "does not hold", 1, "level = 0 %"),
    "text in part": ("expect: {machine.waiting_for: STA}", "does not hold", 1, "waiting_for = 'START'"),
    "other step": ("expect: {machine.step: full}", "does not hold", 1, "machine.step = filling"),
    "late": (f"{SOAKING}, {{expect: main.full.X, within: 1.999s}}", "in time", 3, "not after 1.99 s"),
    "late for after": (f"{SOAKING}, {{expect: main.full.X, after: 1.98s}}", "in time", 3, "not after 1.99 s"),
    "early": (f"{SOAKING}, {{expect: main.full.X, after: 2.02s}}", "too early", 3, "true after 2 s"),
    "true already": ("{expect: NOT valve, after: 1s}", "too early", 1, "true after 0 s"),
    "early since": (
        f"{SOAKING}, mark: m, wait: 5s, {{expect: main.full.X, after: 5s, since: m}}",
        "too early",
        5,
        "true after 2 s since m",
    ),
    "late since": (
        f"{SOAKING}, mark: m, wait: 5s, {{expect: main.full.X, within: 1s, since: m}}",
        "too late",
        5,
        "true after 2 s since m",
    ),
    "last scan of for": (f"{SOAKING}, {{expect: main.soaking.X, for: 2s}}", "did not last", 3, "after 2 s"),
    "one scan of for": (f"{SOAKING}, {{expect: NOT blip, for: 2s}}", "did not last", 3, "after 1 s"),
    "one scan of always": (
        "always: NOT blip\nsteps: [press: pb_start, wait: 9s]",
        "always",
        2,
        "blip = TRUE",
    ),
    "always at the start": ("always: valve\nsteps: [press: pb_start]", "always", 0, "valve = FALSE"),
    "always at the end": ("always: {again: false}\nsteps: [hold: again]", "always", 1, "again = TRUE"),
    "always of the model": (
        "always: model.level_pc < 0.95\nsteps: [press: pb_start]",
        "always",
        1,
        "model.level_pc = 1",
    ),
    "refused": ("command: start, expect: valve", "it was refused", 1, "Local"),
    "not refused": ("{recipe: long, refused: cycle}", "not refused", 1, "accepted"),
    "other reason": ("{command: start, refused: cycle}", "another reason", 1, "Local"),
    "damage": ("fault: {valve: stuck_on}, wait: 20s, expect: TRUE", "harm", 2, "tank overflowed"),
    "other damage": (
        "fault: {valve: stuck_on}, wait: 20s, expect_damage: leak",
        "harm",
        2,
        "tank overflowed",
    ),
    "no damage": ("{expect_damage: overflowed, within: 1s}", "not done", 1, "no damage"),
    "guard": (f"{LID}, wait: 1s, expect: NOT valve", "guard", 3, "no filling with the lid open"),
    "guard at the end": (f"expect: NOT alarms.interlock_lid, {LID}", "guard", 3, "lid open"),
    "guard that was reset": (
        f"{LID}, wait: 1s, press: pb_reset, expect: NOT alarms.interlock_lid",
        "guard",
        3,
        "lid open",
    ),
    "guard for the second time": (
        f"{LID}, expect: alarms.interlock_lid, press: pb_reset, press: pb_start",
        "guard",
        5,
        "lid open",
    ),
    "condition faults": ("expect: 1 / divisor = 0", "worked out", 1, "F002"),
    "model raises": (
        "model: {bursts_at: 1}\nsteps: [press: pb_start, expect: valve]",
        "model failed",
        1,
        "model.py:27: RuntimeError: burst",
    ),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    scenarios = PASSING | {name: row[0] for name, row in FAILING.items()}
    run = run_filler(tmp_path_factory.mktemp("filler"), scenarios)
    return {result.scenario.name: result for result in run.results}


@pytest.mark.parametrize("name", PASSING)
def test_passes(results, name):
    result = results[name]
    assert result.verdict == "passed", result.failure.render()
    assert len(result.steps) == len(result.scenario.steps)


@pytest.mark.parametrize("name", FAILING)
def test_fails(results, name):
    _, summary, step_number, seen = FAILING[name]
    failure = results[name].failure
    assert results[name].verdict == "failed"
    assert summary in failure.summary and failure.step_number == step_number and seen in failure.seen


def test_damage_fails_a_scenario_in_the_scan_that_does_it(results):
    assert results["damage"].failure.time_ns == pytest.approx(10e9, abs=10e6)


def test_a_broken_interlock_shows_the_changes_of_its_tags(results):
    changes = "\n".join(results["guard"].failure.changes)
    assert "0.21 s  lid_open: FALSE -> TRUE" in changes and "0.01 s  valve: FALSE -> TRUE" in changes


def test_a_number_shows_its_last_changes_to_the_scan(tmp_path):
    [result] = run_filler(tmp_path, {"a": "hold: pb_start, {expect: level < 29.95, for: 9s}"}).results
    # The scan that ends at 3.01 s reads the level of 3 s.
    assert result.failure.changes[-2:] == ("   3 s  level: 29.8 % -> 29.9 %", "3.01 s  level: 29.9 % -> 30 %")


def test_a_long_step_keeps_few_samples_that_span_it(tmp_path):
    [result] = run_filler(tmp_path, {"a": "press: pb_start, {expect: NOT lid_open, for: 10min}"}).results
    times = [time_ns / 1e9 for time_ns, _ in result.trace.samples("level")]
    assert len(times) < 160 and (times[0], times[-1]) == (0, 600.2)
    assert max(later - earlier for earlier, later in itertools.pairwise(times)) < 600 / 50


def test_no_time_is_made_up_for_a_change_of_the_model_that_no_condition_watched(tmp_path):
    steps = "expect: model.level_pc = 0, press: pb_start, wait: 9s, expect: model.level_pc = 0"
    [result] = run_filler(tmp_path, {"a": steps}).results
    assert result.failure.step_number == 4
    assert [change for change in result.failure.changes if "model." in change] == []
