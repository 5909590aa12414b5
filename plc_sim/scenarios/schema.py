"""The keys of a scenario file, format 1. docs/scenarios.md explains each.

Every scalar arrives as text. What it means depends on the plant, so it is parsed when that is known.
"""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, field_validator

from softplc.catalog import ModeName
from softplc.plant.schema import Duration, Integer, Section
from softplc.plant.validation import FileKind

FORMAT = 1

ACTIONS: dict[str, tuple[str, ...]] = {
    "select": (),
    "recipe": ("refused",),
    "set": ("refused",),
    "press": (),
    "hold": (),
    "release": (),
    "command": ("refused",),
    "do": ("with",),
    "fault": (),
    "clear_fault": (),
    "wait": (),
    "wait_until": ("within", "since"),
    "expect": ("within", "after", "since", "for"),
    "mark": (),
    "expect_damage": ("within",),
}
"""What a step can do, and the keys that may go with each, beside `note`."""

_TEXT = {"type": "string", "minLength": 1}
_SCALAR = {"type": ["string", "number", "boolean"]}
_TIME = {"type": "string", "pattern": r"^([Tt]([Ii][Mm][Ee])?#)?[0-9][0-9_.]*\s*[A-Za-z]", "examples": ["5s"]}
_LIMIT = {"type": ["string", "number"]}
_CONTAINS = {
    "type": "object",
    "properties": {"contains": {**_LIMIT, "description": "A part of the text."}},
    "required": ["contains"],
    "additionalProperties": False,
}


def _pair_of(item: object) -> dict[str, object]:
    return {"type": "array", "items": item, "minItems": 2, "maxItems": 2}


def _mapping_to(value: object) -> dict[str, object]:
    return {"type": "object", "additionalProperties": value, "minProperties": 1}


def _one_or_list_of(item: object, least: int) -> WithJsonSchema:
    return WithJsonSchema({"anyOf": [item, {"type": "array", "items": item, "minItems": least}]})


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _condition(value: object) -> object:
    if not value or not isinstance(value, str | dict):
        raise ValueError("a condition is an expression, or names with values, such as {pump: true}")
    return value


_CONDITION = {"anyOf": [_TEXT, _mapping_to({"anyOf": [_SCALAR, _pair_of(_LIMIT), _CONTAINS]})]}

Text = Annotated[str, Field(min_length=1)]
Wording = Annotated[Text, WithJsonSchema(_LIMIT)]
Time = Annotated[Duration, WithJsonSchema(_TIME)]
Names = Annotated[tuple[Text, ...], Field(min_length=1), BeforeValidator(_as_list), _one_or_list_of(_TEXT, 1)]
Condition = Annotated[str | dict[str, Any], PlainValidator(_condition), WithJsonSchema(_CONDITION)]
Conditions = Annotated[tuple[Condition, ...], BeforeValidator(_as_list), _one_or_list_of(_CONDITION, 0)]
Values = Annotated[dict[str, str], Field(min_length=1), WithJsonSchema(_mapping_to(_SCALAR))]
Faults = Annotated[dict[str, str], Field(min_length=1), WithJsonSchema(_mapping_to(_TEXT))]
Moment = Annotated[Any, WithJsonSchema({"anyOf": [_TIME, _pair_of(_TIME)]})]


class _Filled(Section):
    @field_validator("*", mode="before")
    @classmethod
    def _has_value(cls, value: object) -> object:
        if value is None:
            raise ValueError("this key has no value")
        return value


class StepSection(_Filled):
    """One thing that is done or checked."""

    select: ModeName | None = Field(None, description="Turns the selector.")
    recipe: Text | None = Field(None, description="Loads a recipe.")
    set: Values | None = Field(None, description="Moves switches and guards, or changes settings.")
    press: Names | None = Field(None, description="Holds one or more buttons down for 0.2 s.")
    hold: Names | None = Field(None, description="Puts one or more buttons down, and leaves them there.")
    release: Names | None = Field(None, description="Lets go of one or more buttons.")
    command: Text | None = Field(None, description="Gives a command as over OPC UA: `set_mode manual`.")
    do: Text | None = Field(None, description="Does a manual job of the model.")
    fault: Faults | None = Field(None, description="Injects faults: `{limit_top: stuck_off}`.")
    clear_fault: Names | None = Field(None, description="Repairs one or more inputs, outputs or parts.")
    wait: Time | None = Field(None, description="Lets this much time pass.")
    wait_until: Condition | None = Field(None, description="Runs until the condition holds. Needs `within`.")
    expect: Condition | None = Field(
        None, description="A condition that holds now, or as `within`, `after` and `for` say."
    )
    mark: Text | None = Field(None, description="Names this moment, for a later `since`.")
    expect_damage: Text | None = Field(None, description="Words of the harm that the model has seen.")

    within: Time | None = Field(None, description="The longest that it may take.")
    after: Moment = Field(None, description="When it comes true, no earlier and no later: `60s ± 0.1s`.")
    since: Text | None = Field(None, description="The mark from which `after` or `within` counts.")
    for_: Time | None = Field(None, alias="for", description="It holds in every scan for this long.")
    refused: Wording | None = Field(None, description="It must be refused, for a reason with these words.")
    with_: dict[str, Any] = Field({}, alias="with", description="The arguments of the job.")
    note: Wording = Field("", description="Shown beside the step in the report.")


class ScenarioSection(_Filled):
    """One test. It starts on a new bench: in Local, in automatic, and healthy."""

    model: dict[str, Any] = Field({}, description="Parameters of the model, added to the file's.")
    always: Conditions = Field((), description="What must hold after every scan, added to the file's.")
    steps: tuple[StepSection, ...] = Field(min_length=1, description="What is done and checked, in order.")


class ScenarioFile(_Filled):
    """Tests of a plant, which `plantloop test` runs in virtual time."""

    format: Annotated[Integer, WithJsonSchema({"const": FORMAT})] = Field(description="The file's format.")
    title: Wording = Field("", description="What the report calls this file.")
    model: dict[str, Any] = Field({}, description="Parameters of the model, for every scenario of the file.")
    always: Conditions = Field((), description="What must hold after every scan of every scenario.")
    scenarios: dict[str, ScenarioSection] = Field(min_length=1, description="The scenarios, by name.")


SCENARIO_FILE = FileKind(ScenarioFile, FORMAT, "a scenario file", "docs/scenarios.md")
