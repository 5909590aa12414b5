import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from ruamel.yaml import YAML

from scada.mimic import Shape, sanitise
from softplc.catalog import STATUS_POINTS

MIMICS = sorted((Path(__file__).parents[2] / "config" / "plants").glob("*/mimic.svg"))
NAMING_POINTS = ("data-show", "data-on", "data-spin", "data-flow", "data-text", "data-move", "data-scale")

pytestmark = pytest.mark.parametrize("mimic", MIMICS, ids=lambda path: path.parent.name)


def flatten(shape):
    yield shape
    for child in shape.children:
        if isinstance(child, Shape):
            yield from flatten(child)


def test_sanitising_takes_nothing_from_a_bundled_mimic(mimic):
    kept = [set(shape.attributes) for shape in flatten(sanitise(mimic.read_text("utf-8")))]
    assert kept == [set(element.attrib) for element in ElementTree.parse(mimic).iter()]


def test_a_bundled_mimic_names_only_its_plants_points_and_steps(mimic):
    plant = YAML(typ="safe").load(mimic.with_name("plant.yaml"))
    known = {
        *plant["tags"],
        *(point.name for point in STATUS_POINTS),
        *(f"alarms.{name}" for name in plant.get("alarms", ())),
        *(f"machine.step={name}" for name in plant["machine"]["steps"]),
    }
    programs = "".join(path.read_text("utf-8") for path in mimic.parent.glob("*.st"))
    known |= {f"{tag}={text}" for tag, text in re.findall(r"(\w+) := .*'(\w+)'", programs) if tag in known}
    named = {
        term
        for element in ElementTree.parse(mimic).iter()
        for attribute in NAMING_POINTS
        for term in re.findall(r"[\w.=]+", element.get(attribute, ""))
    }
    assert named and named <= known
