import os
import pty
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from junitparser import JUnitXml

from softplc.plant.folder import find_plant
from tests.plc_sim.scenarios.filler import scenario_file, write_filler
from tests.support.processes import PLANTLOOP, plantloop

GOOD = scenario_file({"Starts [bold]": "press: pb_start, expect: valve", "Rests": "expect: NOT valve"})
BAD = scenario_file({"Wrong": "expect: valve", "Right": "expect: NOT valve"})
DOCS = Path(__file__).parents[2] / "docs/scenarios.md"


@pytest.fixture
def here(tmp_path):
    write_filler(tmp_path / "filler", good=GOOD, bad=BAD)
    return tmp_path


def verdicts(output):
    return re.findall(r"^  (pass|FAIL)  (.*) \(", output, re.MULTILINE)


def test_a_pass_prints_plain_lines_and_says_where_the_reports_are(here):
    done = plantloop("test", "filler", "good", cwd=here)
    assert (done.returncode, done.stderr) == (0, "")
    assert (
        verdicts(done.stdout) == [("pass", "Starts [bold]"), ("pass", "Rests")] and "\x1b" not in done.stdout
    )
    assert "Steps not reached:\n  main.soaking\n" in done.stdout and "of those chosen" in done.stdout
    for name in ("plantloop-reports/filler.xml", "plantloop-reports/filler.html"):
        assert name in done.stdout and "Rests" in (here / name).read_text()


def test_a_failure_gives_1_and_the_other_scenarios_still_run(here):
    done = plantloop("test", "filler", "--junit", "out/a.xml", "--html", "b.html", cwd=here)
    assert done.returncode == 1 and "3 passed, 1 failed." in done.stdout
    assert "filler/tests/bad.yaml:4: the condition does not hold" in done.stdout
    assert JUnitXml.fromfile(str(here / "out/a.xml")).failures == 1
    assert sorted(path.name for path in here.iterdir()) == ["b.html", "filler", "out"]


def test_fail_fast_stops_at_the_first_failure(here):
    done = plantloop("test", "filler", "-x", cwd=here)
    assert (done.returncode, verdicts(done.stdout)) == (1, [("FAIL", "Wrong")]) and "3 not run" in done.stdout


def test_scenarios_are_chosen_by_name_and_files_by_path(here):
    done = plantloop(
        "test", "filler", "filler/tests/bad.yaml", "good.yaml", "-k", "RIGHT", "-k", "rest", cwd=here
    )
    assert (done.returncode, verdicts(done.stdout)) == (0, [("pass", "Right"), ("pass", "Rests")])


def test_what_was_not_reached_fails_the_run_if_that_is_asked_for(here):
    done = plantloop("test", "filler", "good", "--require-coverage", cwd=here)
    assert done.returncode == 1 and "a step or an alarm was not reached" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "neither a folder nor a bundled plant"),
        (["filler", "god.yaml"], "Did you mean 'good.yaml'?"),
        (["filler", "-k", "Wronk"], "Did you mean 'Wrong'?"),
        (["filler", "--html", "filler"], "can't be written"),
        (["filler", "--html", "same", "--junit", "same"], "both name"),
    ],
)
def test_wrong_usage_gives_2_before_anything_runs(here, arguments, words):
    done = plantloop("test", *arguments, cwd=here)
    assert (done.returncode, done.stdout) == (2, "") and words in done.stderr


def test_a_plant_with_no_scenarios_fails_its_test_but_not_its_check(tmp_path):
    done = plantloop("test", write_filler(tmp_path / "filler"), cwd=tmp_path)
    assert done.returncode == 1 and "has no scenarios" in done.stderr
    assert plantloop("check", tmp_path / "filler").returncode == 0


@pytest.mark.parametrize(
    "command", [["test", "filler"], ["check", "filler"], ["check", "filler/tests/bad.yaml"]]
)
def test_a_mistake_in_a_scenario_file_gives_1_before_anything_runs(here, command):
    (here / "filler/tests/bad.yaml").write_text(BAD.replace("NOT valve", "NOT valv"))
    done = plantloop(*command, cwd=here)
    assert (done.returncode, done.stdout) == (1, "") and "bad.yaml:6:25: error E101" in done.stderr


def test_reports_never_go_into_a_bundled_plant(tmp_path):
    folder = find_plant("hydro_printer")
    before = sorted(folder.rglob("*"))
    done = plantloop(
        "test", ".", "-k", "Remote", cwd=folder, env=os.environ | {"XDG_STATE_HOME": str(tmp_path)}
    )
    assert done.returncode == 0 and sorted(folder.rglob("*")) == before
    assert (tmp_path / "plantloop/reports/hydro_printer.html").is_file()


def test_a_terminal_gets_a_progress_bar(here):
    screen, terminal = pty.openpty()
    environment = {"TERM": "xterm", "COLUMNS": "100", "LANG": "C.UTF-8"}
    with subprocess.Popen(
        [PLANTLOOP, "test", "filler", "good"], cwd=here, stdout=terminal, env=environment
    ) as run:
        os.close(terminal)
        shown = b""
        # Reading fails once the last writer has gone.
        with pytest.raises(OSError), open(screen, "rb", buffering=0) as stream:
            while chunk := stream.read(4096):
                shown += chunk
    assert run.returncode == 0 and all(
        words in shown.decode() for words in ("━", "2/2", "plant time", "Rests")
    )


def test_a_run_that_is_interrupted_leaves_no_report_of_an_earlier_one(here):
    (here / "filler/tests/long.yaml").write_text(scenario_file({"Long": "{expect: NOT valve, for: 1000h}"}))
    (old := here / "old.xml").write_text("passed")
    command = [PLANTLOOP, "test", "filler", "long", "--junit", old]
    with subprocess.Popen(
        command, cwd=here, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        began = run.stdout.readline()
        run.terminate()
    assert began == "long.yaml\n" and run.returncode == -signal.SIGTERM and not old.exists()


def test_the_example_in_the_docs_passes_and_with_a_shorter_dwell_fails_as_shown(tmp_path):
    example, failure = re.findall(r"```(?:yaml|text)\n(.*?)```", DOCS.read_text("utf-8"), re.DOTALL)
    folder = shutil.copytree(find_plant("hydro_printer"), tmp_path / "printer")
    (folder / "tests/dip.yaml").write_text(example, encoding="utf-8")
    assert plantloop("test", ".", "dip", cwd=folder).returncode == 0
    plant_file = folder / "plant.yaml"
    plant_file.write_text(
        plant_file.read_text("utf-8").replace("setting: 60s", "setting: 50s"), encoding="utf-8"
    )
    assert failure in plantloop("test", ".", "dip", cwd=folder).stdout
