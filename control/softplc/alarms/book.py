"""The state of every alarm of a plant. It is handed the time, and has no clock, disk or socket."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, get_args

from pydantic import BaseModel

from softplc.alarm_messages import AlarmEvent, AlarmState, AlarmStatus, JournalEntry
from softplc.alarms.states import ASKING, SILENCED, TRANSITIONS
from softplc.catalog import Alarm, Priority
from softplc.link.messages import AlarmTrace
from softplc.suggestions import suggest

SHORTEST_SHELF_MS = 1000

_REFUSALS = {
    AlarmEvent.ACKNOWLEDGED: "does not wait to be acknowledged",
    AlarmEvent.SHELVED: "is out of service",
    AlarmEvent.UNSHELVED: "is not shelved",
    AlarmEvent.REMOVED: "is already out of service",
    AlarmEvent.RESTORED: "is in service",
}
_COUNTER_WRAP = 2**32


class Record(BaseModel):
    """All that must be stored of one alarm."""

    status: AlarmStatus
    suppressed: bool = False
    boot_id: str = ""
    raises: int = 0
    """The scan's count of raises, as far as they have been dealt with."""


class Change(NamedTuple):
    entry: JournalEntry
    status: AlarmStatus
    """Just after the entry's event."""


@dataclass(frozen=True)
class Request:
    """What a person asks for."""

    event: AlarmEvent
    alarm: str
    comment: str = ""
    shelve_ms: float = 0
    one_shot: bool = False


