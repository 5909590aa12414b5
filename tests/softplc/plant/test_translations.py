import re
import shutil

import pytest

from iec61131 import CompileError
from softplc.loading import load_plant
from softplc.plant.folder import bundled_names, find_plant
from softplc.plant.texts import list_texts
from softplc.scan.publishing import make_catalog

HEAD = "format: 1\ntexts:\n"


@pytest.fixture
def load(tmp_path):
    """The hydro printer with this translation file in place of its own."""
    folder = shutil.copytree(
        find_plant("hydro_printer"), tmp_path / "plant", ignore=shutil.ignore_patterns("es.yaml")
    )

    def load(text, name="es.yaml"):
        (folder / "translations" / name).write_text(text, encoding="utf-8")
        return load_plant(folder)

    return load


def places(diagnostics):
    return [(found.code, found.file.name.rpartition("/")[2], found.line) for found in diagnostics]


@pytest.mark.parametrize("name", bundled_names())
def test_a_bundled_machine_has_each_text_in_spanish_and_no_other(name):
    plant = load_plant(name)
    spanish = plant.translations["es"]
    assert set(spanish.texts | spanish.mimic) == set(
        list_texts(plant.description, plant.sequence, plant.mimic)
    )
    assert set(list_texts(plant.description, plant.sequence, "")) == set(spanish.texts)
    assert not plant.warnings


@pytest.mark.parametrize("name", bundled_names())
def test_a_bundled_translation_keeps_the_figures_and_names_the_buttons_as_the_page_does(name):
    spanish = load_plant(name).translations["es"]
    for english, translated in (*spanish.texts.items(), *spanish.mimic.items()):
        figures = [re.findall(r"\d+(?:\.\d+)?", text) for text in (english, translated)]
        assert sorted(figures[0]) == sorted(figures[1]), english
        for button, legend in {"START": "MARCHA", "STOP": "PARO", "RESET": "REARME"}.items():
            assert len(re.findall(rf"\b{button}\b", english)) <= translated.count(legend), english


def test_the_catalog_stays_english_and_carries_the_translation(load):
    plant = load(HEAD + "  Hydro   printer: Hidroimpresora\n  UP: SUBIR\nmimic:\n  UP: SUBE\n")
    catalog = make_catalog(plant, (), simulated=False, speed=1)
    assert (catalog.title, catalog.titles) == ("Hydro printer", {"es": "Hidroimpresora"})
    assert catalog.translations["es"].texts == {"Hydro printer": "Hidroimpresora", "UP": "SUBIR"}
    assert catalog.translations["es"].mimic == {"UP": "SUBE"}


def test_an_edit_is_not_missed(load):
    load(HEAD + "  Water: Agua\n")
    assert load(HEAD + "  Water: Baño\n").translations["es"].texts == {"Water": "Baño"}


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("format: 2\ntexts: {}\n", "P003", 1),
        ("texts: {}\n", "P005", 1),
        ("format: 1\ntext:\n  Water: Agua\n", "P004", 2),
        ("", "P006", 1),
        (HEAD + "  Water: Agua\n  Pump: a: b\n", "P001", 4),
        (HEAD + "  Water: Agua\n  Water: Baño\n", "P002", 4),
        (HEAD + "  Heater 1: R1\n  Heater  1: R2\n", "P002", 4),
        (HEAD + "  Water: Agua\n  Pump:\n", "P006", 4),
        (HEAD + "  Water: Agua\n  Pump: ' '\n", "P006", 4),
        (HEAD + "  Water: Agua\nmimic:\n  Pump: [Bomba]\n", "P006", 5),
    ],
)
def test_a_mistake_is_reported_at_its_line(load, text, code, line):
    with pytest.raises(CompileError) as refused:
        load(text)
    assert places(refused.value.diagnostics) == [(code, "es.yaml", line)]


def test_a_text_that_the_plant_does_not_have_warns_and_names_the_nearest(load):
    warnings = load(HEAD + "  Water: Agua\n  Filter pumps: Bombas\n").warnings
    assert places(warnings) == [("P018", "es.yaml", 4)]
    assert warnings[0].hint == "Did you mean 'Filter pump'?"


@pytest.mark.parametrize("name", ["fr.yaml", "es.yml"])
def test_a_file_that_the_page_would_not_use_warns(load, name):
    plant = load(HEAD + "  Water: Eau\n", name)
    assert places(plant.warnings) == [("P018", name, 1)]
    assert plant.translations == {}
