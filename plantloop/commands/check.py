"""plantloop check"""

import functools
import sys
from collections.abc import Callable
from pathlib import Path

from plantloop.exits import CommandError
from plantloop.inputs import open_plant, open_simulation
from plantloop.programs import compile_files
from softplc.plant.folder import PLANT_FILE


def run_check(arguments: list[str]) -> None:
    checks: dict[str, Callable[[], object]] = {}
    bare_files: list[Path] = []
    for argument in arguments:
        if plant := _plant_of(argument):
            checks[plant] = functools.partial(_check_plant, plant)
        else:
            bare_files.append(Path(argument))
    if bare_files:
        checks[", ".join(map(str, bare_files))] = functools.partial(compile_files, bare_files)

    exit_status = 0
    for name, check in checks.items():
        try:
            check()
        except CommandError as error:
            print(error, file=sys.stderr)
            exit_status = max(exit_status, error.exit_status)
        else:
            print(f"{name}: ok")
    sys.exit(exit_status)


def _plant_of(argument: str) -> str | None:
    """The plant that an argument means, or None for a program that stands alone."""
    path = Path(argument)
    suffix = path.suffix.lower()
    if suffix == ".st" and path.is_file() and (path.parent / PLANT_FILE).is_file():
        # A plant's program uses its tags, so it can only be checked with them.
        return str(path.parent)
    is_program = suffix in (".st", ".xml") or (path.is_file() and suffix not in (".yaml", ".yml"))
    return None if is_program else argument


def _check_plant(name: str) -> None:
    open_simulation(open_plant(name))
