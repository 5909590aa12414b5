"""Tag lists as Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Sequence

import openpyxl
from openpyxl.cell import Cell as ExcelCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.worksheet import Worksheet

from softplc.tag_list.formulas import protect_apostrophes, restore
from softplc.tag_list.problems import ListError, Problem
from softplc.tag_list.sheet import Cell, Sheet, text_cell

_MOST_UNPACKED_BYTES = 64 << 20
_WIDEST_COLUMN = 50
_SAVE_AGAIN = "Open it in a spreadsheet program, and save it as .xlsx or .csv."


def read_xlsx(name: str, data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
                message = f"the workbook unpacks to more than {_MOST_UNPACKED_BYTES >> 20} MiB"
                raise ListError(Problem(name, message, "Copy the list to a workbook of its own."))
            if "xl/workbook.xml" not in archive.namelist():
                raise ListError(Problem(name, "this is an archive, but not an .xlsx workbook", _SAVE_AGAIN))
            # A program that can't calculate stores 0 for each formula, and asks Excel to do it on opening.
            uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
        with warnings.catch_warnings(action="ignore"):
            results = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
            formulas = openpyxl.load_workbook(io.BytesIO(data), keep_links=False)
    except ListError:
        raise
    except Exception:  # openpyxl passes on whatever zipfile, zlib, the XML parser and its own checks raise.
        raise ListError(Problem(name, "the workbook is damaged", _SAVE_AGAIN)) from None
    return [_sheet(name, sheet, formulas[sheet.title], uncalculated) for sheet in results.worksheets]


def write_xlsx(rows: Sequence[Sequence[Cell]]) -> bytes:
    workbook = openpyxl.Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = "Tags"
    for number, row in enumerate(rows, 1):
        for position, cell in enumerate(row, 1):
            if cell.is_number:
                sheet.cell(number, position, float(cell.text))
            elif cell.text:
                written = sheet.cell(number, position, _escape(protect_apostrophes(cell.text)))
                # The text format keeps it text when someone edits the cell.
                written.data_type, written.number_format = "s", "@"
    for position, column in enumerate(zip(*rows, strict=True), 1):
        sheet.cell(1, position).font = Font(bold=True)
        width = min(_WIDEST_COLUMN, max(len(cell.text) for cell in column) + 4)
        sheet.column_dimensions[get_column_letter(position)].width = width
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = sheet.dimensions
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _escape(text: str) -> str:
    """XML can't hold control characters, so a workbook spells them _x0007_."""
    return re.sub(
        f"{ILLEGAL_CHARACTERS_RE.pattern}|_(?=x[0-9A-Fa-f]{{4}}_)",
        lambda found: f"_x{ord(found[0]):04X}_",
        text,
    )


def _sheet(name: str, results: Worksheet, formulas: Worksheet, uncalculated: bool) -> Sheet:
    rows: dict[int, dict[int, Cell]] = {}
    # iter_rows would create every cell up to the last formatted one, which may be in row 1048576.
    for (number, position), stored in sorted(results._cells.items()):
        if not isinstance(stored, ExcelCell):
            continue
        has_result = stored.data_type != "n" or not (
            stored.value is None or (uncalculated and not stored.value)
        )
        formula = formulas.cell(number, position)
        if formula.data_type == "f" and not has_result:
            cell = Cell("=", flaw="the formula has no stored result, as it was never calculated")
        else:
            cell = _cell(stored)
        if cell.text:
            rows.setdefault(number, {})[position] = cell
    for merged in results.merged_cells.ranges:
        if top := rows.get(merged.min_row, {}).get(merged.min_col):
            for number in rows.keys() & range(merged.min_row, merged.max_row + 1):
                rows[number][merged.min_col] = top
    hidden_rows = frozenset(number for number, row in results.row_dimensions.items() if row.hidden)
    place = f"{name}, sheet '{results.title}'"
    return Sheet(place, rows, results.title, None, hidden_rows, results.sheet_state != "visible")


def _cell(stored: ExcelCell) -> Cell:
    value = stored.value
    if value is None:
        return Cell()
    if isinstance(value, str):
        return text_cell(restore(unescape(value).strip()))
    if isinstance(value, bool):
        return Cell(str(value).lower())
    if not isinstance(value, int | float):
        return Cell(str(value), flaw=f"the spreadsheet has made a date or time of this cell ({value})")
    # Excel shows 15 digits. The rest is the noise of binary fractions, as in 0.1 + 0.2.
    text = f"{value:.15g}"
    pattern = re.sub(r'"[^"]*"|\\.', "", stored.number_format)
    if "%" in pattern:
        return Cell(text, flaw=f"the cell shows {value * 100:.15g}% and holds {text}")
    if re.fullmatch("0{5,6}", pattern) and text.isdigit():
        return Cell(text.zfill(len(pattern)), is_number=True)
    return Cell(text, is_number=True)
