"""ISA-18.2's measures: a flood is more than 10 alarms in ten minutes, and ends below 5."""

import pytest

from softplc.alarms.statistics import Annunciation, summarise

MINUTE_MS = 60_000
HOUR_MS = 60 * MINUTE_MS


def at(*minutes, alarm="a", priority="low"):
    return [Annunciation(round(minute * MINUTE_MS), alarm, priority, 1) for minute in minutes]


def test_ten_alarms_in_ten_minutes_are_no_flood():
    found = summarise(at(*range(1, 31)), 0, HOUR_MS)
    assert (found.count, found.per_10_min, found.peak_10_min, found.floods) == (30, 5, 10, ())


def test_a_flood_lasts_from_its_first_alarm_until_fewer_than_five_are_recent():
    # At minute 23, those of minutes 13.5 to 15 are the four that are left.
    found = summarise(at(*(10 + half / 2 for half in range(11)), 50), 0, HOUR_MS)
    (flood,) = found.floods
    assert (flood.start_ms, flood.end_ms, flood.count) == (10 * MINUTE_MS, 23 * MINUTE_MS, 11)
    assert found.flood_percent == pytest.approx(100 * 13 / 60)


def test_a_flood_that_still_lasts_has_no_end():
    found = summarise(at(*[5] * 11, *[54] * 12), 0, HOUR_MS)
    assert [(flood.end_ms, flood.count) for flood in found.floods] == [(15 * MINUTE_MS, 11), (None, 12)]


def test_chattering_is_three_in_a_minute_and_not_merely_often():
    found = summarise(at(1, 1.4, 1.8) + at(2, 3, 4, 5, alarm="b", priority="high"), 0, HOUR_MS)
    assert [(each.alarm, each.count) for each in found.chattering] == [("a", 3)]
    assert [(each.alarm, each.count) for each in found.most_frequent] == [("b", 4), ("a", 3)]
    assert found.by_priority == {"low": 3, "medium": 0, "high": 4, "critical": 0}


def test_raises_of_unknown_time_add_to_the_totals_and_make_no_flood():
    found = summarise([Annunciation(5, "a", "low", 30)], 0, HOUR_MS)
    assert (found.count, found.floods, found.chattering) == (30, (), ())


def test_an_empty_period_has_no_rate():
    assert summarise([], 7, 7).per_10_min == 0
