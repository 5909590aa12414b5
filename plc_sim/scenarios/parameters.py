"""Turns the text of a model's parameters, and of a job's arguments, into what their Python expects."""

import contextlib
import inspect
from collections.abc import Mapping
from typing import Any

from plc_sim.model import Model
from softplc.plant.document import Document, Place
from softplc.plant.values import parse_integer, parse_number, parse_value
from softplc.suggestions import suggest

_WORDS = {"true": True, "false": False, "null": None, "none": None, "~": None}


def read_arguments(
    document: Document, place: Place, given: dict[str, Any], taken: Mapping[str, inspect.Parameter], what: str
) -> dict[str, Any]:
    """Those that are right. The others go to the document's problems."""
    values = {}
    for name, text in given.items():
        if name not in taken:
            document.report((*place, name), "P009", f"'{name}' is not {what}", suggest(name, taken), at="key")
            continue
        try:
            values[name] = typed(text, taken[name])
        except ValueError as error:
            document.report((*place, name), "P006", str(error), f"The model declares `{taken[name]}`.")
    return values


def job_parameters(model: Model, job: str) -> dict[str, inspect.Parameter]:
    """Those that can be given by name."""
    return {
        name: each
        for name, each in inspect.signature(getattr(model, job)).parameters.items()
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    }


def typed(given: object, parameter: inspect.Parameter) -> object:
    """Raises ValueError."""
    declared = parameter.annotation
    if declared is parameter.empty:
        declared = type(parameter.default)
    # With `from __future__ import annotations` a type is only its name.
    type_name = declared.__name__ if isinstance(declared, type) else str(declared)
    if given is None or (type_name in ("bool", "int", "float", "str") and not isinstance(given, str)):
        raise ValueError(f"'{parameter.name}' needs a value, and only one")
    match type_name:
        case "bool":
            return parse_value(str(given), "BOOL")
        case "int":
            return parse_integer(str(given))
        case "float":
            return parse_number(str(given))
        case "str":
            return given
    return _guessed(given)


def _guessed(given: object) -> object:
    if isinstance(given, list):
        return tuple(map(_guessed, given))
    if isinstance(given, dict):
        return {name: _guessed(item) for name, item in given.items()}
    if not isinstance(given, str):
        return given
    for parse in (parse_integer, parse_number):
        with contextlib.suppress(ValueError):
            return parse(given)
    return _WORDS.get(given.lower(), given)
