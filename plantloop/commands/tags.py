"""plantloop tags import, plantloop tags export"""

import contextlib
import enum
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from plantloop.exits import CommandError, UsageError

if TYPE_CHECKING:
    from softplc.plant.values import Endpoint
    from softplc.tag_list.header import Meanings

app = typer.Typer(no_args_is_help=True, help="Import a plant's tags from a spreadsheet, or export them.")


class Mark(enum.StrEnum):
    POINT = "point"
    COMMA = "comma"


_MARKS = {Mark.POINT: ".", Mark.COMMA: ","}


@app.command("import")
def import_(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The list, as CSV or .xlsx.")],
    plant: Annotated[
        str, typer.Argument(metavar="PLANT", help="A plant's folder. A plant file is started if it has none.")
    ],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes, and write nothing.")] = False,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The worksheet to read.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADING=COLUMN", help="What a column holds; HEADING= skips it. May be repeated."
        ),
    ] = None,
    base: Annotated[
        int | None, typer.Option(min=0, max=1, help="Whether plain addresses count from 0 or from 1.")
    ] = None,
    decimal: Annotated[Mark | None, typer.Option(help="The decimal mark of 1.234 and 1,234.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="A CSV file's code page.")] = None,
    device: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[=HOST:PORT]",
            help="The device of rows that name none. With its address, a new one. May be repeated.",
        ),
    ] = None,
    safe_off: Annotated[
        bool, typer.Option("--safe-off", help="Give outputs that have no safe value false or 0.")
    ] = False,
    clear_empty: Annotated[
        bool, typer.Option("--clear-empty", help="Remove a tag's key where its cell is empty.")
    ] = False,
    prune: Annotated[bool, typer.Option("--prune", help="Remove the tags that the list lacks.")] = False,
) -> None:
    """Merge a tag list into a plant file, by name."""
    from softplc.tag_list.importing import import_list
    from softplc.tag_list.options import ImportOptions
    from softplc.tag_list.problems import Findings

    options = ImportOptions(
        sheet=sheet,
        encoding=encoding,
        meanings=_meanings(column or []),
        decimal_mark=_MARKS[decimal] if decimal else None,
        base=base,
        devices=_devices(device or []),
        safe_off=safe_off,
        clear_empty=clear_empty,
        prune=prune,
    )
    findings = Findings()
    try:
        with _exit_statuses():
            done = import_list(file, plant, options, findings, write=not dry_run)
    finally:
        for notice in findings.notices:
            print(f"notice: {notice}", file=sys.stderr)
    ending = ". This was a dry run: nothing was written." if dry_run else "."
    _show(*done.changes, f"{done.path}: {done.summary}{ending}")


@app.command()
def export(
    plant: Annotated[
        str, typer.Argument(metavar="PLANT", help="A plant's folder, or a bundled plant's name.")
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The list to write, ending in .csv or .xlsx.")],
    decimal: Annotated[
        Mark, typer.Option(help="A CSV file's decimal mark. With commas, semicolons part the cells.")
    ] = Mark.POINT,
    force: Annotated[bool, typer.Option("--force", help="Replace FILE if it is there.")] = False,
) -> None:
    """Write a plant's tags as a list."""
    from softplc.tag_list.exporting import export_list

    with _exit_statuses():
        count = export_list(plant, file, _MARKS[decimal], overwrite=force)
    _show(f"{file}: {count} tag{'s' * (count != 1)}.")


def _show(*lines: str) -> None:
    """The file is written by now, so a terminal that lacks a label's characters must not fail the command."""
    encoding = sys.stdout.encoding
    print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding))


@contextlib.contextmanager
def _exit_statuses() -> Iterator[None]:
    from iec61131 import CompileError
    from plantloop.diagnostics import failure
    from softplc.plant.folder import UnknownPlantError
    from softplc.tag_list.problems import ListError, RequestError

    try:
        yield
    except ListError as error:
        raise CommandError(str(error)) from None
    except CompileError as error:
        raise failure(error) from None
    except (RequestError, UnknownPlantError) as error:
        raise UsageError(str(error)) from None
    except OSError as error:
        raise UsageError(f"{error.filename or 'Writing failed'}: {error.strerror}") from None


def _meanings(pairs: list[str]) -> "Meanings":
    from softplc.suggestions import suggest
    from softplc.tag_list.columns import COLUMNS, recognise

    meanings = {}
    for pair in pairs:
        heading, equals, name = pair.rpartition("=")
        if not equals:
            raise UsageError(
                f"--column takes a heading and a column, such as KKS=Name, and was given '{pair}'."
            )
        found = recognise(name)
        if name and not found:
            raise UsageError(f"A list has no column '{name}'. {suggest(name, [c.heading for c in COLUMNS])}")
        meanings[heading] = found[0] if found else None
    return meanings


def _devices(pairs: list[str]) -> "dict[str, Endpoint | None]":
    from softplc.plant.values import parse_endpoint

    try:
        parts = [pair.partition("=") for pair in pairs]
        return {name: parse_endpoint(endpoint) if equals else None for name, equals, endpoint in parts}
    except ValueError as error:
        raise UsageError(f"--device: {error}") from None
