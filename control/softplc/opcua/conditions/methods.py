"""The standard's methods for conditions. They have no outputs, so each refusal is a status code."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from asyncua import ua
from asyncua.server.address_space import AddressSpace
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes

from softplc.address_space import AlarmVerb
from softplc.alarm_messages import LONGEST_COMMENT, AlarmEvent
from softplc.alarms.annunciator import now_ms
from softplc.alarms.book import SHORTEST_SHELF_MS, Request
from softplc.alarms.states import ASKING
from softplc.opcua.alarm_desk import AlarmDesk
from softplc.opcua.conditions.condition import Condition
from softplc.opcua.conditions.nodes import SHELVING, member
from softplc.opcua.conditions.subscribers import Subscribers
from softplc.opcua.identifiers import standard_id, status_code
from softplc.opcua.methods import call_result, forbidden
from softplc.opcua.session import CALLER
from softplc.users import Role

_Type = ua.VariantType
_CONDITION_TYPE = standard_id(ObjectIds.ConditionType)
_EVENT_AND_COMMENT = (_Type.ByteString, _Type.LocalizedText)


class _Refusal(NamedTuple):
    status: int
    reason: str
    """For the audit trail."""


_UNKNOWN_EVENT = _Refusal(StatusCodes.BadEventIdUnknown, "The event is not one of this alarm's.")


def _acknowledge(condition: Condition, event_id: bytes | None, text: ua.LocalizedText) -> Request | _Refusal:
    if not condition.issued(event_id or b""):
        return _UNKNOWN_EVENT
    if condition.status.state not in ASKING:
        return _Refusal(StatusCodes.BadConditionBranchAlreadyAcked, "It does not wait to be acknowledged.")
    if not condition.issued(event_id or b"", since_raised=True):
        return _Refusal(StatusCodes.BadEventIdUnknown, "The alarm has been raised again since that event.")
    return Request(AlarmEvent.ACKNOWLEDGED, condition.alarm.name, text.Text or "")


def _comment(condition: Condition, event_id: bytes | None, text: ua.LocalizedText) -> Request | _Refusal:
    if not condition.issued(event_id or b""):
        return _UNKNOWN_EVENT
    # An empty text with a locale is the standard's way to remove a comment.
    if not text.Text and not text.Locale:
        return _Refusal(StatusCodes.BadInvalidArgument, "There is no comment.")
    return Request(AlarmEvent.COMMENTED, condition.alarm.name, text.Text or "")


def _shelve(condition: Condition, timed_ms: float | None = None) -> Request | _Refusal:
    alarm, one_shot = condition.alarm, timed_ms is None
    if condition.shelving == ("OneShotShelved" if one_shot else "TimedShelved"):
        return _Refusal(StatusCodes.BadConditionAlreadyShelved, "It is already shelved in that way.")
    shelve_ms = alarm.max_shelve_ms if timed_ms is None else timed_ms
    if not SHORTEST_SHELF_MS <= shelve_ms <= alarm.max_shelve_ms:
        return _Refusal(StatusCodes.BadShelvingTimeOutOfRange, f"It may not be shelved for {shelve_ms:g} ms.")
    return Request(AlarmEvent.SHELVED, alarm.name, shelve_ms=shelve_ms, one_shot=one_shot)


def _unshelve(condition: Condition) -> Request | _Refusal:
    if condition.shelving == "Unshelved":
        return _Refusal(StatusCodes.BadConditionNotShelved, "It is not shelved.")
    return Request(AlarmEvent.UNSHELVED, condition.alarm.name)


def _enable(_: Condition) -> _Refusal:
    return _Refusal(StatusCodes.BadConditionAlreadyEnabled, "An alarm is always enabled.")


def _disable(_: Condition) -> _Refusal:
    return _Refusal(StatusCodes.BadNotSupported, "An alarm can be taken out of service, but not disabled.")


class _Action(NamedTuple):
    name: str
    """In the audit trail."""
    inputs: tuple[ua.VariantType, ...]
    decide: Callable[..., Request | _Refusal]


_ACTIONS = {
    "AcknowledgeableConditionType_Acknowledge": _Action(
        AlarmVerb.ACKNOWLEDGE, _EVENT_AND_COMMENT, _acknowledge
    ),
    "ConditionType_AddComment": _Action("comment", _EVENT_AND_COMMENT, _comment),
    "ConditionType_Enable": _Action("enable", (), _enable),
    "ConditionType_Disable": _Action("disable", (), _disable),
}
_SHELVING_ACTIONS = {
    "TimedShelve": _Action(AlarmVerb.SHELVE, (_Type.Double,), _shelve),
    "OneShotShelve": _Action(AlarmVerb.SHELVE, (), _shelve),
    "Unshelve": _Action(AlarmVerb.UNSHELVE, (), _unshelve),
}


class ConditionMethods:
    def __init__(self, space: AddressSpace, desk: AlarmDesk, subscribers: Subscribers) -> None:
        self._desk = desk
        self._subscribers = subscribers
        self._conditions: dict[ua.NodeId, Condition] = {}
        self._shelves: dict[ua.NodeId, Condition] = {}

        def bind(name: str, callback: Callable[..., Any]) -> None:
            space.add_method_callback(standard_id(getattr(ObjectIds, name)), callback)

        for name, action in _ACTIONS.items():
            bind(name, partial(self._act, action))
        for name, action in _SHELVING_ACTIONS.items():
            # The standard declares each of these twice, and clients use both.
            bind(f"ShelvedStateMachineType_{name}", partial(self._act, action))
            bind(f"AlarmConditionType_{SHELVING}_{name}", partial(self._act, action))
        bind("ConditionType_ConditionRefresh", partial(self._refresh, (_Type.UInt32,)))
        bind("ConditionType_ConditionRefresh2", partial(self._refresh, (_Type.UInt32, _Type.UInt32)))

    def serve(self, conditions: Iterable[Condition]) -> None:
        self._conditions = {condition.node_id: condition for condition in conditions}
        self._shelves = {member(node_id, SHELVING): each for node_id, each in self._conditions.items()}

    async def _act(self, action: _Action, target: ua.NodeId, *inputs: ua.Variant) -> ua.CallMethodResult:
        condition = self._conditions.get(target)
        if condition is None and action in _SHELVING_ACTIONS.values():
            condition = self._shelves.get(target)
        if condition is None:
            return call_result(StatusCodes.BadNodeIdInvalid)
        if malformed := _check(action.inputs, inputs):
            return malformed

        caller = CALLER.get()
        outcome: Request | _Refusal
        if reason := forbidden(caller, Role.OPERATOR):
            is_late = caller.role.includes(Role.OPERATOR) and not caller.gone
            outcome = _Refusal(StatusCodes.BadTimeout if is_late else StatusCodes.BadUserAccessDenied, reason)
        else:
            outcome = action.decide(condition, *(given.Value for given in inputs))
        if isinstance(outcome, _Refusal):
            self._desk.refuse(caller, action.name, condition.alarm.name, outcome.reason)
            return call_result(outcome.status)
        return call_result(
            StatusCodes.BadInvalidState if await self._desk.act(caller, outcome) else StatusCodes.Good
        )

    async def _refresh(
        self, expected: tuple[ua.VariantType, ...], target: ua.NodeId, *inputs: ua.Variant
    ) -> ua.CallMethodResult:
        if target != _CONDITION_TYPE:
            return call_result(StatusCodes.BadMethodInvalid)
        if malformed := _check(expected, inputs):
            return malformed
        retained = [each.event(now_ms()) for each in self._conditions.values() if each.retained]
        ids = (given.Value for given in inputs)
        return call_result(await self._subscribers.refresh(retained, CALLER.get().session_id, *ids))


def _check(expected: Sequence[ua.VariantType], inputs: Sequence[ua.Variant]) -> ua.CallMethodResult | None:
    """The result that Part 4, 5.11.2 gives for malformed arguments."""
    if len(inputs) != len(expected):
        too_many = len(inputs) > len(expected)
        return call_result(StatusCodes.BadTooManyArguments if too_many else StatusCodes.BadArgumentsMissing)
    statuses = list(map(_check_one, expected, inputs))
    if not any(statuses):
        return None
    result = call_result(StatusCodes.BadInvalidArgument)
    result.InputArgumentResults = [status_code(status) for status in statuses]
    return result


def _check_one(expected: ua.VariantType, given: ua.Variant) -> int:
    if given.VariantType is not expected or given.is_array:
        return StatusCodes.BadTypeMismatch
    comment = (given.Value.Text or "") if expected is _Type.LocalizedText else ""
    return (
        StatusCodes.Good
        if len(comment) <= LONGEST_COMMENT and comment.isprintable()
        else StatusCodes.BadOutOfRange
    )
