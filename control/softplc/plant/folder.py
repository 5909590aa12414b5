"""Finds the folder that a PLANT argument means."""

from pathlib import Path

from softplc.suggestions import suggest

PLANT_FILE = "plant.yaml"


class UnknownPlantError(ValueError):
    pass


def _bundled_root() -> Path:
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "bundled_plants"
    return in_wheel if in_wheel.is_dir() else package.parents[1] / "config" / "plants"


def bundled_names() -> list[str]:
    return sorted(path.parent.name for path in _bundled_root().glob(f"*/{PLANT_FILE}"))


def is_bundled(folder: Path) -> bool:
    return folder.resolve().is_relative_to(_bundled_root().resolve())


def find_plant(plant: str | Path) -> Path:
    """The folder of a plant given by its folder, its plant file or its bundled name. A folder wins."""
    path = Path(plant).expanduser()
    if (path / PLANT_FILE).is_file():
        return path
    if path.name == PLANT_FILE and path.is_file():
        return path.parent
    if str(plant) in bundled_names():
        return _bundled_root() / plant
    if path.is_dir():
        raise UnknownPlantError(f"The folder {path} has no {PLANT_FILE}.")
    if path.exists():
        raise UnknownPlantError(f"{path} is not a plant. A plant is a folder that holds a {PLANT_FILE}.")
    raise UnknownPlantError(
        f"'{plant}' is neither a folder nor a bundled plant. {suggest(str(plant), bundled_names())}"
    )
