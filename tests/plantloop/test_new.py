"""`plantloop new`, and the schemas that it hands to editors."""

import json
import re
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML

from plc_sim import Bench
from softplc.loading import load_plant
from softplc.plant.folder import bundled_names, find_plant
from tests.support.processes import plantloop
from tests.support.small_plant import PLANT

ROOT = Path(__file__).parents[2]
PLANT_SCHEMA = jsonschema.Draft7Validator(
    json.loads((ROOT / "schemas/plant.json").read_text(encoding="utf-8"))
)


def as_an_editor_reads(text):
    return YAML(typ="safe").load(text)


def test_each_yaml_file_of_a_new_plant_points_to_a_schema_that_accepts_it(tmp_path):
    assert plantloop("new", tmp_path / "mine").returncode == 0
    paths = list((tmp_path / "mine").rglob("*.yaml"))
    assert len(paths) == 2
    for path in paths:
        text = path.read_text(encoding="utf-8")
        schema = path.parent / re.match(r"# yaml-language-server: \$schema=(.*)", text)[1]
        jsonschema.validate(as_an_editor_reads(text), json.loads(schema.read_text(encoding="utf-8")))


@pytest.mark.parametrize(("folder", "name"), [("Línea 3 -- Horno", "linea_3_horno"), ("2026", "plant_2026")])
def test_the_plant_is_named_after_its_folder(tmp_path, folder, name):
    (tmp_path / folder / ".git").mkdir(parents=True)
    assert plantloop("new", ".", cwd=tmp_path / folder).returncode == 0
    assert load_plant(tmp_path / folder).name == name


def test_a_copy_of_a_bundled_plant_is_whole_and_runs_under_its_own_name(tmp_path):
    copy, source = tmp_path / "dipper", find_plant("hydro_printer")
    assert plantloop("new", copy, "--from", "hydro_printer").returncode == 0
    assert all((copy / path.relative_to(source)).exists() for path in source.rglob("*.*"))
    bench = Bench(copy, start_temp=33)
    bench.press("pb_start")
    assert bench["down_fast"] and load_plant(copy).name == "dipper"


def test_nothing_is_overwritten_and_a_wrong_source_makes_nothing(tmp_path):
    (tmp_path / "plant.yaml").write_text("mine")
    for arguments, says in [
        ([tmp_path], "not an empty folder"),
        ([tmp_path / "plant.yaml"], "not an empty folder"),
        ([tmp_path / "plant.yaml/inside"], "Not a directory"),
        ([tmp_path / "new", "--from", "hydro_priner"], "Did you mean 'hydro_printer'?"),
    ]:
        done = plantloop("new", *arguments)
        assert (done.returncode, says in done.stderr) == (2, True), done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plant.yaml", "mine")]


@pytest.mark.parametrize("name", ["plant", "scenario"])
def test_the_published_schemas_are_current(name):
    published = (ROOT / f"schemas/{name}.json").read_text(encoding="utf-8")
    jsonschema.Draft7Validator.check_schema(json.loads(published))
    assert plantloop("schema", name).stdout == published, "run `make schemas`"


@pytest.mark.parametrize("name", bundled_names())
def test_the_plant_schema_accepts_the_bundled_plants(name):
    PLANT_SCHEMA.validate(as_an_editor_reads((find_plant(name) / "plant.yaml").read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("scan: 10ms", "scna: 10ms"),
        ("scan: 10ms", "scan: 10"),
        ("format: 1", "format: 2"),
        ("action: hold", "action: hodl"),
        ("rack.coil.0", "rack.coils.0"),
        ("range: [0, 80]", "range: [0, 5, 80]"),
        ("register: 9", "registre: 9"),
        ("never: motor AND brake, ", ""),
    ],
)
def test_the_plant_schema_marks_a_mistake(old, new):
    assert PLANT_SCHEMA.is_valid(as_an_editor_reads(PLANT))
    assert not PLANT_SCHEMA.is_valid(as_an_editor_reads(PLANT.replace(old, new)))
