"""The texts of a plant that an operator reads, which are the keys of its translations."""

from collections.abc import Iterator
from xml.etree import ElementTree

from iec61131 import Chart
from softplc.plant.description import Description

_WORDED_ELEMENTS = ("text", "tspan", "title")


def as_key(text: str) -> str:
    """A text is the same text however its lines are broken."""
    return " ".join(text.split())


def list_texts(description: Description, sequence: Chart | None, mimic: str) -> list[str]:
    """Each once. One without a letter, such as a scale's number, is the same in every language."""
    texts = map(as_key, (*_in_plant_file(description), *_in_chart(description, sequence), *_in_mimic(mimic)))
    return list(dict.fromkeys(text for text in texts if any(map(str.isalpha, text))))


def _in_plant_file(description: Description) -> Iterator[str]:
    file, roles = description.file, description.file.machine
    yield file.title or file.name
    yield from (tag.label for tag in description.tags.values())
    yield from (tag.unit for tag in description.tags.values())
    yield from (each.label for each in (*roles.permissives, *roles.prompts, roles.home) if each)
    yield from (interlock.label or name for name, interlock in file.interlocks.items())
    for name, alarm in file.alarms.items():
        yield from (alarm.label or name, alarm.help)
    yield from (*(file.panel.lamps or ()), *(file.panel.buttons or ()))
    yield from (recipe.label for recipe in description.recipes.values())


def _in_chart(description: Description, sequence: Chart | None) -> Iterator[str]:
    if sequence:
        yield from (description.file.machine.steps.get(step.name, step.name) for step in sequence.steps)
        yield from (term.comment for transition in sequence.transitions for term in transition.terms)


def _in_mimic(svg: str) -> Iterator[str]:
    """Nothing for a drawing that scada would refuse to show."""
    if "<!ENTITY" in svg:
        return
    try:
        waiting = [ElementTree.fromstring(svg)]
    except ElementTree.ParseError:
        return
    while waiting:
        element = waiting.pop()
        if "data-text" in element.attrib:
            continue
        if element.tag.rpartition("}")[2] in _WORDED_ELEMENTS:
            yield from (element.text or "", *(child.tail or "" for child in element))
        waiting += reversed(element)
