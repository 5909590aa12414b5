import os
import re
import shlex
from pathlib import Path

import pytest

from softplc.plant.folder import find_plant
from tests.support.processes import plantloop
from tests.support.small_plant import PLANT, PROGRAM, write_plant

MANUAL = Path(__file__).parents[2] / "docs/tag-lists.md"


def test_the_manuals_example_starts_a_plant_that_passes_check(tmp_path):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S))
    (tmp_path / "io.csv").write_text(blocks["csv"], encoding="cp1252")
    for command in blocks["sh"].splitlines():
        assert plantloop(*shlex.split(command, comments=True)[1:], cwd=tmp_path).returncode == 0
    assert (tmp_path / "mixer/plant.yaml").read_text(encoding="utf-8") == blocks["yaml"]
    (tmp_path / "mixer/main.st").write_text("PROGRAM main\nvalve := level < 2.0;\nEND_PROGRAM\n")
    assert plantloop("check", tmp_path / "mixer").returncode == 0


def test_a_dry_run_shows_what_the_import_then_does(tmp_path):
    plant_file = write_plant(tmp_path) / "plant.yaml"
    (tmp_path / "io.csv").write_text("Tag,Address,Unit,Wire\nload,30003,t,17\ndoor,10021,,18\n")
    changes = "~ load: input rack.input.0 -> rack.input.2; unit kg -> t\n+ door: {input: rack.discrete.20}\n"
    summary = "plant.yaml: 1 added, 1 changed, 0 removed, 21 unchanged."

    done = plantloop("tags", "import", "io.csv", ".", "--dry-run", cwd=tmp_path)
    assert done.stdout == f"{changes}{summary} This was a dry run: nothing was written.\n"
    assert "notice: Columns that are not imported: D (Wire)" in done.stderr
    assert plant_file.read_text() == PLANT

    done = plantloop("tags", "import", "io.csv", ".", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, f"{changes}{summary}\n")
    assert "  door:       {input: rack.discrete.20}\n" in plant_file.read_text()


def test_a_bad_list_is_status_1_and_options_cure_it(tmp_path):
    (tmp_path / "io.csv").write_text("Tag;Kind;Port;Min;Max\na;DO;1\nb;Setting;;0;1.234\n")
    command = ["tags", "import", "io.csv", "new", "--column", "Port=Address"]
    done = plantloop(*command, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "") and not (tmp_path / "new").exists()
    assert re.findall(r"^io.csv, row (\d), column (\w)", done.stderr, re.M) == [("2", "C"), ("3", "E")]

    done = plantloop(*command, "--base", "1", "--decimal", "comma", "--safe-off", cwd=tmp_path)
    assert done.returncode == 1 and "row 3: error: the setting has no value" in done.stderr
    assert done.stderr.endswith("1 error. Nothing was written.\n")


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("import missing.csv p", "missing.csv is not there"),
        ("import io.csv io.csv", "not a plant"),
        ("import io.csv p --sheet IO", "no worksheets"),
        ("import io.csv p --encoding klingon", "not an encoding"),
        ("import io.csv p --column Tag=Nmae", "Did you mean 'Name'?"),
        ("import io.csv p --column KKS=Unit", "has no column 'KKS'"),
        ("import io.csv p --device rack=a:b", "host and port"),
        ("export hydro_printer io.ods", ".csv or .xlsx"),
        ("export hydro_printer io.csv", "--force"),
        ("export hydro_printer missing/io.csv", "missing is not there"),
        ("export hydro_pritner out.csv", "Did you mean 'hydro_printer'?"),
    ],
)
def test_wrong_usage_is_status_2_and_writes_nothing(tmp_path, arguments, says):
    (tmp_path / "io.csv").write_text("Tag,Address\na,10001\n")
    done = plantloop("tags", *arguments.split(), cwd=tmp_path)
    assert done.returncode == 2 and says in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["Tag,Address\na,10001\n"]


@pytest.mark.parametrize("plant", ["hydro_printer", find_plant("hydro_printer")], ids=["name", "folder"])
def test_a_bundled_plant_can_be_compared_with_a_list_but_not_changed(tmp_path, plant):
    # The list is the plant's own, so that nothing would be harmed if the refusal failed.
    assert plantloop("tags", "export", plant, "io.xlsx", cwd=tmp_path).returncode == 0
    assert (
        "0 added, 0 changed"
        in plantloop("tags", "import", "io.xlsx", plant, "--dry-run", cwd=tmp_path).stdout
    )
    done = plantloop("tags", "import", "io.xlsx", plant, cwd=tmp_path)
    assert done.returncode == 2 and "bundled" in done.stderr


def test_a_plant_file_with_a_duplicate_key_is_not_touched(tmp_path):
    write_plant(tmp_path, ("  jam: ", "  horn: {memory: BOOL}\n  jam: "))
    (tmp_path / "io.csv").write_text("Tag,Address\na,10031\n")
    done = plantloop("tags", "import", "io.csv", ".", cwd=tmp_path)
    assert done.returncode == 1 and "P002: 'horn' is given twice" in done.stderr


def test_tags_called_on_and_no_work_in_a_plant_that_windows_saved(tmp_path):
    plant = PLANT.replace("  jam: ", "  on: {memory: BOOL}\n  no: {setting: yes, label: Öl}\n  jam: ")
    program = PROGRAM.replace("CASE mistake", "on := no; (* Öl *)\nCASE mistake")
    (tmp_path / "plant.yaml").write_text(plant, encoding="utf-16", newline="\r\n")
    (tmp_path / "main.st").write_text(program, encoding="cp1252", newline="\r\n")
    assert plantloop("check", tmp_path).returncode == 0
    plantloop("tags", "export", tmp_path, tmp_path / "io.csv")
    assert "\non,Memory,,,BOOL," in (text := (tmp_path / "io.csv").read_text(encoding="utf-8"))
    assert "\nno,Setting,,,BOOL,Öl," in text


def test_a_terminal_that_lacks_a_character_shows_its_code(tmp_path):
    (tmp_path / "io.csv").write_text("Tag,Address,Unit\na,30001,°C\n", encoding="utf-8")
    done = plantloop(
        "tags", "import", "io.csv", "p", cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 0 and r"unit: \xb0C" in done.stdout
