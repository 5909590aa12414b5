"""Checks a document against its schema, and puts what fails in the author's words."""

import re
from dataclasses import dataclass
from typing import Generic, TypeVar, get_args, get_origin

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
_Schema = TypeVar("_Schema", bound=BaseModel)


@dataclass(frozen=True)
class FileKind(Generic[_Schema]):
    schema: type[_Schema]
    format: int
    noun: str
    page: str

    @property
    def see_docs(self) -> str:
        return f"{self.page} shows each key with an example."


_PLANT_FILE = FileKind(PlantFile, FORMAT, "a plant file", "docs/plant-file.md")


def validate(document: Document) -> PlantFile:
    return validate_as(document, _PLANT_FILE)


def validate_as(document: Document, file: FileKind[_Schema]) -> _Schema:
    """Raises CompileError with every place at which the document breaks the schema."""
    data = document.data
    if isinstance(data, dict) and (found := data.get("format")) and found != str(file.format):
        hint = f"This release reads format {file.format}. A file from a later one needs that release."
        document.report(("format",), "P003", f"unknown format '{found}'", hint)
        document.raise_errors()
    try:
        return file.schema.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors()
    for error in errors:
        if not _follows_from_typo(file.schema, error, errors):
            _report(document, file, error)
    document.raise_errors()
    raise AssertionError("a failed validation reports an error")


def _follows_from_typo(schema: type[BaseModel], error: ErrorDetails, errors: list[ErrorDetails]) -> bool:
    if error["type"] != "missing":
        return False
    *parent, key = error["loc"]
    return any(
        other["type"] == "extra_forbidden"
        and list(other["loc"][:-1]) == parent
        and suggest(str(other["loc"][-1]), _keys_at(schema, tuple(parent))) == suggest(str(key), [str(key)])
        for other in errors
    )


def _report(document: Document, file: FileKind[_Schema], error: ErrorDetails) -> None:
    kind, given = error["type"], error["input"]
    is_key = error["loc"][-1:] == ("[key]",)
    place: Place = error["loc"][:-1] if is_key else error["loc"]
    name = next((f"'{part}'" for part in reversed(place) if isinstance(part, str)), file.noun)
    if kind == "extra_forbidden":
        hint = suggest(str(place[-1]), _keys_at(file.schema, place[:-1]))
        if given is None and len(place) > 1:
            hint += " Inside { }, text that holds a comma needs quotes."
        document.report(place, "P004", f"unknown key {name}", hint, at="key")
    elif kind == "too_long" or (kind == "missing" and isinstance(place[-1], int)):
        hint = "Write [low, high], with decimal points, not commas."
        document.report(place, "P006", f"{name} needs exactly two values", hint)
    elif kind == "missing":
        document.report(place, "P005", f"{name} is missing", f"Add `{place[-1]}:`. {file.see_docs}")
    elif kind == "literal_error":
        hint = suggest(str(given), re.findall(r"'([^']*)'", error["ctx"]["expected"]))
        message = f"'{given or ''}' is not a choice here"
        document.report(place, "P006", message, hint, at="key" if is_key else "value")
    elif kind == "value_error":
        document.report(place, "P006", str(error["ctx"]["error"]), file.see_docs)
    elif kind in _EXPECTED:
        name = f"each entry of {name}" if place and isinstance(place[-1], int) else name
        document.report(place, "P006", f"{name} needs {_EXPECTED[kind]}", file.see_docs)
    elif kind in ("too_short", "string_too_short"):
        # A list is also too short once its wrong entries, which have their own errors, are left out.
        if not given:
            document.report(place, "P006", f"{name} is empty", "Give at least one value.")
    else:
        document.report(place, "P006", error["msg"].replace("Input", name), file.see_docs)


def _keys_at(schema: type[BaseModel], place: Place) -> list[str]:
    """The keys that the section at a place may have."""
    section = schema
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
