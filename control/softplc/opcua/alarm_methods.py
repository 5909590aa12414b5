"""The machine's methods for alarms. The server answers them itself, so they work in Local too."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from asyncua import ua
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.status_codes import StatusCodes

from softplc.address_space import AlarmVerb
from softplc.alarm_messages import LONGEST_PERIOD_H, MOST_ENTRIES, AlarmEvent
from softplc.alarms.annunciator import now_ms
from softplc.alarms.book import Request
from softplc.alarms.database import JournalError
from softplc.opcua import methods
from softplc.opcua.alarm_desk import AlarmDesk
from softplc.opcua.session import CALLER, Caller
from softplc.plant.values import parse_time_ns
from softplc.users import Role

_HOUR_MS = 3_600_000


class Signature(NamedTuple):
    description: str
    inputs: tuple[ua.Argument, ...]
    outputs: tuple[ua.Argument, ...] = methods.OUTPUTS


def _text(name: str, description: str) -> ua.Argument:
    return methods.declare_argument(name, ObjectIds.String, description)


_ALARM = _text("alarm", "The name of an alarm")
_COMMENT = _text("comment", "For the journal")
_REPORT = (*methods.OUTPUTS, _text("report", "JSON; empty if the call was refused"))

SIGNATURES = {
    AlarmVerb.ACKNOWLEDGE: Signature("Acknowledge an alarm", (_ALARM, _COMMENT)),
    AlarmVerb.ACKNOWLEDGE_ALL: Signature("Acknowledge every alarm that waits for it", (_COMMENT,)),
    AlarmVerb.SHELVE: Signature(
        "Silence an alarm for a time. Its action still applies",
        (_ALARM, _text("duration", "Written as in the plant file: 90s, 30min"), _COMMENT),
    ),
    AlarmVerb.UNSHELVE: Signature("End an alarm's shelving", (_ALARM, _COMMENT)),
    AlarmVerb.REMOVE_FROM_SERVICE: Signature(
        "Silence an alarm until it is returned to service. Its action still applies", (_ALARM, _COMMENT)
    ),
    AlarmVerb.RETURN_TO_SERVICE: Signature("Put an alarm back in service", (_ALARM, _COMMENT)),
    AlarmVerb.JOURNAL: Signature(
        "Read the alarm journal, the newest entry first",
        (
            _text("alarm", "The name of an alarm; empty for all"),
            _text("before", "An entry's id; empty for the newest"),
            _text("limit", f"1 to {MOST_ENTRIES}"),
        ),
        _REPORT,
    ),
    AlarmVerb.STATISTICS: Signature(
        "The alarm rate, floods, chattering and the most frequent alarms",
        (_text("period", "How far back, written as in the plant file: 8h"),),
        _REPORT,
    ),
}
_EVENTS = {
    AlarmVerb.ACKNOWLEDGE: AlarmEvent.ACKNOWLEDGED,
    AlarmVerb.UNSHELVE: AlarmEvent.UNSHELVED,
    AlarmVerb.REMOVE_FROM_SERVICE: AlarmEvent.REMOVED,
    AlarmVerb.RETURN_TO_SERVICE: AlarmEvent.RESTORED,
}


async def call_alarm_method(
    desk: AlarmDesk, machine: ua.NodeId, verb: AlarmVerb, target: ua.NodeId, *inputs: ua.Variant
) -> ua.CallMethodResult:
    if target != machine:
        return methods.call_result(StatusCodes.BadMethodInvalid)
    arguments = methods.parse_inputs(SIGNATURES[verb].inputs, inputs)
    if isinstance(arguments, ua.CallMethodResult):
        return arguments
    if SIGNATURES[verb].outputs is _REPORT:
        texts = await _report(desk, CALLER.get(), verb, arguments)
    else:
        texts = [await _act(desk, CALLER.get(), verb, arguments)]
    result = methods.call_result(StatusCodes.Good)
    result.OutputArguments = [
        ua.Variant(not texts[0], ua.VariantType.Boolean),
        *(ua.Variant(text, ua.VariantType.String) for text in texts),
    ]
    return result


async def _act(desk: AlarmDesk, caller: Caller, verb: AlarmVerb, arguments: Sequence[str]) -> str:
    if verb is AlarmVerb.ACKNOWLEDGE_ALL:
        return await desk.acknowledge_all(caller, *arguments)
    if verb is not AlarmVerb.SHELVE:
        alarm, comment = arguments
        return await desk.act(caller, Request(_EVENTS[verb], alarm, comment))
    alarm, duration, comment = arguments
    try:
        shelve_ms = parse_time_ns(duration) / 1e6
    except ValueError as error:
        return desk.refuse(caller, verb, alarm, f"{error}.")
    return await desk.act(caller, Request(AlarmEvent.SHELVED, alarm, comment, shelve_ms))


async def _report(desk: AlarmDesk, caller: Caller, verb: AlarmVerb, arguments: Sequence[str]) -> list[str]:
    """The refusal and the JSON."""
    if refusal := methods.forbidden(caller, Role.VIEWER):
        return [refusal, ""]
    journal = desk.annunciator.journal
    try:
        if verb is AlarmVerb.JOURNAL:
            alarm, before, limit = arguments
            before_id = _number("before", before, 2**53) if before else None
            page = await journal.page(alarm, before_id, _number("limit", limit, MOST_ENTRIES))
            return ["", page.model_dump_json()]
        period_ms, to_ms = parse_time_ns(*arguments) // 1_000_000, now_ms()
        if not 0 < period_ms <= LONGEST_PERIOD_H * _HOUR_MS:
            raise ValueError(f"The period must be from 1 ms to {LONGEST_PERIOD_H} h")
        return ["", (await journal.statistics(to_ms - period_ms, to_ms)).model_dump_json()]
    except ValueError as error:
        return [f"{error}.", ""]
    except JournalError as error:
        return [f"The journal cannot be read: {error}.", ""]


def _number(name: str, text: str, most: int) -> int:
    if not re.fullmatch("[0-9]+", text) or not 1 <= int(text) <= most:
        raise ValueError(f"'{name}' must be a whole number from 1 to {most}")
    return int(text)
