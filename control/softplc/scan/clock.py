"""Plant time, for a simulation that may run faster than the wall clock."""

import mmap
from dataclasses import dataclass

_SHORTEST_PERIOD_NS = 2_500_000
"""About what one Modbus exchange between two Python processes takes on a slow computer."""


@dataclass(frozen=True)
class Pace:
    """How fast a simulated plant and its program run."""

    speed: float = 1.0
    max_lag_s: float = 0.0
    """Above speed 1, the most plant time that may pass between two Modbus exchanges."""
    clock_file: str = ""
    """Above speed 1, the file through which the scan tells the simulator its time."""

    @staticmethod
    def limit(max_lag_s: float) -> float:
        """The highest speed at which an exchange may take twice its time before the plant has to wait."""
        return max(1.0, max_lag_s * 1e9 / (2 * _SHORTEST_PERIOD_NS))

    def wall_period_ns(self, scan_ns: int) -> int:
        if self.speed <= 1:
            return scan_ns
        return min(scan_ns, max(round(scan_ns / self.speed), _SHORTEST_PERIOD_NS))


def _shared_time(pace: Pace) -> memoryview | None:
    """One aligned 64-bit number, which another process never sees half written."""
    if pace.speed <= 1 or not pace.clock_file:
        return None
    with open(pace.clock_file, "a+b") as file:
        file.truncate(8)
        return memoryview(mmap.mmap(file.fileno(), 8)).cast("q")


class PlantClock:
    """The scan's clock. At speed 1 it is the wall clock.

    Sped up, a hiccup of either process would let the plant travel unwatched. So it stands still once
    `max_lag_s` has passed since the last exchange: a busy computer gives a slower plant, not a different one.
    """

    def __init__(self, pace: Pace, wall_ns: int) -> None:
        self._speed = pace.speed
        self._lag_ns = round(pace.max_lag_s * 1e9) if pace.speed > 1 and pace.max_lag_s else None
        self._wall_ns = wall_ns
        self._now_ns = 0
        self._exchanged_ns = 0
        self._shared = _shared_time(pace)

    def read_ns(self, wall_ns: int) -> int:
        self._now_ns += round((wall_ns - self._wall_ns) * self._speed)
        self._wall_ns = wall_ns
        if self._lag_ns is not None:
            self._now_ns = min(self._now_ns, self._exchanged_ns + self._lag_ns)
        if self._shared is not None:
            self._shared[0] = self._now_ns
        return self._now_ns

    def note_exchange(self) -> None:
        self._exchanged_ns = self._now_ns


class FollowingClock:
    """The simulator's clock. Sped up, it follows the scan's: two that each waited would drift apart."""

    def __init__(self, pace: Pace, wall_ns: int) -> None:
        self._speed = pace.speed
        self._shared = _shared_time(pace)
        self._wall_ns = wall_ns
        self._scan_ns = self._now_ns = 0

    def read_ns(self, wall_ns: int, *, is_driven: bool) -> int:
        """With no controller to wait for, the plant goes on by itself."""
        passed_ns = round((wall_ns - self._wall_ns) * self._speed)
        self._wall_ns = wall_ns
        if self._shared is not None:
            before_ns, self._scan_ns = self._scan_ns, self._shared[0]
            if is_driven:
                passed_ns = max(0, self._scan_ns - before_ns)
        self._now_ns += passed_ns
        return self._now_ns
