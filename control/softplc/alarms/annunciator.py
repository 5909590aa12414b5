"""A plant's alarms as they are now: the book on the wall clock, between the link, people and the journal."""

import asyncio
import contextlib
import time
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path

from softplc.alarm_messages import AlarmList, AlarmStatus
from softplc.alarms.book import AlarmBook, Change, Request
from softplc.alarms.database import FILE_NAME
from softplc.alarms.journal import Journal
from softplc.link.messages import AlarmTrace, Frame, Hello

_STORE_S = 1.0
"""How long an answer waits for the disk."""

Listener = Callable[[Sequence[Change]], Awaitable[None]]
"""Hears of all changes, in order, and of none when only `live` or a detail changed. It must not `settle`."""


def now_ms() -> int:
    return time.time_ns() // 1_000_000


class Annunciator:
    def __init__(self, state_dir: Path) -> None:
        """Raises JournalError."""
        self.journal = Journal(state_dir / FILE_NAME)
        self.live = False
        """The scan's frames are coming, so the states are current."""
        self._book = AlarmBook((), {})
        self._plant = self._boot_id = ""
        self._names: dict[str, str] = {}
        """Each alarm's name, by its point's."""
        self._active: dict[str, bool] = {}
        self._traces: dict[str, AlarmTrace] = {}
        self._listeners: list[Listener] = []
        self._untold: list[Change] = []
        self._told: tuple[bool, str] | None = None
        """`live` and the journal's problem as the listeners last heard them. None: there is news."""
        self._turn = asyncio.Lock()

    def listen(self, listener: Listener) -> None:
        self._listeners.append(listener)

    def statuses(self) -> dict[str, AlarmStatus]:
        return self._book.statuses()

    def alarm_list(self) -> AlarmList:
        return AlarmList(alarms=tuple(self._book.abnormal()), problem=self.journal.problem)

    def ask(self, request: Request, user: str) -> str:
        """The refusal, or nothing. The caller checks the user's role before, and awaits `settle` after."""
        refusal = self._book.ask(request, user, now_ms())
        self._collect()
        return refusal

    async def settle(self) -> None:
        """Returns when the listeners have heard of all changes, and the disk has them or is too slow."""
        await self._tell()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_STORE_S):
                await self.journal.flush()

    async def on_hello(self, hello: Hello) -> None:
        catalog = hello.catalog
        if catalog.name == self._plant:
            records = self._book.records
        else:
            self._book = AlarmBook((), {})
            records = await self.journal.open_plant(catalog.name, now_ms())
        self._book = AlarmBook(catalog.alarms, records)
        self._plant, self._boot_id = catalog.name, hello.boot_id
        self._names = {f"alarms.{alarm.name}": alarm.name for alarm in catalog.alarms}
        self._active, self._traces = {}, {}

    async def on_frame(self, frame: Frame) -> None:
        at_ms = frame.unix_ns // 1_000_000
        active = {self._names[point]: bool(on) for point, on in frame.values.items() if point in self._names}
        self._active |= active
        self._traces |= frame.alarms
        traces = {
            name: self._traces.get(name) or AlarmTrace()
            for name in self._names.values()
            if name in active or name in frame.alarms
        }
        # After a gap, the journal still gets them in the order in which they were raised.
        for name in sorted(traces, key=lambda name: traces[name].raised_ms or at_ms):
            self._book.observe(name, self._active.get(name, False), traces[name], self._boot_id, at_ms)
        # The heartbeat brings a frame four times a second, so shelves need no timer.
        self._book.expire_shelves(now_ms())
        self.live = True
        self._collect()
        await self._tell()

    async def on_outage(self) -> None:
        self.live = False
        await self._tell()

    async def aclose(self) -> None:
        await self.journal.aclose()

    def _collect(self) -> None:
        changes, records = self._book.take_news()
        self.journal.add((change.entry for change in changes), records)
        self._untold += changes
        if records:
            self._told = None

    async def _tell(self) -> None:
        async with self._turn:
            if self._told != (health := (self.live, self.journal.problem)):
                changes, self._untold, self._told = self._untold, [], health
                for listener in self._listeners:
                    await listener(changes)
