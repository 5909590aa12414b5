"""Tells a request that was held up, by the network or by a stalled server, from a fresh one.

TCP delivers a start that was sent during an outage once the outage is over. The client's clock need not
agree with ours: only a growth in the difference between the two counts.
"""

import math
from contextvars import ContextVar

LATE_S = 1.0
_RELEARN_S = 2.0
"""Requests that are all equally late for this long mean that the client's clock was set back."""
_EQUAL_S = 0.5
_DRIFT = 0.001

REQUEST_IS_LATE: ContextVar[bool] = ContextVar("request_is_late")
"""Set while a request is served."""


class Lateness:
    """Watches the requests of one connection."""

    def __init__(self) -> None:
        self._usual_offset_s = math.inf
        self._last_fresh_s = 0.0
        self._late_since_s = 0.0
        self._late_offset_s = math.inf
        self._first_sent_s: float | None = None
        self._clock_runs = False

    def is_late(self, sent_s: float, now_s: float) -> bool:
        """`sent_s` is on the client's clock, and `now_s` on a monotonic one."""
        if self._first_sent_s is None:
            self._first_sent_s = sent_s
        # A client may leave the timestamp empty, and then there is nothing to go by.
        self._clock_runs |= sent_s != self._first_sent_s

        offset_s = now_s - sent_s
        usual_s = self._usual_offset_s + _DRIFT * (now_s - self._last_fresh_s)
        if self._clock_runs and offset_s - usual_s > LATE_S:
            if abs(offset_s - self._late_offset_s) > _EQUAL_S:
                self._late_since_s, self._late_offset_s = now_s, offset_s
            if now_s - self._late_since_s < _RELEARN_S:
                return True
            usual_s = offset_s
        self._usual_offset_s = min(usual_s, offset_s)
        self._last_fresh_s, self._late_offset_s = now_s, math.inf
        return False
