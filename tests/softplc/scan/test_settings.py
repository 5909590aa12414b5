"""Settings and recipes: who may change what, to what, and when."""

import pytest

from iec61131 import CompileError
from plc_sim import Bench, RefusedError
from softplc.scan.status import LOCAL
from tests.support.small_plant import write_plant

SETTINGS = """\
  width:   {setting: 6.35, range: [1, 10], unit: mm, label: Width}
  batch:   {setting: 5, range: [1, 99], change: any_time}
  pulley:  {setting: 0.2, change: never}
recipes:
  narrow: {label: Narrow parts, values: {width: 4.76, batch: 20}}
  many:   {values: {width: 6.35, batch: 50}}
emergency_stop:"""


def plant(folder, *edits):
    return write_plant(folder, ("emergency_stop:", SETTINGS), *edits)


@pytest.fixture
def remote(tmp_path):
    bench = Bench(plant(tmp_path))
    bench.set("remote", True)
    return bench


def test_the_program_uses_a_changed_setting(remote):
    assert remote.command("change_setting", "run_on", "7.5s") == ""
    remote.command("start")
    remote.command("stop")
    assert remote.run_until(lambda: not remote["fan"], timeout=10) == pytest.approx(7.5, abs=0.02)


@pytest.mark.parametrize(
    ("name", "value", "says"),
    [
        ("width", "10.5", "Width: 10.5 is outside the range 1 to 10 mm."),
        ("width", "nan", "not a number"),
        ("width", "4,5", "such as 20 or 0.5"),
        ("batch", "2.5", "not a whole number"),
        ("run_on", "5", "not a duration"),
        ("run_on", "61s", "outside the range 0s to 1m"),
        ("pulley", "0.3", "fixed in the plant file"),
        ("motor", "true", "no such setting"),
        ("widht", "5", "Did you mean 'width'?"),
    ],
)
def test_a_wrong_value_is_refused_with_the_reason_and_changes_nothing(remote, name, value, says):
    names = ("width", "batch", "run_on", "pulley", "motor")
    before = [remote[setting] for setting in names]
    assert says in remote.command("change_setting", name, value)
    assert [remote[setting] for setting in names] == before


@pytest.mark.parametrize("then", [[], ["stop"], ["emergency_stop"], ["reset"]])
def test_until_a_cycle_is_over_only_settings_marked_any_time_change(remote, then):
    remote.set("away", True)
    for verb in ("start", *then):
        assert remote.command(verb) == ""
    assert "Width can't change during a cycle" in remote.command("change_setting", "width", "5")
    assert "RESET" in remote["machine.setting_refusal"]
    assert remote.command("change_setting", "batch", "9") == ""

    remote.set("away", False)
    remote.command("reset")
    assert remote["machine.setting_refusal"] == remote.command("change_setting", "width", "5") == ""
    assert (remote["width"], remote["batch"]) == (5, 9)


def test_a_recipe_is_loaded_whole_or_not_at_all_and_is_named_only_while_it_holds(remote):
    remote.command("start")
    assert "Width" in remote.command("load_recipe", "narrow")
    assert (remote["batch"], remote["machine.recipe"]) == (5, "")
    assert remote.command("load_recipe", "many") == "", "its width is the one in use"
    remote.command("reset")
    assert remote.command("load_recipe", "narrow") == ""
    assert (remote["width"], remote["batch"], remote["machine.recipe"]) == (pytest.approx(4.76), 20, "narrow")
    remote.command("change_setting", "batch", "21")
    assert remote["machine.recipe"] == ""
    assert "Did you mean 'narrow'?" in remote.command("load_recipe", "narow")


def test_in_local_only_the_bench_itself_changes_them_and_by_the_same_rules(tmp_path):
    bench = Bench(plant(tmp_path))
    assert bench.command("change_setting", "batch", "9") == bench.command("load_recipe", "many") == LOCAL
    bench.set("run_on", 10)
    bench.load_recipe("narrow")
    assert (bench["run_on"], bench["batch"]) == (10, 20)
    bench.press("pb_start")
    with pytest.raises(RefusedError, match="during a cycle"):
        bench.set("run_on", "3s")


@pytest.mark.parametrize(
    ("old", "new", "code", "says"),
    [
        ("width: 4.76", "width: 47.6", "P006", "outside the range"),
        ("width: 4.76", "widht: 4.76", "P009", "Did you mean 'width'?"),
        ("width: 4.76", "pulley: 1", "P009", "not a setting that may be changed"),
        ("width: 4.76", "motor: true", "P009", "not a setting that may be changed"),
        ("  narrow:", "  narrow parts:", "P008", "can't be a name"),
    ],
)
def test_a_mistake_in_a_recipe_is_reported_on_its_line(tmp_path, old, new, code, says):
    with pytest.raises(CompileError) as caught:
        Bench(plant(tmp_path, (old, new)))
    [found] = caught.value.diagnostics
    assert (found.code, "Narrow parts" in found.file.text.split("\n")[found.line - 1]) == (code, True)
    assert says in found.message + found.hint
