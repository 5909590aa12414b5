"""Finds the header of a sheet, and the rows of tags below it."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from softplc.tag_list.columns import CLASSIFYING, FORMAT, FORMAT_HEADING, NAME, Column, fold, recognise
from softplc.tag_list.problems import Findings, ListError, Problem, RequestError
from softplc.tag_list.sheet import Cell, Sheet

Meanings = Mapping[str, Column | None]
"""What the user says that some headings mean. None leaves a column out."""

_MOST_TITLE_ROWS = 100
_LAST_LETTERED_COLUMN = 18278


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    row: int
    columns: dict[int, Column]

    @property
    def is_export(self) -> bool:
        return any(_format_of(cell) for cell in self.sheet.rows[self.row].values())


@dataclass(frozen=True)
class Row:
    header: Header
    number: int
    cells: dict[int, Cell]

    def positions(self, *columns: Column) -> list[int]:
        return [position for position, column in self.header.columns.items() if column in columns]

    def __getitem__(self, column: Column) -> Cell:
        return next((self.cells[at] for at in self.positions(column) if at in self.cells), Cell())

    def problem(self, at: Column | int | None, message: str, cure: str) -> Problem:
        """A problem of one cell, or of the row if the list has no such column."""
        position = next(iter(self.positions(at)), None) if isinstance(at, Column) else at
        where = f"{self.header.sheet.place}, row {self.number}"
        if position is not None:
            where += f", column {_column_name(self.header, position)}"
        return Problem(where, message, cure, self.number)


def header_row(sheet: Sheet, meanings: Meanings) -> tuple[int, int] | None:
    """How many headings are known in the row that has most, and that row. A title block has fewer."""
    best = None
    for number, cells in itertools.islice(sheet.rows.items(), _MOST_TITLE_ROWS):
        known = {found[0] for cell in cells.values() if (found := _meaning(cell.text, meanings))}
        if NAME in known and len(known) > (best[0] if best else 1):
            best = len(known), number
    return best


def read_rows(sheet: Sheet, meanings: Meanings, findings: Findings) -> list[Row]:
    header = _read_header(sheet, meanings, findings)
    headings = sheet.rows[header.row]
    rows = [
        Row(header, number, cells)
        for number, cells in sheet.rows.items()
        if number > header.row and cells != headings
    ]
    rows = [row for row in rows if _fits_header(row, findings)]
    used = {position for row in rows for position in row.cells}
    used |= {position for position, cell in headings.items() if _format_of(cell) is None}
    if unknown := [_column_name(header, position) for position in sorted(used - set(header.columns))]:
        findings.note(
            f"Columns that are not imported: {', '.join(unknown)}. "
            "--column 'HEADING=COLUMN' says what one holds, such as Address or Description."
        )
    hidden = [row.number for row in rows if row.number in sheet.hidden_rows]
    findings.note_each("Hidden rows are read too", hidden)
    return rows


def _read_header(sheet: Sheet, meanings: Meanings, findings: Findings) -> Header:
    found = header_row(sheet, meanings)
    if found is None:
        message = "no row is a header with a Name or Tag column and another known one"
        cure = "Head the columns Name, Kind, Address and so on, or explain yours: --column 'HEADING=Name'."
        raise ListError(Problem(sheet.place, message if sheet.rows else "the list is empty", cure))
    header = Header(sheet, found[1], {})
    row = Row(header, header.row, sheet.rows[header.row])
    for heading in meanings:
        if fold(heading) not in (fold(cell.text) for cell in row.cells.values()):
            present = ", ".join(cell.text for cell in row.cells.values())
            raise RequestError(f"{sheet.place} has no column '{heading}'. Row {row.number} has: {present}.")
    claims = []
    for position, cell in row.cells.items():
        if _format_of(cell) not in (None, FORMAT):
            cure = f"This release reads format {FORMAT}. A list from a later one needs that release."
            raise ListError(row.problem(position, f"unknown format {_format_of(cell)}", cure))
        if meaning := _meaning(cell.text, meanings):
            claims.append((meaning[1], position, meaning[0]))
    taken: dict[Column, tuple[int, int]] = {}
    for rank, position, column in sorted(claims, key=lambda claim: claim[:2]):
        best_rank, first = taken.setdefault(column, (rank, position))
        if first == position or column in CLASSIFYING:
            header.columns[position] = column
        elif rank == best_rank:
            message = f"column {_column_name(header, first)} already gives the {column.heading}"
            findings.report(row.problem(position, message, "Remove or rename one of the two."))
    findings.raise_problems()
    return header


def _fits_header(row: Row, findings: Findings) -> bool:
    """A separator that lacks its quotes shifts the rest of the row."""
    sheet, header = row.header.sheet, row.header
    if sheet.widths is None:
        return True
    width = sheet.widths[header.row]
    usable = width - (_format_of(sheet.rows[header.row].get(width, Cell())) is not None)
    if max(row.cells) <= usable:
        return True
    message = f"the row has {max(row.cells)} cells, and the header has {usable}"
    cure = "Put double quotes around text or a decimal comma that holds the separator."
    findings.report(row.problem(None, message, cure))
    return False


def _meaning(heading: str, meanings: Meanings) -> tuple[Column, int] | None:
    for explained, column in meanings.items():
        if fold(explained) == fold(heading):
            return (column, -1) if column else None
    return recognise(heading)


def _format_of(heading: Cell) -> int | None:
    found = re.fullmatch(fold(FORMAT_HEADING) + "([0-9]{1,9})", fold(heading.text))
    return int(found[1]) if found else None


def _column_name(header: Header, position: int) -> str:
    heading = header.sheet.rows[header.row].get(position, Cell("no heading")).text
    letter = get_column_letter(position) if position <= _LAST_LETTERED_COLUMN else position
    return f"{letter} ({heading})"
