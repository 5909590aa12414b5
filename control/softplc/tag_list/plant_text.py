"""The plant file that an import starts from, whether it is there yet or not."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from iec61131 import SourceFile
from iec61131.reading import Storage, read_stored_source
from softplc.plant.document import Document
from softplc.plant.folder import PLANT_FILE, UnknownPlantError, find_plant
from softplc.plant.schema import FORMAT
from softplc.tag_list.entries import Entry


@dataclass(frozen=True)
class PlantText:
    path: Path
    source: SourceFile
    data: dict[str, Any]
    storage: Storage
    is_new: bool

    def section(self, name: str) -> dict[str, Entry]:
        return self.data.get(name) or {}


def open_plant_text(plant: str) -> PlantText:
    """The file need not be valid yet: it may lack the very tags that are imported."""
    try:
        path = find_plant(plant) / PLANT_FILE
    except UnknownPlantError:
        given = Path(plant).expanduser()
        path = given if given.name == PLANT_FILE else given / PLANT_FILE
        if path.parent.is_file() or (not path.parent.exists() and path.parent.suffix):
            message = f"{given} is not a plant. A plant is a folder that holds a {PLANT_FILE}."
            raise UnknownPlantError(message) from None
    is_new = not path.exists()
    source, storage = (_first_text(path), Storage()) if is_new else read_stored_source(path)
    document = Document(source)
    data = document.data if isinstance(document.data, dict) else {}
    if not data:
        document.report((), "P006", "a plant file needs keys with values", "Remove the file to start anew.")
    for name in ("devices", "tags"):
        entries = data.get(name) or {}
        places = (
            [(name, key) for key in entries if not isinstance(entries[key], dict)]
            if isinstance(entries, dict)
            else None
        )
        for place in [(name,)] if places is None else places:
            document.report(place, "P006", f"'{place[-1]}' needs keys with values", "Write {key: value}.")
    document.raise_errors()
    return PlantText(path, source, data, storage, is_new)


def _first_text(path: Path) -> SourceFile:
    words = re.findall(r"[A-Za-z0-9]+", path.resolve().parent.name)
    name = "_".join(words if words and words[0][0].isalpha() else ["plant", *words])
    return SourceFile(str(path), f"format: {FORMAT}\nname: {name}\n")
