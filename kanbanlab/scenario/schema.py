"""The JSON Schema of a scenario file, for editors. It knows keys and types; `check` knows the rest."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema

from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.fields import TIME, VARYING_TIME
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import COST_KINDS


class _Plain(GenerateJsonSchema):
    def default_schema(self, schema: Any) -> JsonSchemaValue:
        """Leave defaults out of the schema.

        Our defaults are parsed values, such as milliseconds, that no file would hold.
        """
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def scenario_schema() -> dict[str, Any]:
    kinds: dict[str, type[Scenario]] = {"line": Line, **COST_KINDS}
    _, found = models_json_schema([(model, "validation") for model in kinds.values()], schema_generator=_Plain)
    parts = _referring(found["$defs"], "VaryingTime", VARYING_TIME) | {"VaryingTime": VARYING_TIME}
    parts = _referring(parts, "Time", TIME) | {"Time": TIME}
    parts["Station"]["anyOf"] = [{"required": ["time"]}, {"required": ["product"]}]
    for kind, model in kinds.items():
        own = parts[model.__name__]
        own["properties"]["kind"] = {"const": kind}
        if model is not Line:
            own["required"].append("kind")
            # Its knobs follow from its data, so a file may give any of their keys alone.
            own["properties"]["knobs"]["additionalProperties"] = parts["Knob"] | {"required": []}
    choices = [{"$ref": f"#/$defs/{model.__name__}"} for model in kinds.values()]
    return {"$schema": _Plain.schema_dialect, "title": "A kanbanlab scenario", "oneOf": choices, "$defs": parts}


def _referring(schema: Any, name: str, part: dict[str, Any]) -> Any:
    """Return the schema with a reference in place of each copy of a part."""
    if schema == part:
        return {"$ref": f"#/$defs/{name}"}
    if isinstance(schema, dict):
        return {key: _referring(inner, name, part) for key, inner in schema.items()}
    return [_referring(inner, name, part) for inner in schema] if isinstance(schema, list) else schema
