"""The standard function blocks, and the conversions to and from strings, written in ST."""

from functools import cache
from importlib import resources

from iec61131.source import Fragment, SourceFile
from iec61131.syntax.parser import parse
from iec61131.syntax.tree import Unit


@cache
def standard_unit() -> Unit:
    folder = resources.files(__name__)
    names = ("blocks.st", "formatting.st", "parsing.st")
    files = [SourceFile(f"<standard>/{name}", (folder / name).read_text("utf-8")) for name in names]
    unit = parse([Fragment(file.text, file, trusted=True) for file in files])
    assert not unit.diagnostics, unit.diagnostics[0].render()
    return unit
