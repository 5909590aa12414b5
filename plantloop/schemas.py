"""The JSON Schemas with which editors complete and check users' files."""

import json
from enum import StrEnum


class SchemaName(StrEnum):
    PLANT = "plant"
    SCENARIO = "scenario"


def schema_text(name: SchemaName) -> str:
    from plc_sim.scenarios.json_schema import scenario_json_schema
    from softplc.plant.json_schema import plant_json_schema

    schema = plant_json_schema() if name is SchemaName.PLANT else scenario_json_schema()
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
