import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from plc_sim.scenarios.json_schema import scenario_json_schema
from tests.plc_sim.scenarios.filler import scenario_file
from tests.plc_sim.scenarios.test_playing import PASSING

ROOT = Path(__file__).parents[3]
FILES = sorted([*ROOT.glob("config/plants/*/tests/*.yaml"), *ROOT.glob("plantloop/template/tests/*.yaml")])


def errors_in(text):
    """As an editor reads it: with numbers and truth values."""
    validator = Draft202012Validator(scenario_json_schema())
    return [error.message for error in validator.iter_errors(YAML(typ="safe").load(text))]


def test_it_is_a_schema_in_which_every_key_has_a_description():
    schema = scenario_json_schema()
    Draft202012Validator.check_schema(schema)
    keys = [key for section in (schema, *schema["$defs"].values()) for key in section["properties"].items()]
    assert {"wait_until", "for", "with", "scenarios"} <= dict(keys).keys()
    assert [name for name, key in keys if not key.get("description")] == []


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parts[-3]}/{path.name}")
def test_the_bundled_scenarios_fit(path):
    assert errors_in(path.read_text(encoding="utf-8")) == []


def test_every_form_that_the_runner_takes_fits():
    assert errors_in(scenario_file(PASSING)) == []


def test_the_example_in_the_docs_fits():
    [example] = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/scenarios.md").read_text("utf-8"), re.DOTALL)
    assert errors_in(example) == []


@pytest.mark.parametrize(
    "steps",
    [
        "",
        "press pb_start",
        "pres: pb_start",
        "wait: 5",
        "wait: soon",
        "{wait: }",
        "select: automatic",
        "hold: []",
        "set: {a: [1]}",
        "within: 2s",
        "wait_until: valve",
        "{wait: 1s, expect: valve}",
        "{wait: 1s, for: 1s}",
        "{expect: valve, after: 1s, within: 2s}",
        "{expect: valve, since: m}",
        "expect: {level: [1, 2, 3]}",
        "expect: [valve]",
    ],
)
def test_wrong_steps_do_not_fit(steps):
    assert errors_in(scenario_file({"a": steps}))


@pytest.mark.parametrize(("old", "new"), [("format: 1", "format: 2"), ("format: 1", ""), ("steps", "step")])
def test_a_wrong_frame_does_not_fit(old, new):
    assert errors_in(scenario_file({"a": "wait: 1s"}).replace(old, new))
