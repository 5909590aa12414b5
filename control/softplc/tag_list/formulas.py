"""Keeps exported text from being run as a formula, in a way that import undoes."""

import re

# A spreadsheet that expects another separator starts a new cell after it, even inside quotes.
_CELL_START = r"(^|[,;\t\r\n])"
_FORMULA = r"""(?=["' ]*=|["']*[-+@])"""
_SIGNED_NUMBER = re.compile(r"[-+][0-9]+([.,][0-9]+)?")


def defuse(text: str) -> str:
    """Puts an apostrophe wherever a formula could begin."""
    return text if _SIGNED_NUMBER.fullmatch(text) else re.sub(_CELL_START + _FORMULA, r"\1'", text)


def restore(text: str) -> str:
    return re.sub(f"{_CELL_START}'{_FORMULA}", r"\1", text)


def protect_apostrophes(text: str) -> str:
    """For a cell that is marked as text: only what `restore` would take away needs a guard."""
    return re.sub(f"{_CELL_START}(?='{_FORMULA})", r"\1'", text)
