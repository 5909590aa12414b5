"""Turns a model's engineering values into a rack's points and back, as a transmitter and its module do."""

from typing import Any

from softplc.plant.tags import Tag
from softplc.plant.values import INTEGER_LIMITS


def to_raw(tag: Tag, value: Any) -> bool | int:
    if tag.raw_type == "BOOL":
        if isinstance(value, str):
            raise TypeError("text is not a bit")
        return bool(value)
    low, high = INTEGER_LIMITS[tag.raw_type]
    return min(max(tag.scale.to_raw(value) if tag.scale else round(value), low), high)


def to_units(tag: Tag, raw: bool | int) -> bool | int | float:
    return tag.scale.to_units(raw) if tag.scale else raw
