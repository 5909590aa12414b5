"""What scada knows of one plant, and whether it can be believed."""

import asyncio
import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from scada.messages import Description
from scada.mimic import MimicError, sanitise
from softplc.address_space import ALARM_LIST
from softplc.catalog import HEARTBEAT, HEARTBEAT_S, Catalog, Value

STALE_AFTER_S = 5 * HEARTBEAT_S
_EXACT_IN_JSON = 2**53

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Watcher:
    """The points that changed since one reader last looked. A slow reader gets the newest values only."""

    changed: set[str] = field(default_factory=set)
    woken: asyncio.Event = field(default_factory=asyncio.Event)


class LiveValues:
    def __init__(self) -> None:
        self.description: Description | None = None
        self.values: dict[str, Value | None] = {}
        """None is a bad value."""
        self._catalog: Catalog | None = None
        self._bad: set[str] = set()
        self._last_count: Value | None = None
        self._beat_s = -math.inf
        self._watchers: set[Watcher] = set()

    @property
    def plant(self) -> str | None:
        """Known from the first connection on, also during an outage."""
        return self._catalog.name if self._catalog else None

    def describe(self, catalog: Catalog, *, has_simulator: bool = False) -> None:
        if catalog == self._catalog and self.description and self.description.has_simulator == has_simulator:
            return
        self._catalog = catalog
        self.description = Description(
            catalog=catalog.model_copy(update={"mimic": ""}), has_simulator=has_simulator
        )
        try:
            self.description.mimic = sanitise(catalog.mimic) if catalog.mimic else None
        except MimicError as error:
            self.description.mimic_problem = f"mimic.svg is not shown: {error}."
            _log.warning("%s: %s", catalog.name, self.description.mimic_problem)
        self.values = dict.fromkeys([*(point.name for point in catalog.points), ALARM_LIST])
        self._bad = set(self.values)

    def put(self, name: str, value: Value | None, now_s: float) -> None:
        if isinstance(value, float) and not math.isfinite(value):
            value = None
        elif isinstance(value, int) and abs(value) >= _EXACT_IN_JSON:
            value = str(value)
        if name == HEARTBEAT and value is not None:
            # A subscription's first value says nothing of the scan. Only a count that moves does.
            if self._last_count not in (None, value):
                self._beat_s = now_s
            self._last_count = value
        self.values[name] = value
        if value is None:
            self._bad.add(name)
        else:
            self._bad.discard(name)
        for watcher in self._watchers:
            watcher.changed.add(name)
            watcher.woken.set()

    def disconnect(self) -> None:
        self._last_count = None
        self._beat_s = -math.inf

    def silence_s(self, now_s: float) -> float:
        return now_s - self._beat_s

    def is_stale(self, now_s: float) -> bool:
        return self.silence_s(now_s) > STALE_AFTER_S or HEARTBEAT in self._bad

    def doubt(self, now_s: float) -> str:
        """Why nobody should act on these values, or nothing."""
        if self._catalog is None or self.is_stale(now_s):
            return "The controller does not answer."
        bad = [point for point in self._catalog.points if point.name in self._bad] if self._bad else []
        if not bad:
            return ""
        others = f" and {len(bad) - 1} more" if len(bad) > 1 else ""
        return f"No good value for “{bad[0].label or bad[0].name}”{others}."

    @contextmanager
    def watch(self) -> Iterator[Watcher]:
        watcher = Watcher()
        self._watchers.add(watcher)
        try:
            yield watcher
        finally:
            self._watchers.remove(watcher)
