"""The "did you mean" of an error about a name."""

import difflib
from collections.abc import Iterable

_MOST_LISTED = 16


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that gives the nearest choice, or else lists the choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if near := difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.7):
        return f"Did you mean '{by_folded[near[0]]}'?"
    names = list(by_folded.values())
    if not names:
        return "There is none to choose from."
    more = ", ..." if len(names) > _MOST_LISTED else "."
    return f"Choose from: {', '.join(names[:_MOST_LISTED])}{more}"
