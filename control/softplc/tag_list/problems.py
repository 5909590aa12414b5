"""What is wrong with a tag list, and what its reader should know."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

_MOST_SHOWN = 30
_MOST_NAMED = 8


@dataclass(frozen=True)
class Problem:
    where: str
    message: str
    cure: str
    row: int = 0

    def __str__(self) -> str:
        lines = [f"{self.where}: error: {self.message}", *([f"  hint: {self.cure}"] if self.cure else [])]
        return "\n".join(printable(line) for line in lines)


class ListError(Exception):
    """The list, or the plant that it would make, is wrong."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = sorted(dict.fromkeys(problems), key=lambda problem: problem.row)

    def __str__(self) -> str:
        count = len(self.problems)
        shown = f", of which {_MOST_SHOWN} are shown" if count > _MOST_SHOWN else ""
        summary = f"{count} error{'s' * (count != 1)}{shown}. Nothing was written."
        return "\n".join([*map(str, self.problems[:_MOST_SHOWN]), summary])


class RequestError(Exception):
    """A file, plant or option that was asked for can't be used."""


class CellError(Exception):
    """Raised where the cell's place is not known. The caller adds it."""

    def __init__(self, message: str, cure: str) -> None:
        super().__init__(message, cure)
        self.message, self.cure = message, cure


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    faulty_rows: set[int] = field(default_factory=set)

    def report(self, problem: Problem) -> None:
        self.problems.append(problem)
        self.faulty_rows.add(problem.row)

    def note(self, notice: str) -> None:
        if printable(notice) not in self.notices:
            self.notices.append(printable(notice))

    def note_each(self, lead: str, items: Sequence[object]) -> None:
        if items:
            self.note(f"{lead}: {some(items)}.")

    def raise_problems(self) -> None:
        if self.problems:
            raise ListError(*self.problems)


def some(items: Iterable[object]) -> str:
    texts = [str(item) for item in items]
    more = f" and {len(texts) - _MOST_NAMED} more" if len(texts) > _MOST_NAMED else ""
    return ", ".join(texts[:_MOST_NAMED]) + more


def printable(text: str) -> str:
    """A cell may hold line breaks and a terminal's control codes."""
    return "".join(character if character.isprintable() else " " for character in text)
