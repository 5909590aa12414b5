"""Where clauses, against the tables of Part 4, 7.7.3."""

import pytest
from asyncua import ua

from softplc.opcua.conditions.events import MOST_OPERANDS, Event, check_filter, passes
from tests.softplc.opcua.conditions.console import IDS, field, where

EVENT = Event(
    (ua.NodeId(IDS.AlarmConditionType), ua.NodeId(IDS.ConditionType)),
    {"Severity": ua.Variant(500), "Message": ua.Variant(ua.LocalizedText("Dry"))},
)
SEVERITY, ABSENT, NEXT = field("Severity"), field("ConfirmedState/Id"), ua.ElementOperand(1)


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        (("OfType", ua.NodeId(IDS.ConditionType)), True),
        (("OfType", ua.NodeId(IDS.LimitAlarmType)), False),
        (("Equals", field("Message"), ua.LocalizedText("Dry", "en")), True),
        (("Equals", ABSENT, False), None),
        (("GreaterThan", SEVERITY, 500), False),
        (("GreaterThanOrEqual", SEVERITY, 500), True),
        (("LessThan", SEVERITY, 500), False),
        (("LessThanOrEqual", SEVERITY, 500.0), True),
        (("LessThan", SEVERITY, b"x"), False),
        (("Between", SEVERITY, 500, 600), True),
        (("Between", SEVERITY, 501, 600), False),
        (("InList", SEVERITY, 300, 500), True),
        (("InList", SEVERITY, 300), False),
        (("IsNull", ABSENT), True),
        (("IsNull", SEVERITY), False),
        (("And", True, True), True),
        (("And", ABSENT, True), None),
        (("And", ABSENT, False), False),
        (("Or", False, False), False),
        (("Or", ABSENT, True), True),
        (("Or", ABSENT, False), None),
    ],
)
def test_an_element_is_true_false_or_null_and_null_fails_even_when_negated(element, expected):
    assert check_filter(ua.EventFilter([SEVERITY], where(element))) == ua.StatusCodes.Good
    assert passes(EVENT, where(element)) is (expected is True)
    assert passes(EVENT, where(("Not", NEXT), element)) is (expected is False)


def test_an_empty_where_clause_passes_everything():
    assert passes(EVENT, where())


@pytest.mark.parametrize(
    ("wanted", "status"),
    [
        (None, "BadMonitoredItemFilterInvalid"),
        (ua.EventFilter([]), "BadEventFilterInvalid"),
        (ua.EventFilter([SEVERITY], where(("Not", NEXT))), "BadEventFilterInvalid"),
        (ua.EventFilter([SEVERITY], where(("Equals", SEVERITY))), "BadEventFilterInvalid"),
        (ua.EventFilter([SEVERITY], where(("Not", True, True))), "BadEventFilterInvalid"),
        (ua.EventFilter([SEVERITY], where(("Not", ua.AttributeOperand()))), "BadEventFilterInvalid"),
        (ua.EventFilter([SEVERITY] * (MOST_OPERANDS + 1)), "BadMonitoredItemFilterUnsupported"),
    ],
)
def test_a_malformed_filter_is_refused(wanted, status):
    assert ua.StatusCode(check_filter(wanted)).name == status
