"""Checks the plant file that an import would write, and traces its errors back to the list's cells."""

from collections.abc import Mapping

from iec61131 import CompileError, Diagnostic, SourceFile
from softplc.loading import load_plant
from softplc.plant.description import describe
from softplc.plant.document import Document
from softplc.plant.folder import PLANT_FILE
from softplc.tag_list.columns import ADDRESS, KEY_COLUMNS, KIND, NAME, TYPE
from softplc.tag_list.entries import Entry
from softplc.tag_list.header import Row
from softplc.tag_list.plant_text import PlantText
from softplc.tag_list.problems import Findings, ListError, Problem, some
from softplc.tag_list.yaml_layout import Span, layout_of

_SAFE_CURE = (
    "Give false, a number or hold under Safe, or yes under Indicator for a lamp or horn. "
    "--safe-off gives every such output false or 0."
)


def check_edit(plant: PlantText, result: SourceFile, sections: Mapping[str, Mapping[str, Entry]]) -> None:
    """An edit to a value that has an anchor would reach every alias of it."""
    wanted = plant.data | {name: entries for name, entries in sections.items() if entries}
    try:
        found = Document(result).data
    except CompileError:
        found = None
    if found == wanted:
        return
    tags = found.get("tags") if isinstance(found, dict) else None
    differing = [name for name, entry in sections["tags"].items() if tags and tags.get(name) != entry]
    message = f"{some(differing) or 'the tags'} can't be changed or kept as the list asks"
    cure = "Write out the tags that share values through &anchors, *aliases or <<, and import again."
    raise ListError(Problem(str(plant.path), message, cure))


def check_plant_file(result: SourceFile, rows: Mapping[str, Row], findings: Findings) -> None:
    try:
        describe(result)
    except CompileError as error:
        tags = layout_of(result.text).pairs.get("tags")
        lines = result.text.split("\n")
        list_was_sound = not findings.problems
        faulty_rows = set(findings.faulty_rows)
        for found in _errors(error):
            index = sum(map(len, lines[: found.line - 1])) + found.line + found.column - 2
            name = _key_at(tags.value, index) if tags else None
            if found.code == "P010" and not list_was_sound:
                continue  # The merge has named both rows, or has left out the one that would have moved.
            if tags and name and name in rows:
                if rows[name].number not in faulty_rows:
                    findings.report(_in_row(found, rows[name], _key_at(tags.value.pairs[name].value, index)))
            elif list_was_sound:  # Otherwise it may only follow from a row that was left out.
                findings.report(_in_file(found))


def check_programs(plant: PlantText, result: SourceFile, findings: Findings) -> None:
    """An import may not break a plant that compiles. It may leave an unfinished one unfinished."""
    folder = plant.path.parent
    if plant.is_new:
        findings.note(
            f"A plant also needs a program in a .st file. `plantloop check {folder}` says what is left."
        )
        return
    try:
        load_plant(folder, result)
    except CompileError as error:
        try:
            load_plant(folder)
        except CompileError:
            findings.note(
                f"The plant did not compile before, and still doesn't: see `plantloop check {folder}`."
            )
        else:
            raise ListError(*map(_in_file, _errors(error))) from None


def _errors(error: CompileError) -> list[Diagnostic]:
    return [found for found in error.diagnostics if found.severity == "error"]


def _key_at(mapping: Span, index: int) -> str | None:
    pairs = mapping.pairs.items()
    return next((name for name, (key, value) in pairs if key.start <= index <= value.end), None)


def _in_row(found: Diagnostic, row: Row, key: str | None) -> Problem:
    if "has no safe value" in found.message:
        key, cure = "safe", _SAFE_CURE
    else:
        cure = found.hint
    places = {None: NAME, "input": ADDRESS, "output": ADDRESS, "memory": KIND, "type": TYPE}
    columns = [places[key]] if key in places else [column for column in KEY_COLUMNS if column.key == key]
    column = max(
        columns, key=lambda each: (bool(row[each].text), f"'{row[each].text}'" in found.message), default=None
    )
    if key not in places and key != "safe" and not (column and row[column].text):
        cure += (
            f" `{key}` comes from {PLANT_FILE}: change it there, or empty its cell and give --clear-empty."
        )
    return row.problem(column, found.message, cure)


def _in_file(found: Diagnostic) -> Problem:
    return Problem(f"{found.file.name}:{found.line}, after this import", found.message, found.hint)
