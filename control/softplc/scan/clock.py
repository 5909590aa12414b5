"""Plant time, for a simulation that may run faster than the wall clock."""

from dataclasses import dataclass

_SHORTEST_PERIOD_NS = 2_500_000
"""About what one Modbus exchange between two Python processes takes on a slow computer."""


@dataclass(frozen=True)
class Pace:
    """How fast a simulated plant and its program run."""

    speed: float = 1.0
    max_lag_s: float = 0.0
    """Above speed 1, the most plant time that may pass between two Modbus exchanges."""

    @staticmethod
    def limit(max_lag_s: float) -> float:
        """The highest speed at which an exchange may take twice its time before the plant has to wait."""
        return max(1.0, max_lag_s * 1e9 / (2 * _SHORTEST_PERIOD_NS))

    def wall_period_ns(self, scan_ns: int) -> int:
        if self.speed <= 1:
            return scan_ns
        return min(scan_ns, max(round(scan_ns / self.speed), _SHORTEST_PERIOD_NS))


class PlantClock:
    """The scan and the simulator each keep one.

    Sped up, a hiccup of either process would let the plant travel unwatched. So both clocks stand still
    once `max_lag_s` has passed since their last exchange: a busy computer gives a slower plant, not a
    different one. At speed 1 this is the wall clock.
    """

    def __init__(self, pace: Pace, wall_ns: int) -> None:
        self._speed = pace.speed
        self._lag_ns = round(pace.max_lag_s * 1e9) if pace.speed > 1 and pace.max_lag_s else None
        self._wall_ns = wall_ns
        self._now_ns = 0
        self._exchanged_ns = 0

    def read_ns(self, wall_ns: int) -> int:
        self._now_ns += round((wall_ns - self._wall_ns) * self._speed)
        self._wall_ns = wall_ns
        if self._lag_ns is not None:
            self._now_ns = min(self._now_ns, self._exchanged_ns + self._lag_ns)
        return self._now_ns

    def note_exchange(self) -> None:
        self._exchanged_ns = self._now_ns
