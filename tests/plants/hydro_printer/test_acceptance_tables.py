"""The design's three functional tests, row by row, from cold water."""

import pytest

from plc_sim import Bench
from tests.support.hydro_printer import HEATERS, SCAN_S, hold, running, stays_off

HELD = {
    "auto": {"heat": [], "down": [], "up": [], "pump": []},
    "manual": {"heat": ["pb_heat"], "down": ["pb_down"], "up": ["pb_up"], "pump": ["pb_pump"]},
    "test": {
        "heat": ["pb_heat", "pb_level"],
        "down": ["pb_down"],
        "up": ["pb_up"],
        "pump": ["pb_pump", "pb_level"],
    },
}


def colour(bench, lamp):
    lit = [name for name in ("green", "red") if bench[f"lamp_{lamp}_{name}"]]
    assert len(lit) == 1
    return lit[0]


@pytest.mark.parametrize("mode", HELD)
def test_every_row_of_the_acceptance_table_is_seen_in_order(mode):
    bench, held = Bench("hydro_printer", start_temp=14), HELD[mode]
    bench.select(mode)
    assert colour(bench, "process") == "red"

    bench.press("pb_start")
    assert colour(bench, "process") == "green", "row 1"
    assert colour(bench, "level") == "green", "row 2"
    assert bench["water_temp"] == 14, "row 3"
    assert colour(bench, "temp") == "red"
    if mode != "auto":
        assert stays_off(bench, 1)

    hold(bench, *held["heat"])
    assert running(bench) == HEATERS and colour(bench, "heaters") == "green", "row 4"

    if mode == "auto":
        bench.run_until(lambda: not bench["heater_1"], timeout=8000)
        assert bench["water_temp"] == 35
    else:
        bench.run_until(lambda: bench["lamp_temp_green"], timeout=8000)
        assert bench["water_temp"] == 30
        hold(bench)
    assert not running(bench) & HEATERS and colour(bench, "heaters") == "red", "row 5"
    assert colour(bench, "temp") == "green", "row 5"

    hold(bench, *held["down"])
    assert running(bench) == {"down_fast"} and bench["lamp_motor_down"], "row 6"

    bench.run_until(lambda: bench["photo_eye"] or not bench["down_fast"], timeout=10)
    assert bench["photo_eye"], "row 7"
    assert running(bench) == {"down_slow"} and bench["lamp_motor_down"], "row 7"

    bench.run_until(lambda: bench["limit_bottom"] or not bench["down_slow"], timeout=30)
    assert not running(bench) and not bench["lamp_motor_down"], "row 8"
    assert bench["lamp_pos_min"] and not bench["lamp_pos_max"], "row 8"

    hold(bench, *(held["up"] if mode == "manual" else []))
    assert stays_off(bench, 59.8), "row 9"

    hold(bench, *held["up"])
    bench.run_until(lambda: running(bench), timeout=0.3)
    assert running(bench) == {"up"} and bench["lamp_motor_up"], "row 10"

    bench.run_until(lambda: bench["limit_top"] or not bench["up"], timeout=16)
    assert not bench["up"] and not bench["lamp_motor_up"], "row 11"
    assert bench["lamp_pos_max"] and not bench["lamp_pos_min"], "row 11"

    if mode != "auto":
        hold(bench, *held["pump"])
    assert running(bench) == {"pump"} and bench["lamp_pump"], "row 12"

    with pytest.raises(TimeoutError):
        bench.run_until(lambda: not bench["pump"], timeout=300 - SCAN_S)
    assert running(bench) == {"pump"}, "row 13"

    if mode == "test":
        bench.press("pb_reset")
    else:
        bench.run(SCAN_S)
    assert not running(bench) and colour(bench, "process") == "red", "row 14"
    assert not bench["lamp_pump"]
    assert stays_off(bench, 5)
    assert (bench.alarms, bench.damage) == ([], [])
