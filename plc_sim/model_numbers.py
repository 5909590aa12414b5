"""The numeric fields of a model's components, by `component.field`."""

import dataclasses
import re

from plc_sim.model import Model
from softplc.plant.values import parse_integer, parse_number
from softplc.suggestions import suggest

_LARGEST = 1e9
_NEVER_NEGATIVE = re.compile(r".*(_kg|_m3|_w|_per_k|_m_s2|(?<!_m)(?<!_mm)_s)")
"""By the unit that ends a name: masses, volumes, powers, flows and times, but not speeds."""


def model_numbers(model: Model) -> dict[str, int | float]:
    return {
        f"{name}.{field.name}": value
        for name, component in model.components.items()
        for field in dataclasses.fields(component)
        if not field.name.startswith("_")
        and isinstance(value := getattr(component, field.name, None), int | float)
        and not isinstance(value, bool)
    }


def set_number(model: Model, name: str, text: str) -> str:
    """Returns the value that it had. Raises ValueError."""
    numbers = model_numbers(model)
    if name not in numbers:
        raise ValueError(f"The model has no number '{name}'. {suggest(name, numbers)}")
    part, _, field_name = name.partition(".")
    component = model.components[part]
    declared = next(field.type for field in dataclasses.fields(component) if field.name == field_name)
    value = parse_integer(text) if declared in (int, "int") else parse_number(text)
    least = 0 if _NEVER_NEGATIVE.fullmatch(field_name) else -_LARGEST
    if not least <= value <= _LARGEST:
        raise ValueError(f"'{name}' takes {least:g} to {_LARGEST:g}, not {text}.")
    setattr(component, field_name, value)
    return f"{numbers[name]:.7g}"
