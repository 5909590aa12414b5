"""What a mapping expects of one signal: a value, a value with a tolerance, limits, or part of a text."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from plc_sim.scenarios.signals import STEP, Signal
from softplc.loading import Plant
from softplc.plant.values import parse_integer, parse_number, parse_time_ns, parse_value
from softplc.suggestions import suggest

_PLUS_MINUS = re.compile(r"\s*(?:±|\+/?-)\s*")
# 0.1 has no exact binary form, so a limit is widened by the rounding of the type that it is compared with.
_ROUNDING = {"single": 2**-23, "double": 1e-12}
_FORMS = "Write a value, `value ± tolerance`, `value ± 2%` or [low, high]."


@dataclass(frozen=True)
class Expectation:
    signal: Signal
    text: str
    accepts: Callable[[Any], bool]


def parse_expectation(plant: Plant, signal: Signal, given: object) -> Expectation:
    """Raises ValueError with a message, and perhaps a hint."""
    name = signal.name
    if signal.is_number:
        parse = {"time": parse_time_ns, "whole": _parse_count}.get(signal.kind, parse_number)
        low, high = parse_limits(given, parse)
        if rounding := _ROUNDING.get(signal.kind):
            low, high = low - abs(low) * rounding, high + abs(high) * rounding
        text = f"{name} from {given[0]} to {given[1]}" if isinstance(given, list) else f"{name} = {given}"
        return Expectation(signal, text, lambda value: low <= value <= high)
    if signal.kind == "text" and isinstance(given, dict) and list(given) == ["contains"]:
        if not (part := given["contains"]) or not isinstance(part, str):
            raise ValueError("'contains' needs some text", "Write {contains: the words}.")
        return Expectation(signal, f"{name} contains '{part}'", lambda value: contains(value, part))
    if not isinstance(given, str):
        hint = 'Write the whole text, "" for none, or {contains: words}.' if signal.kind == "text" else ""
        raise ValueError(f"'{name}' needs a single value", hint or "Write `name: value`.")
    if name == STEP:
        known = [step.name for step in plant.sequence.steps] if plant.sequence else []
        steps = [_choose(step.strip(), known, "a step of the sequence") for step in given.split(",")]
        wanted = set(steps)
        return Expectation(signal, f"{name} = {','.join(steps)}", lambda now: wanted <= set(now.split(",")))
    expected: Any = given
    if signal.kind == "bit":
        expected = parse_value(given, "BOOL")
    elif signal.kind == "choice":
        expected = _choose(given, list(signal.choices), f"a value of {name}")
    elif name == "machine.recipe" and given:
        expected = _choose(given, list(plant.description.recipes), "a recipe")
    return Expectation(signal, f"{name} = {signal.show(expected)}", lambda value: value == expected)


def parse_limits(given: object, parse: Callable[[str], float], leeway: float = 0) -> tuple[float, float]:
    """The lowest and highest value that is meant. `leeway` is the tolerance of a bare value."""
    if isinstance(given, list) and len(given) == 2 and all(isinstance(limit, str) for limit in given):
        low, high = map(parse, given)
        if low > high:
            raise ValueError(f"{given[0]} is more than {given[1]}", "Write [low, high].")
        return low, high
    if not isinstance(given, str) or len(parts := _PLUS_MINUS.split(given)) > 2:
        raise ValueError("this is not a value with a tolerance, or two limits", _FORMS)
    if not "".join(parts).isascii():
        hint = "Leave the unit out. If a ± has been garbled, save the file as UTF-8, or write +-."
        raise ValueError(f"'{given}' has a character that belongs to no number", hint)
    middle = parse(parts[0])
    if len(parts) == 2:
        share, is_percentage = parts[1].removesuffix("%").strip(), parts[1].endswith("%")
        leeway = abs(middle) * parse_number(share) / 100 if is_percentage else parse(share)
        if share.startswith("-"):
            raise ValueError("a tolerance can't be negative", _FORMS)
    return middle - leeway, middle + leeway


def contains(text: str, words: str) -> bool:
    return " ".join(words.casefold().split()) in " ".join(text.casefold().split())


def _parse_count(text: str) -> float:
    try:
        return parse_integer(text)
    except ValueError:
        return parse_number(text)


def _choose(given: str, choices: list[str], what: str) -> str:
    for choice in choices:
        if choice.lower() == given.lower():
            return choice
    raise ValueError(f"'{given}' is not {what}", suggest(given, choices))
