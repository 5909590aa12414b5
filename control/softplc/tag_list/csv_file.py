"""Tag lists as delimited text."""

import contextlib
import csv
import io
import re
from collections.abc import Iterable

from softplc.tag_list.formulas import defuse, restore
from softplc.tag_list.header import Meanings, header_row
from softplc.tag_list.problems import ListError, Problem
from softplc.tag_list.sheet import Cell, Sheet, text_cell

_SEPARATORS = ",;\t|"


def read_csv(name: str, text: str, meanings: Meanings) -> Sheet:
    """The separator is the one that gives the best header: titles and decimal commas mislead a count."""
    sheets = {separator: _split(name, text, separator) for separator in _SEPARATORS}
    known = {separator: (header_row(sheet, meanings) or (0,))[0] for separator, sheet in sheets.items()}
    separator = max(known, key=known.__getitem__)
    _check_quotes(name, text, separator, strict=known[separator] > 0)
    return sheets[separator]


def write_csv(rows: Iterable[Iterable[Cell]], separator: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([defuse(cell.text) for cell in row] for row in rows)
    # Without the byte-order mark, Excel takes the file for Windows-1252.
    return text.getvalue().encode("utf-8-sig")


def _split(name: str, text: str, separator: str) -> Sheet:
    rows: dict[int, dict[int, Cell]] = {}
    widths: dict[int, int] = {}
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    with contextlib.suppress(csv.Error):  # _check_quotes reports it, if this is the separator.
        for number, fields in enumerate(reader, 1):
            widths[number] = len(fields)
            if cells := {at: cell for at, field in enumerate(fields, 1) if (cell := _cell(field)).text}:
                rows[number] = cells
    return Sheet(name, rows, widths=widths)


def _check_quotes(name: str, text: str, separator: str, *, strict: bool) -> None:
    """A quote that is left open swallows the rows after it."""
    unpadded = re.sub(f'" +(?=[{separator}\n]|$)', '"', text)
    row = 1
    try:
        for _ in csv.reader(io.StringIO(unpadded), delimiter=separator, skipinitialspace=True, strict=strict):
            row += 1
    except csv.Error:
        cure = 'Close the quote, and write a quote inside it twice: "2"" valve".'
        raise ListError(Problem(f"{name}, row {row}", "a quoted cell does not end", cure)) from None


def _cell(field: str) -> Cell:
    # ="00001" is how programs make Excel keep leading zeros.
    kept_as_text = re.fullmatch(r'="([^"]*)"', field.strip())
    return text_cell(kept_as_text[1] if kept_as_text else restore(field.strip()))
