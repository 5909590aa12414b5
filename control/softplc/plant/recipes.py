"""Recipes: named sets of settings."""

from collections.abc import Mapping
from dataclasses import dataclass

from softplc.plant.document import Document
from softplc.plant.schema import PlantFile
from softplc.plant.tags import Tag
from softplc.plant.values import TagValue
from softplc.suggestions import suggest


@dataclass(frozen=True)
class Recipe:
    name: str
    label: str
    values: dict[str, TagValue]


def resolve_recipes(document: Document, file: PlantFile, tags: Mapping[str, Tag]) -> dict[str, Recipe]:
    """What is wrong with a value goes to the document's problems."""
    changeable = [tag.name for tag in tags.values() if tag.change not in (None, "never")]
    recipes = {}
    for name, section in file.recipes.items():
        values = {}
        for setting, text in section.values.items():
            place = ("recipes", name, "values", setting)
            if setting in changeable:
                try:
                    values[setting] = tags[setting].parse(text)
                except ValueError as error:
                    document.report(place, "P006", str(error), "The tag gives the type and the range.")
            elif setting in tags or setting not in file.tags:
                message = f"'{setting}' is not a setting that may be changed"
                document.report(place, "P009", message, suggest(setting, changeable), at="key")
        recipes[name] = Recipe(name, section.label or name, values)
    return recipes
