"""The JSON in which a controller tells of its alarms, shared by the server and by scada.

Times are milliseconds since 1970, UTC, on the controller's clock.
"""

from enum import StrEnum

from pydantic import BaseModel, ConfigDict, Field

from softplc.catalog import Priority

LONGEST_COMMENT = 256
MOST_ENTRIES = 500
LONGEST_PERIOD_H = 31 * 24


class AlarmState(StrEnum):
    NORMAL = "normal"
    UNACKNOWLEDGED = "unacknowledged"
    ACKNOWLEDGED = "acknowledged"
    RETURNED = "returned"
    """The alarm has ended, and nobody has acknowledged it."""
    SHELVED = "shelved"
    SUPPRESSED = "suppressed"
    OUT_OF_SERVICE = "out_of_service"


class AlarmEvent(StrEnum):
    RAISED = "raised"
    CLEARED = "cleared"
    ACKNOWLEDGED = "acknowledged"
    SHELVED = "shelved"
    UNSHELVED = "unshelved"
    SUPPRESSED = "suppressed"
    UNSUPPRESSED = "unsuppressed"
    REMOVED = "removed_from_service"
    RESTORED = "returned_to_service"
    COMMENTED = "commented"


class _Message(BaseModel):
    model_config = ConfigDict(frozen=True)


class AlarmStatus(_Message):
    name: str
    state: AlarmState = AlarmState.NORMAL
    active: bool = Field(default=False, description="The alarm is on in the scan, silenced or not.")
    first_out: bool = False
    raised_ms: int | None = None
    cleared_ms: int | None = None
    shelved_until_ms: int | None = None
    one_shot: bool = Field(default=False, description="The shelving also ends when the alarm next clears.")
    user: str = Field(default="", description="Who last acted on it in this state.")
    comment: str = ""


class AlarmList(_Message):
    alarms: tuple[AlarmStatus, ...] = Field(description="Those that are not normal, the most urgent first.")
    problem: str = Field(default="", description="Why the journal is not being written, or nothing.")


class JournalEntry(_Message):
    id: int = Field(default=0, description="Rises with each entry that is stored.")
    at_ms: int
    alarm: str
    label: str
    priority: Priority
    event: AlarmEvent
    state: AlarmState = Field(description="After the event.")
    user: str = ""
    comment: str = ""
    first_out: bool = False
    shelved_until_ms: int | None = None
    count: int = Field(default=1, description="More than 1: it was raised so often unseen, last at `at_ms`.")


class JournalPage(_Message):
    entries: tuple[JournalEntry, ...] = Field(description="The newest first.")
    more: bool


class Flood(_Message):
    start_ms: int
    end_ms: int | None = Field(description="Null while it lasts.")
    count: int


class AlarmCount(_Message):
    alarm: str
    count: int


class Statistics(_Message):
    from_ms: int
    to_ms: int
    count: int
    per_10_min: float
    peak_10_min: int
    by_priority: dict[Priority, int]
    floods: tuple[Flood, ...]
    flood_percent: float
    chattering: tuple[AlarmCount, ...] = Field(description="With the most raises in one minute.")
    most_frequent: tuple[AlarmCount, ...]
