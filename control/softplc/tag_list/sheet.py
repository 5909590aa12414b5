"""A grid of cells, whichever kind of file it came from."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

CURE_FOR_FLAWS = "Format the cell as text or a plain number, and type its value."

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_ERROR_VALUE = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|N/A|NUM!|NULL!|SPILL!|#{2,})")


class Cell(NamedTuple):
    text: str = ""
    is_number: bool = False
    """The file stores a number, so a point in its text is a decimal point."""
    flaw: str = ""
    """Why the text is not what its author meant. It matters only in a column that is imported."""


@dataclass(frozen=True)
class Sheet:
    place: str
    """The file and the worksheet, as a message names them."""
    rows: dict[int, dict[int, Cell]]
    """The cells that hold something. Rows and columns count from 1."""
    title: str = ""
    widths: dict[int, int] | None = None
    """How many fields each row of a text file has."""
    hidden_rows: frozenset[int] = frozenset()
    is_hidden: bool = False


def text_cell(text: str) -> Cell:
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ").strip()
    is_error = _ERROR_VALUE.fullmatch(text)
    return Cell(text, flaw=f"the cell holds the spreadsheet error {text}" if is_error else "")
