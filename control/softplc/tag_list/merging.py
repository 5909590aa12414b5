"""Works out the plant's tags as they are once the rows of a list are laid over them."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from softplc.plant.values import Address
from softplc.suggestions import suggest
from softplc.tag_list.addresses import Numbering, UnknownBaseError, Written, parse_written
from softplc.tag_list.columns import (
    ADDRESS,
    CLASSIFYING,
    DEVICE,
    KIND,
    NAME,
    SOURCES,
    TABLE,
    TYPE,
    Column,
    fold,
)
from softplc.tag_list.entries import Entry, address_of, implied_type, source_of
from softplc.tag_list.header import Row
from softplc.tag_list.keys import KeyReader, is_blank
from softplc.tag_list.numbers import Numbers
from softplc.tag_list.options import ImportOptions
from softplc.tag_list.problems import CellError, Findings
from softplc.tag_list.signals import Signal

_SPARE = ("spare", "reserve", "reserved", "unused", "not used")
_FIRST_DEVICE = "rack"


@dataclass
class _Listed:
    row: Row
    name: str
    signal: Signal = field(default_factory=Signal)
    address: Written | None = None


class Merge:
    """A row with a problem goes to the findings, and leaves its tag as it was."""

    def __init__(
        self, tags: Mapping[str, Entry], devices: Sequence[str], options: ImportOptions, findings: Findings
    ) -> None:
        self.tags = dict(tags)
        self.rows: dict[str, Row] = {}
        self._options, self._findings = options, findings
        self._devices = {name.casefold(): name for name in (*options.devices, *devices)}
        self._takes_any_device = not devices
        self._usual_devices = list(options.devices or devices or [_FIRST_DEVICE])
        self._asked_for_base = False

    def add(self, rows: Sequence[Row]) -> None:
        options, findings = self._options, self._findings
        listed = self._listed(rows)
        quantities = (
            cell
            for item in listed
            for position, cell in item.row.cells.items()
            if position in item.row.header.columns and item.row.header.columns[position].form == "value"
        )
        numbers = Numbers(quantities, options.decimal_mark, findings)
        keys = KeyReader(numbers, findings, clear_empty=options.clear_empty)
        for item in listed:
            self._identify(item)
        points = [(item.address, item.signal) for item in listed if item.address]
        numbering = Numbering(points, options.base, findings)
        for item in listed:
            entry = dict(self.tags.get(item.name, {}))
            if self._is_sound(item.row):
                self._place(item, entry, numbering)
            if self._is_sound(item.row) and source_of(entry):
                self._fill(item, entry, keys)
                if self._is_sound(item.row):
                    self.tags[item.name] = entry
        findings.note_each("Kept although the cell is empty (--clear-empty removes them)", keys.kept)
        unlisted = [name for name in self.tags if name not in self.rows]
        if options.prune:
            self.tags = {name: entry for name, entry in self.tags.items() if name in self.rows}
        else:
            findings.note_each("Kept although the list lacks them (--prune removes them)", unlisted)
        self._check_addresses()

    def _is_sound(self, row: Row) -> bool:
        return row.number not in self._findings.faulty_rows

    @contextlib.contextmanager
    def _at(self, row: Row, column: Column | int) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            if not (isinstance(error, UnknownBaseError) and self._asked_for_base):
                self._findings.report(row.problem(column, error.message, error.cure))
            self._asked_for_base |= isinstance(error, UnknownBaseError)

    def _listed(self, rows: Sequence[Row]) -> list[_Listed]:
        spellings = {name.casefold(): name for name in self.tags}
        listed, skipped = [], []
        for row in rows:
            given = row[NAME].text
            is_heading = len(row.cells) == 1 and not row[NAME].flaw
            is_spare = given.casefold() in _SPARE and not row.header.is_export
            is_nameless = not fold(given) and not row[NAME].flaw
            if is_nameless or (given.casefold() not in spellings and (is_heading or is_spare)):
                skipped.append(row.number)
                continue
            name = spellings.setdefault(given.casefold(), given)
            if name in self.rows:
                message = f"'{given}' is also in row {self.rows[name].number}"
                self._findings.report(row.problem(NAME, message, "Keep one. Names ignore case."))
            else:
                self.rows[name] = row
                listed.append(_Listed(row, name))
        self._findings.note_each("Rows skipped as headings, spares or without a name", skipped)
        return listed

    def _identify(self, item: _Listed) -> None:
        row = item.row
        for position, column in sorted(row.header.columns.items()):
            cell = row.cells.get(position)
            with self._at(row, position):
                if cell is None or is_blank(cell.text):
                    continue
                if cell.flaw:
                    raise CellError(
                        cell.flaw, "Format the cell as text or a plain number, and type its value."
                    )
                if column in CLASSIFYING:
                    item.signal.learn(cell.text, in_table_column=column is TABLE)
                elif column is ADDRESS:
                    item.address = parse_written(cell.text)

    def _place(self, item: _Listed, entry: Entry, numbering: Numbering) -> None:
        """Gives the entry the one key that says what the tag is."""
        row, signal = item.row, item.signal
        old_source, old_address = source_of(entry), address_of(entry)
        source, value = signal.source or old_source, None
        if source in ("setting", "memory") or not (item.address or old_address or source):
            with self._at(row, ADDRESS if item.address else KIND):
                source, value = _internal(item, entry, source)
        else:
            address = None
            with self._at(row, ADDRESS):
                written = item.address or _present(old_address)
                point = numbering.resolve(written, signal, old_address.table if old_address else None)
                with self._at(row, DEVICE):
                    address = Address(self._device(row, written, old_address), *point)
            if address:
                with self._at(row, KIND):
                    source = source or _direction(row, address)
                    value = entry.get(source) if (source, address) == (old_source, old_address) else None
                    value = value or str(address)
        if source != old_source or value is None:
            for key in SOURCES:
                entry.pop(key, None)
        if source and value is not None:
            entry[source] = value

    def _device(self, row: Row, written: Written, present: Address | None) -> str:
        given = "" if is_blank(row[DEVICE].text) else row[DEVICE].text
        if given and written.device and given.casefold() != written.device.casefold():
            raise CellError(f"the address is on '{written.device}'", "Correct one of the two.")
        name = given or written.device or (present and present.device)
        if not name:
            if len(self._usual_devices) > 1:
                cure = f"Name one of {', '.join(self._usual_devices)} in a Device column, or with --device."
                raise CellError("nothing says which device the tag is on", cure)
            name = self._usual_devices[0]
        if name.casefold() not in self._devices and not self._takes_any_device:
            cure = f"{suggest(name, self._devices.values())} --device {name}=HOST:PORT adds it."
            raise CellError(f"the plant has no device '{name}'", cure)
        if not (name.isascii() and name.isidentifier()):
            raise CellError(
                f"'{name}' can't be a device's name", "Use letters, digits and single underscores."
            )
        return self._devices.setdefault(name.casefold(), name)

    def _fill(self, item: _Listed, entry: Entry, keys: KeyReader) -> None:
        row, given = item.row, item.signal.type
        is_memory, had_type = "memory" in entry, "type" in entry
        if given and not is_memory and str(entry.get("type")).upper() != given:
            entry["type"] = given
        elif not given and row.positions(TYPE) and is_blank(row[TYPE].text):
            keys.empty(item.name, entry, "type")
        keys.read(row, item.name, entry)
        if "raw" in entry and given in ("INT", "UINT", "WORD"):
            self._findings.note("INT, UINT or WORD beside a raw range was taken as the register's type.")
            entry["type"] = self.tags.get(item.name, {}).get("type", "REAL")
            given = "REAL"
        if given and not had_type and given == implied_type(entry):
            entry.pop("type", None)
        if entry.get("setting") == "" and given != "STRING" and "type" not in entry and self._is_sound(row):
            self._findings.report(row.problem(None, "the setting has no value", "Give it under Value."))
        if "output" in entry and self._options.safe_off and not {"safe", "indicator"} & entry.keys():
            entry["safe"] = "false" if implied_type(entry) == "BOOL" else "0"

    def _check_addresses(self) -> None:
        owners: dict[Address, str] = {}
        for name in sorted(self.tags, key=lambda name: self.rows[name].number if name in self.rows else 0):
            address, row = address_of(self.tags[name]), self.rows.get(name)
            if address is None or (row and not self._is_sound(row)):
                continue
            owner = owners.setdefault(address, name)
            if row and owner != name:
                if owner in self.rows:
                    where, cure = f"in row {self.rows[owner].number}", "Give each tag an address of its own."
                else:
                    where, cure = "in the plant file", "Move one of them. To rename a tag, give --prune."
                message = f"{address} already belongs to '{owner}' {where}"
                self._findings.report(row.problem(ADDRESS, message, cure))


def _present(address: Address | None) -> Written:
    if address is None:
        raise CellError("an input or output needs an address", "Give one, such as 40001 or holding.0.")
    return Written(str(address), address.number, 0, address.table)


def _internal(item: _Listed, entry: Entry, source: str | None) -> tuple[str, str]:
    """The key and value of a tag that is on no device."""
    if item.address:
        raise CellError(
            f"a {source} tag has no address", "Empty the cell, or give the Kind as DI, DO, AI or AO."
        )
    if source == "setting" or (source is None and _gives(item.row, "setting")):
        return "setting", entry.get("setting") or ""
    if source is None:
        cure = "Give an Address, or the Kind as Setting or Memory."
        raise CellError(f"nothing says what '{item.name}' is", cure)
    present = str(entry.get("memory") or "")
    if not (item.signal.type or present):
        raise CellError(
            "a memory tag needs a data type", f"Give one under {TYPE.heading}, such as BOOL or REAL."
        )
    return source, present if item.signal.type in (None, present.upper()) else str(item.signal.type)


def _gives(row: Row, *keys: str) -> bool:
    return any(not is_blank(row[column].text) for column in row.header.columns.values() if column.key in keys)


def _direction(row: Row, address: Address) -> str:
    if address.table in ("discrete", "input") or _gives(row, "on_loss", "operator"):
        return "input"
    if _gives(row, "safe", "indicator"):
        return "output"
    raise CellError(f"{address} can be an input or an output", "Give the Kind as DI, DO, AI or AO.")
