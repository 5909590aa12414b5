"""Edits the entries of one section of a YAML text in place.

Loading and dumping, even in ruamel.yaml's round-trip mode, would respace every aligned line of the file.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from softplc.tag_list.entries import Entry
from softplc.tag_list.yaml_layout import Pair, Span, layout_of

_PLAIN = re.compile(r"(?:[\w°]|[-+](?=[0-9]))[\w°%/()+. -]*(?<! )")
# This project reads them as text, but other YAML tools don't.
_KEYWORDS = ("on", "off", "yes", "no", "y", "n", "null")


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


def edit_section(text: str, section: str, old: Mapping[str, Entry], new: Mapping[str, Entry]) -> str:
    """New entries go to the section's end. An entry that is the same in both keeps every character."""
    if old == new:
        return text
    root = layout_of(text)
    if section not in root.pairs:
        text = _apply(text, _change_pairs(text, root, {section: "{}"}))
        root = layout_of(text)
    key, span = root.pairs[section]
    added = {name: flow(entry) for name, entry in new.items() if name not in old}
    if not span.pairs:
        if not root.is_block:
            return _apply(text, [_replace(text, root.pairs[section], flow(dict(new)))])
        lines = _lines(added, _column(text, key.start) + 2, None)
        line_end = _line_end(text, span.end)
        return _apply(text, [_Edit(key.end, span.end, ":"), _Edit(line_end, line_end, lines)])
    changes: dict[str, str | None] = {name: None for name in old if name not in new}
    edits: list[_Edit] = []
    for name in (name for name in old if name in new and old[name] != new[name]):
        pair = span.pairs.get(name)
        if pair is None or not pair.value.pairs:
            changes[name] = flow(new[name])
        else:
            before, after = old[name], new[name]
            keys: dict[str, str | None] = {key: None for key in before if key not in after}
            keys |= {key: flow(value) for key, value in after.items() if before.get(key) != value}
            edits += _change_pairs(text, pair.value, keys, reuse_places=True)
    return _apply(text, [*edits, *_change_pairs(text, span, changes | added)])


def flow(value: object) -> str:
    """A value on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    text = "" if value is None else str(value)
    if _PLAIN.fullmatch(text) and text.lower() not in _KEYWORDS:
        return text
    return '"' + "".join(map(_quoted, text)) + '"'


def _quoted(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    return character if character.isprintable() else character.encode("unicode_escape").decode()


def _change_pairs(
    text: str, mapping: Span, changes: Mapping[str, str | None], *, reuse_places: bool = False
) -> Iterator[_Edit]:
    """None removes a key. With `reuse_places`, a new key takes the place of one that goes."""
    added = {key: value for key, value in changes.items() if value is not None and key not in mapping.pairs}
    pairs = list(mapping.pairs.values())
    removed = []
    for pair in pairs:
        if pair.key.text not in changes:
            continue
        if (value := changes[pair.key.text]) is not None:
            yield _replace(text, pair, value)
        elif added and (reuse_places or not mapping.is_block):
            key = next(iter(added))
            yield _Edit(pair.key.start, pair.value.end, f"{flow(key)}: {added.pop(key)}")
        else:
            removed.append(pair)
    if mapping.is_block:
        for pair in removed:
            yield _Edit(text.rfind("\n", 0, pair.key.start), _line_end(text, pair.value.end), "")
        if added:
            last, end = pairs[-1], _line_end(text, mapping.end)
            is_aligned = text[last.key.end : last.value.start].endswith("  ") and not last.value.is_block
            value_column = _column(text, last.value.start) if is_aligned else 0
            yield _Edit(end, end, _lines(added, _column(text, last.key.start), value_column))
        return
    kept_end = max((pair.value.end for pair in pairs if pair not in removed), default=0)
    for pair in removed:
        before = text[mapping.start : pair.key.start].rstrip(" ")
        if pair.key.start > kept_end > 0 and before.endswith(","):
            yield _Edit(mapping.start + len(before) - 1, pair.value.end, "")
        else:
            comma = re.compile(r"\s*, *").match(text, pair.value.end)
            is_next_to_go = pair.key.start > kept_end > 0
            yield _Edit(pair.key.start, comma.end() if comma and not is_next_to_go else pair.value.end, "")
    if added:
        yield _Edit(kept_end, kept_end, "".join(f", {flow(key)}: {value}" for key, value in added.items()))


def _replace(text: str, pair: Pair, value: str) -> _Edit:
    if pair.value.is_block or pair.value.start == pair.value.end:
        return _Edit(pair.key.end, pair.value.end, f": {value}")
    return _Edit(pair.value.start, pair.value.end, value)


def _lines(pairs: Mapping[str, str], indent: int, value_column: int | None) -> str:
    """Without a column for the values, they line up with each other."""
    heads = [f"{' ' * indent}{flow(key)}: " for key in pairs]
    width = max(map(len, heads)) if value_column is None else value_column
    return "".join(f"\n{head:{width or 1}}{value}" for head, value in zip(heads, pairs.values(), strict=True))


def _column(text: str, index: int) -> int:
    return index - text.rfind("\n", 0, index) - 1


def _line_end(text: str, index: int) -> int:
    found = text.find("\n", index)
    return len(text) if found < 0 else found


def _apply(text: str, edits: Iterable[_Edit]) -> str:
    pieces, done = [], 0
    for edit in sorted(edits, key=lambda edit: edit[:2]):
        pieces += [text[done : edit.start], edit.text]
        done = max(done, edit.end)
    return "".join(pieces) + text[done:]