class AlarmBook:
    def __init__(self, alarms: Iterable[Alarm], stored: Mapping[str, Record]) -> None:
        self._alarms = {alarm.name: alarm for alarm in alarms}
        self.records = {
            name: stored.get(name) or Record(status=AlarmStatus(name=name)) for name in self._alarms
        }
        self._changes: list[Change] = []
        self._touched: set[str] = set()

    def statuses(self) -> dict[str, AlarmStatus]:
        return {name: record.status for name, record in self.records.items()}

    def abnormal(self) -> list[AlarmStatus]:
        """Unacknowledged before acknowledged before silenced; then by priority, first-out, and the newest."""

        def urgency(status: AlarmStatus) -> tuple[bool, bool, int, bool, int]:
            priority = get_args(Priority).index(self._alarms[status.name].priority)
            state = status.state
            return state in ASKING, state not in SILENCED, priority, status.first_out, status.raised_ms or 0

        listed = [status for status in self.statuses().values() if status.state is not AlarmState.NORMAL]
        return sorted(listed, key=urgency, reverse=True)

    def take_news(self) -> tuple[list[Change], dict[str, Record]]:
        """What has happened since the last call, in order, and copies of the records that have changed."""
        changes, self._changes = self._changes, []
        touched, self._touched = self._touched, set()
        return changes, {name: self.records[name].model_copy() for name in touched}

    def observe(self, name: str, active: bool, trace: AlarmTrace, boot_id: str, now_ms: int) -> None:
        """Catches up with the scan, however much of it was missed."""
        record = self.records[name]
        was_on = record.status.active and not record.suppressed
        if boot_id == record.boot_id:
            raises = (trace.raises - record.raises) % _COUNTER_WRAP
        elif trace.settling and record.status.active:
            return  # Its on delay began again with the scan, so it is too soon to say that it has ended.
        else:
            # A new scan raises an alarm that was already on, and that is no news.
            raises = max(trace.raises - was_on, 0)
        before = record.model_copy()
        record.boot_id, record.raises = boot_id, trace.raises
        raised_ms = now_ms if trace.raised_ms is None else trace.raised_ms
        cleared_ms = now_ms if trace.cleared_ms is None else trace.cleared_ms

        if raises:
            # The scan counts only the raises that were not suppressed. One that follows the end of a
            # suppression need not be a new one, but what is known of it is the same.
            if was_on:
                self._clear(name, min(cleared_ms, raised_ms))
            self._set(name, active=False)
            self._expire(name, raised_ms)
            self._suppress(name, False, raised_ms)
            self._raise(name, raised_ms, trace.first_out, raises)
        if record.status.active and not active:
            self._clear(name, cleared_ms)
        self._suppress(name, trace.suppressed, now_ms)
        if active and not record.status.active:
            self._raise(name, now_ms, trace.first_out)
        elif active:
            self._set(name, first_out=trace.first_out)
        if record != before:
            self._touched.add(name)

    def expire_shelves(self, now_ms: int) -> None:
        for name, record in self.records.items():
            if (until_ms := record.status.shelved_until_ms) is None:
                continue
            # Neither a clock that is set back nor a changed plant file may leave a shelf over its limit.
            latest_ms = now_ms + self._alarms[name].max_shelve_ms
            if until_ms > latest_ms + SHORTEST_SHELF_MS:
                self._set(name, shelved_until_ms=latest_ms)
                self._touched.add(name)
            self._expire(name, now_ms)

    def ask(self, request: Request, user: str, now_ms: int) -> str:
        """Carries out a person's request, or returns why not."""
        event, name = request.event, request.alarm
        if name not in self._alarms:
            return f"There is no such alarm. {suggest(name, self._alarms)}".strip()
        alarm = self._alarms[name]
        if event is not AlarmEvent.COMMENTED and event not in TRANSITIONS[self.records[name].status.state]:
            return f"“{alarm.label}” {_REFUSALS[event]}."
        if event is AlarmEvent.REMOVED and not request.comment.strip():
            return "Say in the comment why the alarm is taken out of service."
        if event is AlarmEvent.SHELVED:
            if alarm.max_shelve_ms < SHORTEST_SHELF_MS:
                return f"“{alarm.label}” may not be shelved."
            if not SHORTEST_SHELF_MS <= request.shelve_ms <= alarm.max_shelve_ms:
                return f"“{alarm.label}” may be shelved for 1 s to {alarm.max_shelve_ms / 60_000:g} min."
            self._set(name, shelved_until_ms=now_ms + round(request.shelve_ms), one_shot=request.one_shot)
        self._apply(name, event, now_ms, user=user, comment=request.comment)
        return ""

    def _expire(self, name: str, now_ms: int) -> None:
        until_ms = self.records[name].status.shelved_until_ms
        if until_ms is not None and until_ms <= now_ms:
            self._apply(name, AlarmEvent.UNSHELVED, now_ms)

    def _raise(self, name: str, at_ms: int, first_out: bool, count: int = 1) -> None:
        self._set(name, active=True, first_out=first_out, raised_ms=at_ms, cleared_ms=None)
        self._apply(name, AlarmEvent.RAISED, at_ms, count=count)

    def _clear(self, name: str, at_ms: int) -> None:
        self._set(name, active=False, cleared_ms=at_ms)
        self._apply(name, AlarmEvent.CLEARED, at_ms)
        if self.records[name].status.one_shot:
            self._apply(name, AlarmEvent.UNSHELVED, at_ms)

    def _suppress(self, name: str, suppressed: bool, at_ms: int) -> None:
        record = self.records[name]
        if suppressed != record.suppressed:
            record.suppressed = suppressed
            self._apply(name, AlarmEvent.SUPPRESSED if suppressed else AlarmEvent.UNSUPPRESSED, at_ms)

    def _set(self, name: str, **fields: object) -> None:
        record = self.records[name]
        record.status = record.status.model_copy(update=fields)

    def _apply(
        self, name: str, event: AlarmEvent, at_ms: int, *, user: str = "", comment: str = "", count: int = 1
    ) -> None:
        record, alarm = self.records[name], self._alarms[name]
        old = record.status.state
        new = TRANSITIONS[old].get(event, old)
        if user or new is not old:
            self._set(name, state=new, user=user, comment=comment)
        if new is not AlarmState.SHELVED:
            self._set(name, shelved_until_ms=None, one_shot=False)
        entry = JournalEntry(
            at_ms=at_ms,
            alarm=name,
            label=alarm.label,
            priority=alarm.priority,
            event=event,
            state=new,
            user=user,
            comment=comment,
            first_out=record.status.first_out and event is AlarmEvent.RAISED,
            shelved_until_ms=record.status.shelved_until_ms,
            count=count,
        )
        self._changes.append(Change(entry, record.status))
        self._touched.add(name)
        if old in SILENCED and new is AlarmState.NORMAL:
            # What went on during the silence applies now.
            if record.suppressed:
                self._apply(name, AlarmEvent.SUPPRESSED, at_ms)
            elif record.status.active:
                self._apply(name, AlarmEvent.RAISED, at_ms)
