import pytest

from plc_sim import Bench
from softplc.catalog import Quality
from softplc.loading import load_plant
from softplc.scan import variables
from softplc.scan.controller import Controller
from softplc.scan.publishing import Publisher, make_catalog
from softplc.scan.status import Status


@pytest.fixture
def publish(conveyor):
    """Scans once with a raw load, and returns the frame."""
    controller = Controller(load_plant(conveyor))
    publisher = Publisher(controller, Status(controller))

    def scan(raw_load, live=True):
        controller[variables.live("rack")] = live
        controller[variables.raw("load")] = raw_load
        controller.scan(0)
        return publisher.changes(1, 2, {})

    return scan


def test_the_first_frame_holds_exactly_the_catalogs_points(conveyor, publish):
    catalog = make_catalog(load_plant(conveyor), [], simulated=False, speed=1)
    frame = publish(4000)
    assert set(frame.values) == {point.name for point in catalog.points}
    assert frame.values["run_on"] == 2000, "a TIME is published in milliseconds"
    assert next(point.range for point in catalog.points if point.name == "run_on") == (0, 60_000)


def test_a_plant_without_a_panel_section_gets_one_from_its_tags(conveyor):
    catalog = make_catalog(load_plant(conveyor), [], simulated=False, speed=1)
    assert [lamp.label for lamp in catalog.lamps] == ["horn"]
    assert [button.tags for button in catalog.buttons] == [("pb_jog",)]
    assert catalog.readouts == ("load", "speed")


def test_a_slow_drift_is_published_once_it_adds_up_to_the_deadband(publish):
    publish(6000)
    assert publish(6100) is None
    assert publish(6200).values == {"load": 11}


def test_a_change_of_quality_is_published_even_if_the_value_stays(publish):
    assert publish(20000).values["load"] == 80
    frame = publish(0)
    assert (frame.values, frame.bad) == ({"load": 80}, {"load": Quality.SENSOR_FAILURE})
    frame = publish(0, live=False)
    assert frame.bad["load"] == frame.bad["motor"] == frame.bad["jam"] == Quality.LOST


def test_the_catalog_and_the_status_together_name_the_unmet_terms():
    bench = Bench("hydro_printer", start_temp=33)
    bench.press("pb_start")
    catalog = make_catalog(load_plant("hydro_printer"), (), simulated=True, speed=1)
    number, position = map(int, bench["machine.unmet_terms"].split("."))
    transition = catalog.transitions[number]
    assert (transition.targets, transition.terms[position].text) == (("lower_slow",), "photo_eye")
