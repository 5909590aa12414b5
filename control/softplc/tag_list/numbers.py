"""Numbers as people write them: 0,5 and 1.234,5 and 27 648."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from softplc.tag_list.problems import CellError, Findings
from softplc.tag_list.sheet import Cell

_QUANTITY = re.compile(
    r"(?P<number>[-+]?[0-9.,' ]*[0-9][.,]?(?:[eE][-+]?[0-9]{1,3})?) ?(?P<unit>(?:ms|s|min|m|h|d)?)", re.I
)
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})
_MARK_NAMES = {".": "point", ",": "comma"}


class Numbers:
    """Reads the numbers of one list. Those that can mean only one thing settle those that could mean two."""

    def __init__(self, cells: Iterable[Cell], decimal_mark: str | None, findings: Findings) -> None:
        self._mark, self._findings = decimal_mark, findings
        self._evidence: dict[str, str] = {}
        for cell in cells:
            if not cell.is_number and len(readings := _readings(cell.text)) == 1:
                self._evidence.setdefault(next(iter(readings)), cell.text)

    def plain(self, cell: Cell, *, is_count: bool = False) -> str:
        """A number or a duration as a plant file spells it. Any other text is returned as it is."""
        readings = {} if cell.is_number else _readings(cell.text)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), cell.text)
        if self._mark:
            return readings[self._mark]
        # Another column's decimal comma is too little to make 4 counts of 4,000.
        if len(self._evidence) != 1 or (is_count and "." in readings[next(iter(self._evidence))]):
            message = f"'{cell.text}' can mean {' or '.join(readings.values())}"
            raise CellError(message, "Say which mark is the decimal one: --decimal point or --decimal comma.")
        [(mark, example)] = self._evidence.items()
        self._findings.note(
            f"'{cell.text}' was read as {readings[mark]}, as '{example}' has a decimal {_MARK_NAMES[mark]}."
        )
        return readings[mark]


def as_decimal(text: str) -> Decimal | None:
    is_number = re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?", text)
    return Decimal(text) if is_number else None


def shortest(text: str) -> str:
    """5 for 5.00 and 0.5 for .50. Any other text is returned as it is."""
    number = as_decimal(text)
    return text if number is None or abs(number.adjusted()) > 20 else f"{number.normalize() + 0:f}"


def unambiguous(text: str, decimal_mark: str) -> str:
    """A plant file's number or duration, spelt so that no reader takes its decimal mark for a separator."""
    found = _QUANTITY.fullmatch(text)
    if found is None:
        return text
    if len(set(_readings(text).values())) > 1:
        text = f"{found['number']}0{found['unit']}"
    return text.replace(".", decimal_mark)


def _readings(text: str) -> dict[str, str]:
    """What the text means with each decimal mark that it could have."""
    found = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES))
    if found is None:
        return {}
    readings = {}
    for mark, separators in {".": ",' ", ",": ".' "}.items():
        whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{separators}][0-9]{{3}})+"
        if parts := re.fullmatch(rf"([-+]?(?:{whole}))(?:[{mark}]([0-9]*))?([eE].*)?", found["number"]):
            digits = re.sub(f"[{separators}]", "", parts[1]) + (f".{parts[2]}" if parts[2] else "")
            readings[mark] = digits + (parts[3] or "") + found["unit"].lower()
    return readings
