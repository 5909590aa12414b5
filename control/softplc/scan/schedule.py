"""When scans are due, and how well they kept to it."""

from collections import deque

from softplc.catalog import Point, PointType, Value

_WINDOW_SCANS = 1000


def _diagnostic(name: str, type_: PointType, label: str) -> Point:
    return Point(name=f"diagnostics.{name}", kind="diagnostic", type=type_, label=label)


TIMING_POINTS = (
    _diagnostic("scans", "ULINT", "Scans since the controller started"),
    _diagnostic("missed_scans", "ULINT", "Scans skipped because the controller was late"),
    _diagnostic("scan_time_mean", "TIME", f"Mean time that a scan took, over the last {_WINDOW_SCANS}"),
    _diagnostic("scan_time_max", "TIME", "Longest time that a scan took"),
    _diagnostic("lateness_p99", "TIME", f"Lateness that 99 % of the last {_WINDOW_SCANS} scans kept within"),
    _diagnostic("lateness_max", "TIME", "Greatest lateness of a scan"),
)


class Schedule:
    """Slots lie on a fixed grid, so lateness never adds up. A missed slot is skipped, not made up for."""

    def __init__(self, period_ns: int, first_ns: int) -> None:
        self._period_ns = period_ns
        self.due_ns = first_ns
        self.scans = 0
        self._missed = 0
        self._took_ns: deque[int] = deque(maxlen=_WINDOW_SCANS)
        self._late_ns: deque[int] = deque(maxlen=_WINDOW_SCANS)
        self._longest_ns = self._latest_ns = 0

    def record(self, started_ns: int, ended_ns: int) -> None:
        """Notes a scan, and moves `due_ns` to the first slot after its end."""
        self.scans += 1
        self._took_ns.append(ended_ns - started_ns)
        self._late_ns.append(max(0, started_ns - self.due_ns))
        self._longest_ns = max(self._longest_ns, self._took_ns[-1])
        self._latest_ns = max(self._latest_ns, self._late_ns[-1])
        skipped = max(0, ended_ns - self.due_ns) // self._period_ns
        self._missed += skipped
        self.due_ns += (skipped + 1) * self._period_ns

    def values(self) -> dict[str, Value]:
        """The values of TIMING_POINTS."""
        late = sorted(self._late_ns) or [0]
        return {
            "diagnostics.scans": self.scans,
            "diagnostics.missed_scans": self._missed,
            "diagnostics.scan_time_mean": sum(self._took_ns) / max(1, len(self._took_ns)) / 1e6,
            "diagnostics.scan_time_max": self._longest_ns / 1e6,
            "diagnostics.lateness_p99": late[(len(late) * 99 - 1) // 100] / 1e6,
            "diagnostics.lateness_max": self._latest_ns / 1e6,
        }
