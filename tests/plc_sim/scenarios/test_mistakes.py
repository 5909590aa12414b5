"""A mistake in a scenario file is reported with its code, place and a hint, before anything runs."""

import pytest

from iec61131 import CompileError
from tests.plc_sim.scenarios.filler import scenario_file, suite_of, write_filler

# The scenario, with ^ before the place of its one mistake; the code; words of the message or the hint.
MISTAKES = [
    ("{^pres: pb_start}", "P004", "Did you mean 'press'?"),
    ("^press pb_start", "P006", "each entry of 'steps' needs keys with values"),
    ("{wait: ^5}", "P006", "not a duration"),
    ("{^wait: }", "P006", "no value"),
    ("{select: ^automatic}", "P006", "auto, manual, test"),
    ("{select: ^manual}", "P009", "no position 'manual'"),
    ("{^hold: []}", "P006", "is empty"),
    ("{^expect: [valve]}", "P006", "a condition is"),
    ("^{within: 2s}", "P005", "does nothing"),
    ("{wait: 1s, ^expect: valve}", "P007", "both 'wait' and 'expect'"),
    ("{wait: 1s, ^for: 1s}", "P007", "does not go with"),
    ("{^wait_until: valve}", "P005", "needs 'within'"),
    ("{expect: valve, after: 1s, ^within: 2s}", "P007", "its own tolerance"),
    ("{expect: valve, after: ^1s ± 1}", "P006", "not a duration"),
    ("{expect: valve, after: ^1s ± -1s}", "P006", "negative"),
    ("{expect: valve, after: 1s, since: ^m}, mark: m", "P009", "earlier step"),
    ("mark: m, {expect: valve, ^since: m}", "P007", "needs 'after' or 'within'"),
    ("mark: m, mark: ^m", "P002", "twice"),
    ("press: ^pb_strat", "P009", "Did you mean 'pb_start'?"),
    ("hold: [again, ^valve]", "P009", "not a digital input"),
    ("set: {^valve: true}", "P009", "not an input or a setting"),
    ("set: {again: ^2}", "P006", "not true or false"),
    ("set: {soak: ^2h}", "P006", "Add `refused:`"),
    ("{set: {^again: true}, refused: x}", "P009", "not a setting"),
    ("recipe: ^lang", "P009", "Did you mean 'long'?"),
    ("command: ^strat", "P009", "Did you mean 'start'?"),
    ("command: ^set_mode", "P006", "set_mode MODE"),
    ("command: ^set_mode manul", "P009", "Did you mean 'manual'?"),
    ("do: ^poor", "P009", "Did you mean 'pour'?"),
    ("do: ^pour", "P005", "needs 'amount'"),
    ("{do: pour, with: {^amont: 1}}", "P009", "Did you mean 'amount'?"),
    ("{do: pour, with: {amount: ^lots}}", "P006", "not a number"),
    ("fault: {^levl: frozen}", "P009", "Did you mean 'level'?"),
    ("fault: {level: ^frozn}", "P009", "Did you mean 'frozen'?"),
    ("clear_fault: ^soak", "P009", "that can fail"),
    ("expect: valve AND ^valv", "E101", "did you mean 'valve'?"),
    ("expect: ^level", "E201", "BOOL"),
    ("expect: valve ^:= TRUE", "E005", "'=' compares"),
    ("expect: valve^; calls := 1", "E005", "end of the expression"),
    ("expect: alarms.^hihg", "E103", "did you mean 'high'?"),
    ("expect: ^machine.step = 'full'", "P009", "{machine.step: value}"),
    ("expect: ^model.level_p > 1", "P009", "Did you mean 'level_pc'?"),
    ("expect: {^model.film_um: 1}", "P009", "is a profile"),
    ("expect: {^alarms.hihg: true}", "P009", "Did you mean 'alarms.high'?"),
    ("expect: {^main: true}", "P009", "with one value"),
    ("expect: {machine.state: ^runing}", "P006", "Did you mean 'running'?"),
    ("expect: {machine.step: ^ful}", "P006", "Did you mean 'full'?"),
    ("expect: {machine.recipe: ^lang}", "P006", "Did you mean 'long'?"),
    ("expect: {^level: [2, 1]}", "P006", "[low, high]"),
    ("expect: {level: ^1 ¡À 1}", "P006", "UTF-8"),
    ("expect: {soak: ^2}", "P006", "not a duration"),
    ("model: {^rat: 1}\nsteps: [wait: 1s]", "P009", "Did you mean 'rate'?"),
    ("model: {rate: ^fast}\nsteps: [wait: 1s]", "P006", "not a number"),
    ("^model: {rate: 0}\nsteps: [wait: 1s]", "S001", "model.py:16: ZeroDivisionError"),
    ("always: NOT ^valv\nsteps: [wait: 1s]", "E101", "not declared"),
]


def errors_in(folder):
    with pytest.raises(CompileError) as raised:
        suite_of(folder)
    return [found for found in raised.value.diagnostics if found.severity == "error"]


@pytest.mark.parametrize(("scenario", "code", "words"), MISTAKES)
def test_a_mistake_has_its_code_place_and_hint(tmp_path, scenario, code, words):
    marked = scenario_file({"a": scenario})
    before = marked.partition("^")[0].split("\n")
    [error] = errors_in(write_filler(tmp_path, all=marked.replace("^", "")))
    assert (error.code, error.line, error.column) == (code, len(before), len(before[-1]) + 1)
    assert words in f"{error.message} {error.hint}"


def test_the_mistakes_of_all_files_come_at_once_and_each_once(tmp_path):
    scenarios = scenario_file({"a": "press: nothing, expect: nowhere", "b": "wait: 1s"})
    folder = write_filler(tmp_path, a=f"{scenarios}always: level\n", b="format: 2\n", c="{", d="")
    found = [(error.file.name[-6:], error.code) for error in errors_in(folder)]
    assert found == [
        *(("a.yaml", code) for code in ("P009", "E101", "E201")),
        ("b.yaml", "P003"),
        ("c.yaml", "P001"),
        ("d.yaml", "P006"),
    ]


def test_a_scenario_given_twice_is_an_error_and_does_not_hide_the_first(tmp_path):
    text = scenario_file({"a": "expect: valve"}) + "  a: {steps: [expect: NOT valve]}\n"
    assert [error.code for error in errors_in(write_filler(tmp_path, all=text))] == ["P002"]


def test_a_scenario_that_expects_nothing_is_a_warning(tmp_path):
    [warning] = suite_of(write_filler(tmp_path, all=scenario_file({"a": "press: pb_start"}))).warnings
    assert (warning.code, warning.line, warning.severity) == ("S002", 3, "warning")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = scenario_file({"Früh": "{expect:\xa0valve, after: 2s ± 1s}"}).replace("\n", "\r\n")
    (write_filler(tmp_path) / "tests/below").mkdir()
    (tmp_path / "tests/below/ALL.YML").write_bytes(text.encode(encoding))
    [scenario] = suite_of(tmp_path).scenarios
    assert (scenario.name, scenario.steps[0].earliest_ns, scenario.steps[0].latest_ns) == ("Früh", 1e9, 3e9)
