"""The small notations of a plant file: durations, addresses and typed values."""

import math
import re
from typing import Literal, NamedTuple

from iec61131 import parse_duration
from softplc.catalog import PointType

Table = Literal["coil", "discrete", "input", "holding"]
TagValue = bool | int | float | str
"""A value as a program holds it. A TIME is whole nanoseconds."""

BIT_TABLES: tuple[Table, ...] = ("coil", "discrete")
TABLES: tuple[Table, ...] = (*BIT_TABLES, "input", "holding")

INTEGER_LIMITS: dict[str, tuple[int, int]] = {
    **{
        name: (-(1 << bits - 1), (1 << bits - 1) - 1)
        for name, bits in {"SINT": 8, "INT": 16, "DINT": 32, "LINT": 64}.items()
    },
    **{
        name: (0, (1 << bits) - 1)
        for bits, names in {8: "USINT BYTE", 16: "UINT WORD", 32: "UDINT DWORD", 64: "ULINT LWORD"}.items()
        for name in names.split()
    },
}
_LARGEST = {"REAL": 3.4e38, "LREAL": 1.7e308}
_LONGEST_STRING = 254
_BOOLS = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


class Endpoint(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Address(NamedTuple):
    """A Modbus point. Its number counts from 0, as on the wire."""

    device: str
    table: Table
    number: int

    def __str__(self) -> str:
        return f"{self.device}.{self.table}.{self.number}"


def parse_endpoint(text: str) -> Endpoint:
    found = re.fullmatch(r"(?:\[([0-9A-Fa-f:.]+)\]|([A-Za-z0-9._-]+))(?::([0-9]{1,5}))?", text)
    if not found or not 0 < int(found[3] or 502) < 65536:
        raise ValueError(f"'{text}' is not a host and port, such as 192.0.2.10:502")
    return Endpoint(found[1] or found[2], int(found[3] or 502))


def parse_address(text: str) -> Address:
    found = re.fullmatch(r"(\w+)\.(\w+)\.([0-9]{1,5})", text)
    for table in TABLES:
        if found and found[2].lower() == table and int(found[3]) < 65536:
            return Address(found[1], table, int(found[3]))
    raise ValueError(
        f"'{text}' is not an address: write device.table.number, where the table is coil, discrete, input "
        "or holding, and the number runs from 0 to 65535"
    )


def parse_time_ns(text: str) -> int:
    try:
        return parse_duration(text)
    except ValueError:
        raise ValueError(f"'{text}' is not a duration, such as 10ms, 2.5s or 5min") from None


def parse_integer(text: str) -> int:
    if re.fullmatch(r"[+-]?[0-9]{1,20}", text):
        return int(text)
    if found := re.fullmatch(r"(?:0[xX]|16#)([0-9A-Fa-f]{1,16})", text):
        return int(found[1], 16)
    raise ValueError(f"'{text}' is not a whole number")


def parse_number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"'{text}' is not a number, such as 20 or 0.5")
    return number


def parse_value(text: str, type_: PointType) -> TagValue:
    if type_ == "BOOL":
        if text.lower() not in _BOOLS:
            raise ValueError(f"'{text}' is not true or false")
        return _BOOLS[text.lower()]
    if type_ == "TIME":
        return parse_time_ns(text)
    if type_ == "STRING":
        if len(text) > _LONGEST_STRING or len(text.encode("cp1252", "ignore")) < len(text):
            raise ValueError(f"a STRING holds up to {_LONGEST_STRING} Windows-1252 characters")
        return text
    number = parse_number(text) if type_ in _LARGEST else parse_integer(text)
    low, high = INTEGER_LIMITS.get(type_) or (-_LARGEST[type_], _LARGEST[type_])
    if not low <= number <= high:
        raise ValueError(f"{text} does not fit the type {type_}, which runs from {low} to {high}")
    return number


def type_of(text: str) -> PointType:
    """The type of a setting that declares none."""
    candidates: tuple[PointType, ...] = ("BOOL", "DINT", "REAL", "TIME")
    for candidate in candidates:
        try:
            parse_value(text, candidate)
        except ValueError:
            continue
        return candidate
    raise ValueError(f"'{text}' is not a number, a duration, true or false; text needs `type: STRING`")
