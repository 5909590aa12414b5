"""How much the alarms asked of the operator in a period, by the measures of ISA-18.2."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple, get_args

from softplc.alarm_messages import AlarmCount, Flood, Statistics
from softplc.catalog import Priority

_MINUTE_MS = 60_000
_WINDOW_MS = 10 * _MINUTE_MS
_FLOOD_ABOVE = 10
_FLOOD_ENDS_BELOW = 5
_CHATTER_A_MINUTE = 3
_MOST_FREQUENT = 10


class Annunciation(NamedTuple):
    at_ms: int
    alarm: str
    priority: Priority
    raises: int
    """Those before the last have no known time, so they add to the totals and to no peak."""


def summarise(annunciations: Sequence[Annunciation], from_ms: int, to_ms: int) -> Statistics:
    totals: Counter[str] = Counter()
    by_priority: dict[Priority, int] = dict.fromkeys(get_args(Priority), 0)
    times_of: dict[str, list[int]] = defaultdict(list)
    for at_ms, alarm, priority, raises in sorted(annunciations):
        totals[alarm] += raises
        by_priority[priority] += raises
        times_of[alarm].append(at_ms)
    times = sorted(each.at_ms for each in annunciations)
    bursts = Counter({alarm: _peak(own, _MINUTE_MS) for alarm, own in times_of.items()})
    floods = _floods(times, to_ms)
    # A period under ten minutes would turn one alarm into a high rate.
    period_ms = max(to_ms - from_ms, _WINDOW_MS)
    return Statistics(
        from_ms=from_ms,
        to_ms=to_ms,
        count=totals.total(),
        per_10_min=totals.total() * _WINDOW_MS / period_ms,
        peak_10_min=_peak(times, _WINDOW_MS),
        by_priority=by_priority,
        floods=tuple(floods),
        flood_percent=100 * sum((flood.end_ms or to_ms) - flood.start_ms for flood in floods) / period_ms,
        chattering=tuple(
            AlarmCount(alarm=alarm, count=count)
            for alarm, count in bursts.most_common()
            if count >= _CHATTER_A_MINUTE
        ),
        most_frequent=tuple(
            AlarmCount(alarm=alarm, count=count) for alarm, count in totals.most_common(_MOST_FREQUENT)
        ),
    )


def _within(times: Sequence[int], end_ms: int, span_ms: int) -> int:
    return bisect_right(times, end_ms) - bisect_right(times, end_ms - span_ms)


def _peak(times: Sequence[int], span_ms: int) -> int:
    return max((_within(times, at_ms, span_ms) for at_ms in times), default=0)


def _floods(times: Sequence[int], to_ms: int) -> list[Flood]:
    """The count of the last ten minutes changes only when an alarm enters or leaves them."""
    floods: list[Flood] = []
    first: int | None = None
    counted = 0
    for now_ms in sorted({*times, *(at_ms + _WINDOW_MS for at_ms in times if at_ms + _WINDOW_MS <= to_ms)}):
        recent = _within(times, now_ms, _WINDOW_MS)
        if first is None and recent > _FLOOD_ABOVE:
            first = max(bisect_right(times, now_ms - _WINDOW_MS), counted)
        elif first is not None and recent < _FLOOD_ENDS_BELOW:
            counted = bisect_right(times, now_ms)
            floods.append(Flood(start_ms=times[first], end_ms=now_ms, count=counted - first))
            first = None
    if first is not None:
        floods.append(Flood(start_ms=times[first], end_ms=None, count=len(times) - first))
    return floods
