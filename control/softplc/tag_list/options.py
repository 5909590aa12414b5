"""What the user may say about an import. docs/tag-lists.md explains each."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from softplc.plant.values import Endpoint
from softplc.tag_list.header import Meanings


@dataclass(frozen=True)
class ImportOptions:
    sheet: str | None = None
    encoding: str | None = None
    meanings: Meanings = field(default_factory=dict)
    decimal_mark: str | None = None
    base: int | None = None
    devices: Mapping[str, Endpoint | None] = field(default_factory=dict)
    safe_off: bool = False
    clear_empty: bool = False
    prune: bool = False
