"""The blocks that every program may use, beside the standard's."""

import functools
from pathlib import Path

from iec61131 import SourceFile, Unit, parse


@functools.cache
def library() -> tuple[Unit, ...]:
    return tuple(
        parse(SourceFile(f"<library>/{path.name}", path.read_text(encoding="utf-8")))
        for path in sorted(Path(__file__).parent.glob("*.st"))
    )
