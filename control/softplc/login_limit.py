"""How many wrong passwords may be tried. It is handed the time."""

from collections import deque
from typing import NamedTuple

WINDOW_S = 60.0
MOST_PER_NAME = 5
MOST_PER_ADDRESS = 60
"""All of a station's users share its address, so this is well above what mistyping could reach."""


class _Failure(NamedTuple):
    at_s: float
    address: str
    name: str


class LoginLimit:
    """Counts by address, so that nobody can lock a user out from another computer."""

    def __init__(self) -> None:
        self._failures: deque[_Failure] = deque()

    def note_failure(self, address: str, name: str, now_s: float) -> None:
        self._failures.append(_Failure(now_s, address, name))

    def allows(self, address: str, name: str, now_s: float) -> bool:
        while self._failures and now_s - self._failures[0].at_s >= WINDOW_S:
            self._failures.popleft()
        names = [failure.name for failure in self._failures if failure.address == address]
        return len(names) < MOST_PER_ADDRESS and names.count(name) < MOST_PER_NAME
