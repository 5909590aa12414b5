"""Every bundled plant's scenarios pass, reach all of it, and notice a program that is broken on purpose."""

import importlib
import shutil
import subprocess

import pytest
from junitparser import JUnitXml

from softplc.plant.folder import bundled_names, find_plant
from tests.support.processes import PLANTLOOP


def sabotage_of(name):
    return importlib.import_module(f"tests.plants.{name}.machine").SABOTAGE


def run_scenarios(plant, folder, flag):
    """Hours of plant time take as long as the computer needs, so there is no time limit."""
    command = [PLANTLOOP, "test", plant, flag, "--junit", "run.xml"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.stderr == ""
    return done, JUnitXml.fromfile(str(folder / "run.xml"))


@pytest.mark.parametrize("name", bundled_names())
def test_the_scenarios_pass_and_reach_every_step_and_alarm(name, tmp_path):
    done, xml = run_scenarios(name, tmp_path, "--require-coverage")
    assert (done.returncode, xml.failures, xml.skipped) == (0, 0, 0), done.stdout
    assert len(sabotage_of(name)) >= 2, "an interlock and a timer"


@pytest.mark.parametrize(
    ("name", "number"),
    [(name, number) for name in bundled_names() for number in range(len(sabotage_of(name)))],
)
def test_a_scenario_fails_when_the_program_is_broken_on_purpose(name, number, tmp_path):
    file, old, new = sabotage_of(name)[number]
    path = shutil.copytree(find_plant(name), tmp_path / name) / file
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    done, xml = run_scenarios(path.parent, tmp_path, "--fail-fast")
    assert (done.returncode, xml.failures) == (1, 1), done.stdout
