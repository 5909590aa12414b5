"""Checks a document against the schema, and puts what fails in the plant author's words."""

import re
from typing import get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from softplc.plant.document import Document, Place
from softplc.plant.schema import FORMAT, PlantFile
from softplc.suggestions import suggest

_EXPECTED = {
    "model_type": "keys with values",
    "dict_type": "keys with values",
    "tuple_type": "a list, such as [a, b]",
    "string_type": "a single value",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}
_SEE_DOCS = "docs/plant-file.md shows each key with an example."


def validate(document: Document) -> PlantFile:
    """Raises CompileError with every place at which the document breaks the schema."""
    data = document.data
    if isinstance(data, dict) and (found := data.get("format")) and found != str(FORMAT):
        hint = f"This release reads format {FORMAT}. A file from a later one needs that release."
        document.report(("format",), "P003", f"unknown format '{found}'", hint)
        document.raise_errors()
    try:
        return PlantFile.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors()
    for error in errors:
        if not _follows_from_typo(error, errors):
            _report(document, error)
    document.raise_errors()
    raise AssertionError("a failed validation reports an error")


def _follows_from_typo(error: ErrorDetails, errors: list[ErrorDetails]) -> bool:
    if error["type"] != "missing":
        return False
    *parent, key = error["loc"]
    return any(
        other["type"] == "extra_forbidden"
        and list(other["loc"][:-1]) == parent
        and suggest(str(other["loc"][-1]), _keys_at(tuple(parent))) == suggest(str(key), [str(key)])
        for other in errors
    )


def _report(document: Document, error: ErrorDetails) -> None:
    kind, given = error["type"], error["input"]
    is_key = error["loc"][-1:] == ("[key]",)
    place: Place = error["loc"][:-1] if is_key else error["loc"]
    name = next((f"'{part}'" for part in reversed(place) if isinstance(part, str)), "a plant file")
    if kind == "extra_forbidden":
        hint = suggest(str(place[-1]), _keys_at(place[:-1]))
        if given is None and len(place) > 1:
            hint += " Inside { }, text that holds a comma needs quotes."
        document.report(place, "P004", f"unknown key {name}", hint, at="key")
    elif kind == "too_long" or (kind == "missing" and isinstance(place[-1], int)):
        hint = "Write [low, high], with decimal points, not commas."
        document.report(place, "P006", f"{name} needs exactly two values", hint)
    elif kind == "missing":
        document.report(place, "P005", f"{name} is missing", f"Add `{place[-1]}:`. {_SEE_DOCS}")
    elif kind == "literal_error":
        hint = suggest(str(given), re.findall(r"'([^']*)'", error["ctx"]["expected"]))
        message = f"'{given or ''}' is not a choice here"
        document.report(place, "P006", message, hint, at="key" if is_key else "value")
    elif kind == "value_error":
        document.report(place, "P006", str(error["ctx"]["error"]), _SEE_DOCS)
    elif kind in _EXPECTED:
        document.report(place, "P006", f"{name} needs {_EXPECTED[kind]}", _SEE_DOCS)
    elif kind == "too_short":
        document.report(place, "P006", f"{name} is empty", "Give at least one value.")
    else:
        document.report(place, "P006", error["msg"].replace("Input", name), _SEE_DOCS)


def _keys_at(place: Place) -> list[str]:
    """The keys that the section at a place may have."""
    section: type[BaseModel] = PlantFile
    parts = list(place)
    while parts:
        key = parts.pop(0)
        annotation = next(
            field.annotation for name, field in section.model_fields.items() if key == (field.alias or name)
        )
        while not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
            container = get_origin(annotation)
            if container in (dict, tuple):
                parts.pop(0)
            annotation = get_args(annotation)[1 if container is dict else 0]
        section = annotation
    return [field.alias or name for name, field in section.model_fields.items()]
