"""The schedule and the plant clock, with the time handed to them."""

import random

from softplc.scan.clock import FollowingClock, Pace, PlantClock
from softplc.scan.schedule import Schedule

MS = 1_000_000


def test_lateness_does_not_add_up():
    schedule = Schedule(10 * MS, first_ns=5 * MS)
    for _ in range(1000):
        schedule.record(schedule.due_ns + 3 * MS, schedule.due_ns + 4 * MS)
    assert schedule.due_ns == 10_005 * MS
    assert schedule.values() == {
        "diagnostics.scans": 1000,
        "diagnostics.missed_scans": 0,
        "diagnostics.scan_time_mean": 1,
        "diagnostics.scan_time_max": 1,
        "diagnostics.lateness_p99": 3,
        "diagnostics.lateness_max": 3,
    }


def test_missed_slots_are_counted_and_skipped():
    schedule = Schedule(10 * MS, first_ns=0)
    schedule.record(34 * MS, 35 * MS)
    assert (schedule.due_ns, schedule.values()["diagnostics.missed_scans"]) == (40 * MS, 3)


def test_the_99th_percentile_leaves_out_the_worst_scan_in_a_hundred():
    schedule = Schedule(1000 * MS, first_ns=0)
    for late_ms in range(1, 101):
        schedule.record(schedule.due_ns + late_ms * MS, schedule.due_ns + late_ms * MS)
    assert schedule.values()["diagnostics.lateness_p99"] == 99


def test_at_speed_1_plant_time_is_wall_time_even_without_exchanges():
    assert PlantClock(Pace(1, max_lag_s=0.1), wall_ns=7).read_ns(7 + 5000 * MS) == 5000 * MS


def test_sped_up_plant_time_waits_for_the_next_exchange_and_does_not_catch_up():
    clock = PlantClock(Pace(10, max_lag_s=0.1), wall_ns=0)
    assert clock.read_ns(5 * MS) == 50 * MS
    assert clock.read_ns(200 * MS) == 100 * MS
    clock.note_exchange()
    assert clock.read_ns(201 * MS) == 110 * MS


def test_however_both_are_held_up_the_plant_keeps_the_programs_time(tmp_path):
    pace, chance = Pace(20, 0.1, str(tmp_path / "clock")), random.Random(1)
    program, plant, wall_ns = PlantClock(pace, 0), FollowingClock(pace, 0), 0
    for _ in range(1000):
        wall_ns += chance.randrange(30 * MS)
        program_ns = program.read_ns(wall_ns)
        wall_ns += chance.randrange(30 * MS)
        assert plant.read_ns(wall_ns, is_driven=True) == program_ns
        program.note_exchange()
    assert program_ns > 90_000 * MS
    assert plant.read_ns(wall_ns + 1000 * MS, is_driven=False) == program_ns + 20_000 * MS
