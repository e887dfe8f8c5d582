"""The mapping's JSON Schema, for editors."""

from collections.abc import Iterable
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from hardware.outputs import OUTPUT_TYPES
from hardware.parts import built_in_parts
from hardware.values.settings import SWITCH_WORDS, AnyCase
from mappings.model.actions import TOGGLING, lone_field, required_fields
from mappings.model.commands import COMMANDS
from mappings.model.inputs import as_list, as_switch
from mappings.model.mapping import FORMAT_VERSION, USERS_OWN_KEY, Mapping
from mappings.model.matrices import WIRING_SPELLINGS, wiring_word
from mappings.model.properties import FROM_THE_CATALOGUE
from mappings.model.short_forms import OTHER_TYPES, SHORT_FORMS

_BOOLEAN = {"type": "boolean"}
_DIGITS = r"^\s*[-+]?[0-9][0-9_]*(\.0*)?\s*$"
_SPELLINGS: dict[Any, dict[str, Any]] = {
    wiring_word: WIRING_SPELLINGS,
}
_ONE_IS_NEEDED = {
    "SacnPatch": [["universe"], ["follows"]],
    "ArtnetPatch": [["universe"], ["follows"]],
    "ZoneSacnPatch": [["universe"], ["follows"]],
    "ZoneArtnetPatch": [["universe"], ["follows"]],
    "Matrix": [["width", "height"], ["panels"], ["map"]],
}


def mapping_schema() -> JsonSchemaValue:
    result = Mapping.model_json_schema(schema_generator=_EditorSchema)
    result["properties"]["version"] = {"const": FORMAT_VERSION}
    result["patternProperties"] = {USERS_OWN_KEY: {}}
    for name, ways in _ONE_IS_NEEDED.items():
        result["$defs"][name] |= {"type": "object", "anyOf": [{"required": way} for way in ways]}
    for name, kind in OUTPUT_TYPES.items():
        keys = result["$defs"][kind.__name__]["properties"]
        if "gpio" in keys:
            keys["gpio"]["pattern"] += r"|^([Gg][Pp][Ii][Oo]|[Bb][Cc][Mm]) ?[0-9]{1,2}$"
        others = (other for other, ours in OTHER_TYPES.items() if ours == name)
        keys["type"] = {"anyOf": [keys["type"], _spelt((name, *others), between=r"[\s_-]*")]}
    _add_actions_short_forms(result["$defs"])
    # Editors offer examples as completions. An enum would refuse the user's own parts.
    result["$defs"]["StripSettings"]["properties"]["part"]["examples"] = list(built_in_parts())
    return {"$schema": _EditorSchema.schema_dialect} | result | {"title": "pixelgate mapping"}


def _add_actions_short_forms(definitions: JsonSchemaValue) -> None:
    """Allows the other forms that `Action` reads: `stop`, `scene: evening` and `on: toggle`."""
    action = definitions["Action"]
    for verb, command in COMMANDS.items():
        keys = definitions[command.__name__]["properties"]
        for key, value in command.values().items():
            others = [*value.other_names, *["toggle"] * (key == "on" and verb in TOGGLING)]
            if others and key not in FROM_THE_CATALOGUE:
                keys[key]["anyOf"].append(_spelt(others))
            if value.kind == "kelvin":  # in mireds
                keys[key]["anyOf"].append({"type": "integer", "minimum": 100, "maximum": 500})
        if lone := lone_field(verb):
            action["properties"][verb]["anyOf"].append(keys[lone])
        elif not required_fields(verb):
            action["properties"][verb]["anyOf"].append({"type": ["boolean", "string", "number"]})
    bare = _spelt(verb for verb in COMMANDS if not required_fields(verb))
    action |= {"type": ["object", "string"], "pattern": bare["pattern"], "maxProperties": 1}


class _EditorSchema(GenerateJsonSchema):
    """Generates a schema that accepts every form that the loader does.

    An editor checks the YAML as it is written, before the loader's validators have read it.
    """

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        """Allows numbers too, since YAML reads a name such as 1 as one."""
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def int_schema(self, schema: Any) -> JsonSchemaValue:
        """Allows a number in quotes too."""
        return super().int_schema(schema) | {"type": ["integer", "string"], "pattern": _DIGITS}

    def bool_schema(self, schema: Any) -> JsonSchemaValue:
        return {"anyOf": [_BOOLEAN, {"enum": [0, 1]}, _spelt(SWITCH_WORDS)]}

    def tagged_union_schema(self, schema: Any) -> JsonSchemaValue:
        """Leaves out the discriminator, which knows only one spelling of an output's type."""
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        """Allows a section to be empty if it needs no key."""
        result = super().model_schema(schema)
        return result if result.get("required") else result | {"type": ["object", "null"]}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        """Adds the forms that a validator reads, such as one item where a list belongs."""
        result = super().function_before_schema(schema)
        if (function := schema["function"]["function"]) is as_list:
            return {"anyOf": [result, result["items"]]}
        if short := SHORT_FORMS.get(function):
            return {"anyOf": [result, short]}
        if spellings := _SPELLINGS.get(function):
            known = (word for word, ours in spellings.items() if ours in result["enum"])
            return {"anyOf": [result, _spelt(known, between=r"[\s_-]*")]}
        if function is AnyCase.func:
            choices = result.get("enum") or [result["const"]]
            words = [each for each in choices if isinstance(each, str)]
            switches = SWITCH_WORDS if len(words) < len(choices) else ()
            return {"anyOf": [result, _spelt([*words, *switches]), *([_BOOLEAN] * bool(switches))]}
        if function is as_switch:
            return result | {
                "anyOf": [*result["anyOf"], _spelt(("true", "yes", "on", "false", "no", "off"))]
            }
        return result


def _spelt(words: Iterable[str], between: str = "") -> JsonSchemaValue:
    """A schema for one of the words, in any case. A schema's patterns have no flag for that."""
    patterns = (
        between.join(f"[{c}{c.upper()}]" if c.isalpha() else f"[{c}]" for c in word)
        for word in words
    )
    return {"type": "string", "pattern": rf"^\s*({'|'.join(patterns)})\s*$"}
