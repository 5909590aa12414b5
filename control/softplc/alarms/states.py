"""What each event does to an alarm in each state. docs/alarms.md shows the same table."""

from softplc.alarm_messages import AlarmEvent as Event
from softplc.alarm_messages import AlarmState as State

_SILENCING = {Event.SHELVED: State.SHELVED, Event.REMOVED: State.OUT_OF_SERVICE}
_FROM_ANY_AUDIBLE = _SILENCING | {Event.SUPPRESSED: State.SUPPRESSED}

TRANSITIONS: dict[State, dict[Event, State]] = {
    State.NORMAL: {Event.RAISED: State.UNACKNOWLEDGED, **_FROM_ANY_AUDIBLE},
    State.UNACKNOWLEDGED: {
        Event.CLEARED: State.RETURNED,
        Event.ACKNOWLEDGED: State.ACKNOWLEDGED,
        **_FROM_ANY_AUDIBLE,
    },
    State.ACKNOWLEDGED: {Event.CLEARED: State.NORMAL, **_FROM_ANY_AUDIBLE},
    State.RETURNED: {
        Event.RAISED: State.UNACKNOWLEDGED,
        Event.ACKNOWLEDGED: State.NORMAL,
        **_FROM_ANY_AUDIBLE,
    },
    State.SHELVED: {Event.UNSHELVED: State.NORMAL, **_SILENCING},
    State.SUPPRESSED: {Event.UNSUPPRESSED: State.NORMAL, **_SILENCING},
    State.OUT_OF_SERVICE: {Event.RESTORED: State.NORMAL},
}
"""An event that is missing leaves the state as it is, and is refused if a person asks for it.

A comment changes no state, and is never refused.
"""

ASKING = frozenset({State.UNACKNOWLEDGED, State.RETURNED})
SILENCED = frozenset({State.SHELVED, State.SUPPRESSED, State.OUT_OF_SERVICE})
