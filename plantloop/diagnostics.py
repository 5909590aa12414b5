"""Shows the compiler's and the plant file's diagnostics on the terminal."""

import sys
from collections.abc import Iterable

from iec61131 import CompileError, Diagnostic
from plantloop.exits import CommandError


def failure(error: CompileError) -> CommandError:
    errors = sum(diagnostic.severity == "error" for diagnostic in error.diagnostics)
    texts = [diagnostic.render() for diagnostic in error.diagnostics]
    return CommandError("\n\n".join([*texts, f"{errors} error{'s' * (errors != 1)}."]))


def print_warnings(warnings: Iterable[Diagnostic]) -> None:
    for warning in warnings:
        print(warning.render(), end="\n\n", file=sys.stderr)
