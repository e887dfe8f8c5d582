"""`pixelgate schema`"""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from hardware.parts import built_in_parts
from mappings.model.inputs import as_list
from mappings.model.mapping import FORMAT_VERSION, USERS_OWN_KEY, Mapping

_ONE_IS_NEEDED = {
    "SacnPatch": [["universe"], ["follows"]],
    "ArtnetPatch": [["universe"], ["follows"]],
    "Matrix": [["width", "height"], ["panels"], ["map"]],
}


def schema() -> None:
    """Print the mapping's JSON Schema, for editors."""
    print(json.dumps(mapping_schema(), indent=2))


def mapping_schema() -> JsonSchemaValue:
    result = Mapping.model_json_schema(schema_generator=_AsPeopleWriteIt)
    result["properties"]["version"] = {"const": FORMAT_VERSION}
    result["patternProperties"] = {USERS_OWN_KEY: {}}
    for name, ways in _ONE_IS_NEEDED.items():
        result["$defs"][name] |= {"type": "object", "anyOf": [{"required": way} for way in ways]}
    # Editors offer examples as completions. An enum would refuse the user's own parts.
    result["$defs"]["StripSettings"]["properties"]["part"]["examples"] = list(built_in_parts())
    return {"$schema": _AsPeopleWriteIt.schema_dialect} | result | {"title": "pixelgate mapping"}


class _AsPeopleWriteIt(GenerateJsonSchema):
    """An editor checks the YAML as it stands, before the loader's validators have read it."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        """To YAML, a name such as 1 is a number."""
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        """A section that needs no key may be left empty."""
        result = super().model_schema(schema)
        return result if result.get("required") else result | {"type": ["object", "null"]}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        """One item may stand where a list belongs."""
        result = super().function_before_schema(schema)
        if schema["function"]["function"] is as_list:
            return {"anyOf": [result, result["items"]]}
        return result
