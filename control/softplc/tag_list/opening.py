"""Opens a list's file by what it holds, whatever it is called, and picks the worksheet."""

from pathlib import Path

from iec61131 import CompileError
from iec61131.reading import decode_source
from softplc.suggestions import suggest
from softplc.tag_list.csv_file import read_csv
from softplc.tag_list.header import header_row
from softplc.tag_list.options import ImportOptions
from softplc.tag_list.problems import Findings, ListError, Problem, RequestError
from softplc.tag_list.sheet import Sheet
from softplc.tag_list.xlsx_file import read_xlsx

_MOST_BYTES = 16 << 20
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def open_sheet(path: Path, options: ImportOptions, findings: Findings) -> Sheet:
    name = str(path)
    if not path.is_file():
        raise RequestError(f"{path} is not a file." if path.exists() else f"{path} is not there.")
    if path.stat().st_size > _MOST_BYTES:
        message = f"the file is larger than {_MOST_BYTES >> 20} MiB"
        raise ListError(Problem(name, message, "Copy the list to a file of its own."))
    data = path.read_bytes()
    if data.startswith(_COMPOUND_FILE):
        message = "this is an old .xls workbook, or one with a password"
        raise ListError(Problem(name, message, "Save it as .xlsx or .csv, without a password."))
    if data.startswith(_ZIP):
        return _choose(name, read_xlsx(name, data), options, findings)
    if options.sheet is not None:
        raise RequestError(f"{path} is a text file, so it has no worksheets. Leave out --sheet.")
    return read_csv(name, _decode(path, data, options.encoding, findings), options.meanings)


def _decode(path: Path, data: bytes, encoding: str | None, findings: Findings) -> str:
    try:
        if encoding is not None:
            data = data.decode(encoding).encode()
        source, storage = decode_source(path, data)
    except LookupError:
        raise RequestError(f"'{encoding}' is not an encoding, such as cp1250 or shift_jis.") from None
    except UnicodeError:
        raise ListError(Problem(str(path), f"the file is not {encoding}", "Check --encoding.")) from None
    except CompileError as error:
        raise ListError(Problem(str(path), error.diagnostics[0].message, "Save it as CSV UTF-8.")) from None
    if storage.is_guess:
        findings.note(
            f"What is not UTF-8 in {path} was read as Windows-1252. --encoding names another code page."
        )
    return source.text


def _choose(name: str, sheets: list[Sheet], options: ImportOptions, findings: Findings) -> Sheet:
    if options.sheet is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == options.sheet.strip().casefold():
                return sheet
        titles = [sheet.title for sheet in sheets]
        raise RequestError(f"{name} has no worksheet '{options.sheet}'. {suggest(options.sheet, titles)}")
    lists = [sheet for sheet in sheets if header_row(sheet, options.meanings)]
    lists = [sheet for sheet in lists if not sheet.is_hidden] or lists
    if len(lists) > 1:
        choices = ", ".join(f"'{sheet.title}'" for sheet in lists)
        raise RequestError(f"{name} has several worksheets with tags: {choices}. Choose one with --sheet.")
    chosen = next(iter(lists or [sheet for sheet in sheets if sheet.rows]), Sheet(name, {}))
    others = [f"'{sheet.title}'" for sheet in sheets if sheet is not chosen and sheet.rows]
    findings.note_each("Worksheets that are not imported", others)
    return chosen
