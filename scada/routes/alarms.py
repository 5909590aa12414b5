"""A plant's alarms. The controller decides each request, and a refusal is an answer, with status 200."""

import time
from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query
from pydantic import AfterValidator, Field

from scada.desk import Desk
from scada.messages import Command, Outcome
from scada.routes.access import AtDesk
from softplc.address_space import ALARM_LIST, AlarmVerb
from softplc.alarm_messages import (
    LONGEST_COMMENT,
    LONGEST_PERIOD_H,
    MOST_ENTRIES,
    AlarmList,
    JournalPage,
    Statistics,
)

_NO_CONTROLLER = "The controller does not answer."
_YEAR_S = 365 * 24 * 3600

router = APIRouter(prefix="/api/plants/{plant}/alarms", tags=["alarms"])


class CommentCommand(Command):
    comment: Annotated[str, AfterValidator(lambda text: " ".join(text.split()))] = Field(
        default="", max_length=LONGEST_COMMENT, description="For the journal. It is kept as one line."
    )


class AlarmCommand(CommentCommand):
    alarm: str = Field(max_length=128)


class ShelveCommand(AlarmCommand):
    seconds: float = Field(
        ge=0, le=_YEAR_S, description="At most the alarm's `max_shelve_ms` in the catalog."
    )


@router.get("")
async def alarm_list(desk: AtDesk) -> AlarmList:
    """The same list as the WebSocket's point `machine.alarm_list`."""
    listed = desk.live.values.get(ALARM_LIST)
    if desk.live.is_stale(time.monotonic()) or not isinstance(listed, str):
        raise HTTPException(503, _NO_CONTROLLER)
    return AlarmList.model_validate_json(listed)


@router.post("/acknowledge")
async def acknowledge(plant: str, desk: AtDesk, command: AlarmCommand) -> Outcome:
    return await _ask(desk, plant, AlarmVerb.ACKNOWLEDGE, [command.alarm], command)


@router.post("/acknowledge_all")
async def acknowledge_all(plant: str, desk: AtDesk, command: CommentCommand | None = None) -> Outcome:
    return await _ask(desk, plant, AlarmVerb.ACKNOWLEDGE_ALL, [], command or CommentCommand())


@router.post("/shelve")
async def shelve(plant: str, desk: AtDesk, command: ShelveCommand) -> Outcome:
    """Silences an alarm for a time. Its action still applies."""
    return await _ask(desk, plant, AlarmVerb.SHELVE, [command.alarm, f"{command.seconds:.3f}s"], command)


@router.post("/unshelve")
async def unshelve(plant: str, desk: AtDesk, command: AlarmCommand) -> Outcome:
    return await _ask(desk, plant, AlarmVerb.UNSHELVE, [command.alarm], command)


@router.post("/remove_from_service")
async def remove_from_service(plant: str, desk: AtDesk, command: AlarmCommand) -> Outcome:
    """For engineers, who must give a comment. The alarm's action still applies."""
    return await _ask(desk, plant, AlarmVerb.REMOVE_FROM_SERVICE, [command.alarm], command)


@router.post("/return_to_service")
async def return_to_service(plant: str, desk: AtDesk, command: AlarmCommand) -> Outcome:
    """For engineers."""
    return await _ask(desk, plant, AlarmVerb.RETURN_TO_SERVICE, [command.alarm], command)


@router.get("/journal")
async def journal(
    plant: str,
    desk: AtDesk,
    alarm: Annotated[str, Query(pattern=r"^[A-Za-z0-9_]{0,128}$", description="Only this alarm.")] = "",
    before: Annotated[int | None, Query(ge=1, le=2**53, description="The last id of a page.")] = None,
    limit: Annotated[int, Query(ge=1, le=MOST_ENTRIES)] = 100,
) -> JournalPage:
    inputs = [alarm, str(before or ""), str(limit)]
    return JournalPage.model_validate_json(await _report(desk, plant, AlarmVerb.JOURNAL, inputs))


@router.get("/statistics")
async def statistics(
    plant: str, desk: AtDesk, hours: Annotated[float, Query(ge=0.001, le=LONGEST_PERIOD_H)] = 24
) -> Statistics:
    inputs = [f"{hours * 3600:.3f}s"]
    return Statistics.model_validate_json(await _report(desk, plant, AlarmVerb.STATISTICS, inputs))


async def _ask(
    desk: Desk, plant: str, verb: AlarmVerb, inputs: Sequence[str], command: CommentCommand
) -> Outcome:
    # A bad value bars nothing here: lost I/O is itself an alarm that waits to be acknowledged.
    if desk.live.is_stale(time.monotonic()):
        return Outcome(accepted=False, reason=_NO_CONTROLLER)
    return await desk.request(plant, verb, [*inputs, command.comment], command.stamp)


async def _report(desk: Desk, plant: str, verb: AlarmVerb, inputs: Sequence[str]) -> str:
    accepted, reason, report = await desk.call(plant, verb, inputs)
    if not accepted:
        raise HTTPException(503, reason)
    return str(report)
