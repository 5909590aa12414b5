"""The JSON Schema of a scenario file, with which editors complete and check one."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from plc_sim.scenarios.schema import ACTIONS, ScenarioFile


class _NoNulls(GenerateJsonSchema):
    """None stands for a key that is left out. It is not a value that a file may give."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def scenario_json_schema() -> dict[str, Any]:
    """It knows the keys and their forms. Only `plantloop check` knows a plant's names."""
    schema = ScenarioFile.model_json_schema(schema_generator=_NoNulls)
    step = schema["$defs"]["StepSection"]
    # Stated as dependencies, so that an editor still offers every key in a step that is half written.
    step["anyOf"] = [{"required": [action]} for action in ACTIONS]
    rules: dict[str, dict[str, Any]] = {
        action: {"propertyNames": {"enum": [action, *keys, "note"]}} for action, keys in ACTIONS.items()
    }
    rules["wait_until"]["required"] = ["within"]
    rules["after"] = {"not": {"required": ["within"]}}
    rules["since"] = {"anyOf": [{"required": ["after"]}, {"required": ["within"]}]}
    step["dependentSchemas"] = rules
    return {"$schema": _NoNulls.schema_dialect, **schema, "title": "Plantloop scenario file"}
