"""Makes docs/schemas/ from the models: `python -m tests.docs`."""

import json

import seatrial
from seatrial.model import units
from seatrial.model.record import TableFile
from seatrial.model.shapes import shapes
from seatrial.model.spec import Spec
from tests.support import ROOT

FOLDER = ROOT / "docs" / "schemas"
DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
TYPES = {"float": "number", "int": "integer", "bool": "boolean", "str": "string"}
BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "le": "maximum"}


def one_value(shape, standard_unit):
    options = [{"enum": list(shape.choices)}] if shape.choices else []
    for kind in shape.types:
        if kind is shape.record:
            options.append(table(kind))
        else:
            option = {"type": TYPES.get(kind.__name__, "string")}
            if kind in (float, int) and standard_unit:
                option |= {BOUNDS[bound]: limit for bound, limit in shape.limits.items()}
            options.append(option)
    if shape.types == (str,):
        options = [{"type": ["string", "number"]}]
    if shape.name == "waypoints":
        options += [
            {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
            {"type": "string"},
        ]
    if shape.estimable:
        options.append({"const": "estimate"})
    return options[0] if len(options) == 1 else {"anyOf": options}


def table(record):
    properties, patterns = {}, {}
    for name, shape in shapes(record).items():
        value = one_value(shape, True)
        if shape.container is list:
            value = {"anyOf": [{"type": "array", "items": value}, value]}
        elif shape.container is dict:
            value = {"type": "object", "additionalProperties": value}
        properties[name] = {"description": shape.meaning, **value}
        if others := [other for other in units.spellings(name)[1:] if other not in shapes(record)]:
            stem = units.split(name)[0]
            endings = "|".join(other.removeprefix(f"{stem}_") for other in others)
            patterns[f"^{stem}_({endings})$"] = (
                {"type": "array"} if shape.container else one_value(shape, False)
            )
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return (
        schema
        | ({"required": ["table"]} if record is TableFile else {})
        | ({"patternProperties": patterns} if patterns else {})
    )


def files():
    from pydantic import TypeAdapter

    results = {
        "results": seatrial.SpeedResult | seatrial.WindPropulsionResult,
        "plan": seatrial.Plan,
        "status": seatrial.Status,
        "savings": seatrial.Savings,
        "service": seatrial.ServiceResult,
        "sisters": seatrial.Sisters,
    }
    schemas = {"trial": {"title": "trial.toml", **table(Spec), "required": ["format"]}}
    for name, model in results.items():
        schemas[name] = TypeAdapter(model).json_schema(mode="serialization") | {
            "title": f"{name}.json"
        }
    return {
        FOLDER / f"{name}.schema.json": json.dumps(
            DIALECT | _without_defaults(schema), indent=1, ensure_ascii=False
        )
        + "\n"
        for name, schema in schemas.items()
    }


def _without_defaults(value, inside_properties=False):
    """Results are written whole, and a later release may add keys: neither belongs in a schema."""
    if isinstance(value, list):
        return [_without_defaults(item) for item in value]
    if not isinstance(value, dict):
        return value
    is_result = "title" in value and not str(value["title"]).endswith((".toml", ".json"))
    dropped = (
        () if inside_properties or not is_result else ("default", "title", "additionalProperties")
    )
    return {
        key: _without_defaults(item, key == "properties" and not inside_properties)
        for key, item in value.items()
        if key not in dropped or (isinstance(item, dict) and key == "additionalProperties")
    }
