"""Checks that the keys of each alarm fit together."""

import math
from collections import Counter

from softplc.plant.document import Document
from softplc.plant.schema import MS, AlarmSection, PlantFile
from softplc.suggestions import suggest

_SECOND_NS = 1000 * MS
_LARGEST_LIMIT = 1e300


def check_alarms(document: Document, file: PlantFile) -> None:
    groups = Counter(alarm.first_out.lower() for alarm in file.alarms.values() if alarm.first_out)
    for name, alarm in file.alarms.items():
        place = ("alarms", name)
        _check_condition(document, name, alarm)
        if alarm.acts_while and alarm.action == "none":
            hint = "Add `action: hold` or `action: trip`."
            document.report((*place, "acts_while"), "P007", "the alarm has no action", hint, at="key")
        if alarm.drop and alarm.action != "trip":
            hint = "Add `action: trip`."
            document.report((*place, "drop"), "P007", "the alarm does not trip", hint, at="key")
        if 0 < alarm.max_shelve_ns < _SECOND_NS:
            hint = "Write 0s to forbid shelving."
            document.report((*place, "max_shelve"), "P006", "the shortest shelving is 1s", hint)
        if groups[alarm.first_out.lower()] == 1:
            others = [group for group in groups if group != alarm.first_out.lower()]
            hint = suggest(alarm.first_out, others) if others else "Give other alarms the same `first_out`."
            document.report((*place, "first_out"), "P009", f"no other alarm is in '{alarm.first_out}'", hint)


def _check_condition(document: Document, name: str, alarm: AlarmSection) -> None:
    place = ("alarms", name)
    given = [key for key in ("above", "below", "deadband") if key in alarm.model_fields_set]
    high = math.inf if alarm.above is None else alarm.above
    low = -math.inf if alarm.below is None else alarm.below
    if alarm.value is None:
        if given:
            hint = "Add `value:`, with the number that is watched."
            document.report((*place, given[0]), "P005", f"'{given[0]}' needs a 'value'", hint, at="key")
        elif alarm.when is None:
            hint = "Add `when:`, or `value:` with `above:` or `below:`."
            document.report((*place, "when"), "P005", "'when' is missing", hint)
    elif alarm.above is None and alarm.below is None:
        hint = "Add `above:` or `below:`."
        document.report((*place, "value"), "P005", "'value' needs a limit", hint, at="key")
    elif huge := [key for key in given if abs(getattr(alarm, key) or 0) > _LARGEST_LIMIT]:
        document.report((*place, huge[0]), "P006", f"'{huge[0]}' is too large", "Keep it within ±1e300.")
    elif low + alarm.deadband >= high - alarm.deadband:
        hint = "Put `below` under `above`, by more than twice the deadband."
        document.report((*place, "below"), "P007", "the limits leave no normal range", hint, at="key")
