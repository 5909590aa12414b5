"""An event, and what a monitored item's EventFilter makes of it (Part 4, 7.7 and 7.22.3).

asyncua's evaluator takes OfType for equality, and finds no nested field such as ActiveState/Id. Either would
silently keep every alarm from a client.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from asyncua import ua
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.status_codes import StatusCodes

MOST_OPERANDS = 1000
"""In all of a filter's select and where clauses: each one is worked out for every event."""

_Operator = ua.FilterOperator
_NULL = ua.Variant()


@dataclass(frozen=True)
class Event:
    types: tuple[ua.NodeId, ...]
    """Its type, and that type's ancestors."""
    fields: Mapping[str, ua.Variant]
    """By browse path, such as `ActiveState.Id`."""
    condition: ua.NodeId | None = None

    def field(self, wanted: ua.SimpleAttributeOperand) -> ua.Variant:
        """Null if the event has no such field."""
        path = wanted.BrowsePath or []
        if wanted.AttributeId == AttributeIds.NodeId and not path:
            return ua.Variant(self.condition)
        if wanted.AttributeId != AttributeIds.Value or any(name.NamespaceIndex for name in path):
            return _NULL
        return self.fields.get(".".join(name.Name or "" for name in path), _NULL)


def _and(left: object, right: object) -> bool | None:
    return False if left is False or right is False else True if left is True and right is True else None


def _or(left: object, right: object) -> bool | None:
    return True if left is True or right is True else False if left is False and right is False else None


def _comparison(compare: Callable[..., bool]) -> Callable[..., bool | None]:
    """Null if an operand is, and false for types that cannot be compared."""

    def evaluate(*operands: object) -> bool | None:
        try:
            return None if any(operand is None for operand in operands) else compare(*operands)
        except (TypeError, AttributeError):
            return False

    return evaluate


_OPERATIONS: dict[ua.FilterOperator, tuple[int, Callable[..., Any]]] = {
    _Operator.Equals: (2, _comparison(operator.eq)),
    _Operator.GreaterThan: (2, _comparison(operator.gt)),
    _Operator.LessThan: (2, _comparison(operator.lt)),
    _Operator.GreaterThanOrEqual: (2, _comparison(operator.ge)),
    _Operator.LessThanOrEqual: (2, _comparison(operator.le)),
    _Operator.Between: (3, _comparison(lambda value, low, high: low <= value <= high)),
    _Operator.InList: (2, _comparison(lambda value, *choices: value in choices)),
    _Operator.IsNull: (1, lambda value: value is None),
    _Operator.Not: (1, lambda value: not value if isinstance(value, bool) else None),
    _Operator.And: (2, _and),
    _Operator.Or: (2, _or),
    _Operator.OfType: (1, _comparison(operator.contains)),
}
"""With the number of operands, which for InList is the least. OfType is first handed the event's types."""


def check_filter(wanted: object) -> int:
    """The status for a monitored item that asks for events with this filter."""
    if not isinstance(wanted, ua.EventFilter):
        return StatusCodes.BadMonitoredItemFilterInvalid
    elements = wanted.WhereClause.Elements or []
    if not wanted.SelectClauses:
        return StatusCodes.BadEventFilterInvalid
    if len(wanted.SelectClauses) + sum(len(each.FilterOperands or []) for each in elements) > MOST_OPERANDS:
        return StatusCodes.BadMonitoredItemFilterUnsupported
    for index, element in enumerate(elements):
        if element.FilterOperator not in _OPERATIONS:
            return StatusCodes.BadMonitoredItemFilterUnsupported
        operands: list[object] = list(element.FilterOperands or [])
        needed = _OPERATIONS[element.FilterOperator][0]
        if len(operands) < needed or (len(operands) > needed and element.FilterOperator != _Operator.InList):
            return StatusCodes.BadEventFilterInvalid
        for operand in operands:
            # An element may refer only to later ones, so there is no loop.
            refers_on = isinstance(operand, ua.ElementOperand) and index < operand.Index < len(elements)
            if not (refers_on or isinstance(operand, ua.LiteralOperand | ua.SimpleAttributeOperand)):
                return StatusCodes.BadEventFilterInvalid
    return StatusCodes.Good


def passes(event: Event, where: ua.ContentFilter) -> bool:
    """`where` has been through `check_filter`."""
    results: dict[int, object] = {}

    def value(operand: Any) -> object:
        if isinstance(operand, ua.ElementOperand):
            return results[operand.Index]
        variant = operand.Value if isinstance(operand, ua.LiteralOperand) else event.field(operand)
        return variant.Value.Text if isinstance(variant.Value, ua.LocalizedText) else variant.Value

    for index, element in reversed(list(enumerate(where.Elements or []))):
        types = [event.types] if element.FilterOperator == _Operator.OfType else []
        results[index] = _OPERATIONS[element.FilterOperator][1](*types, *map(value, element.FilterOperands))
    return results.get(0, True) is True
