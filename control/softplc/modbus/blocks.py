"""Groups a device's points into the fewest requests that touch no other address."""

from collections.abc import Iterable
from dataclasses import dataclass

from softplc.plant.tags import Tag
from softplc.plant.values import BIT_TABLES, Table, TagValue

# Modbus Application Protocol V1.1b3, 6.1 to 6.4, 6.11 and 6.12: by (is a bit, is written).
_MOST_POINTS = {(True, False): 2000, (False, False): 125, (True, True): 1968, (False, True): 123}


@dataclass(frozen=True)
class Block:
    table: Table
    start: int
    tags: list[Tag]

    def __str__(self) -> str:
        last = self.start + len(self.tags) - 1
        return f"{self.table} {self.start}" + (f" to {last}" if last > self.start else "")


def plan_blocks(tags: Iterable[Tag]) -> list[Block]:
    """The tags are one device's, and either all inputs or all outputs."""
    blocks: list[Block] = []
    by_address = {tag.address: tag for tag in tags if tag.address}
    for (_, table, number), tag in sorted(by_address.items()):
        last = blocks[-1] if blocks else None
        most = _MOST_POINTS[table in BIT_TABLES, tag.is_output]
        if last and (table, number) == (last.table, last.start + len(last.tags)) and len(last.tags) < most:
            last.tags.append(tag)
        else:
            blocks.append(Block(table, number, [tag]))
    return blocks


def to_wire(raw: TagValue) -> bool | int:
    return raw if isinstance(raw, bool) else int(raw) & 0xFFFF


def from_wire(tag: Tag, point: bool | int) -> bool | int:
    if tag.raw_type == "BOOL":
        return bool(point)
    return point - 0x10000 if tag.raw_type == "INT" and point >= 0x8000 else point
