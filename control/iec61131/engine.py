"""Runs a program on one image."""

from collections.abc import Callable

from iec61131.ir import nodes as ir

Entry = Callable[[int], None]


class Engine:
    """Each call takes the time in nanoseconds, and raises ProgramFault at a breach.

    All state is in the image, which cannot change its size while an engine uses it. Calls on one image must
    not overlap.
    """

    def __init__(self, module: ir.Module, bind: Callable[[ir.Procedure], Entry]) -> None:
        self._module = module
        self._bind = bind
        self._scan = bind(module.scan)

    def entry(self, name: str) -> Entry:
        """Runs one entry, whatever the interval of its task. KeyError if there is no such entry."""
        return self._bind(self._module.entries[name.upper()])

    def scan(self, now_ns: int) -> None:
        """Runs the entries that are due, in order."""
        self._scan(now_ns)
