"""Where the keys and values of a YAML text begin and end."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ruamel.yaml import YAML
from ruamel.yaml.events import (
    CollectionEndEvent,
    CollectionStartEvent,
    Event,
    MappingStartEvent,
    NodeEvent,
    ScalarEvent,
)


@dataclass
class Span:
    """A value, with its place in the text. An alias is a span of its own, unlike in a composed tree."""

    start: int
    end: int
    is_mapping: bool = False
    is_block: bool = False
    """It is laid out by indentation."""
    text: str = ""
    pairs: dict[str, "Pair"] = field(default_factory=dict)


class Pair(NamedTuple):
    key: Span
    value: Span


def layout_of(text: str) -> Span:
    """The text must be valid YAML, and not empty."""
    events = iter(YAML(typ="safe", pure=True).parse(text.replace("\xa0", " ")))
    return _span(text, next(event for event in events if isinstance(event, NodeEvent)), events)


def _span(text: str, event: Event, events: Iterator[Event]) -> Span:
    span = Span(event.start_mark.index, event.end_mark.index)
    if isinstance(event, ScalarEvent):
        span.text, span.is_block = event.value, event.style in ("|", ">")
        span.end = span.start + len(text[span.start : span.end].rstrip())
    if not isinstance(event, CollectionStartEvent):
        return span
    span.is_mapping, span.is_block = isinstance(event, MappingStartEvent), not event.flow_style
    children = []
    while not isinstance(inner := next(events), CollectionEndEvent):
        children.append(_span(text, inner, events))
    if span.is_mapping:
        for key, value in zip(children[::2], children[1::2], strict=True):
            if value.start == value.end:
                # The parser puts a value that is left out at the next token, which may be lines away.
                value.start = value.end = key.end + text.startswith(":", key.end)
            span.pairs[key.text] = Pair(key, value)
    span.end = children[-1].end if span.is_block else inner.end_mark.index
    return span
