"""The words that a mapping may use without defining them, for an editor to offer."""

import json
from functools import cache

import webcolors

from effects import EFFECTS, PALETTES
from effects.formula.vocabulary import FUNCTIONS, NAMES
from hardware.parts import built_in_parts
from mappings.describing.schema import mapping_schema


@cache
def vocabulary_json() -> str:
    """The schema, and each kind of built-in name with its description. Blocks."""
    calls = {
        name: f"`{'`, `'.join(f'{name}({form})' for form in each.forms)}`: {each.meaning}"
        for name, each in FUNCTIONS.items()
    }
    built_in = {
        "effects": {name: each.description for name, each in EFFECTS.items()},
        "palettes": {name: each.description for name, each in PALETTES.items()},
        "parts": dict.fromkeys(built_in_parts(), ""),
        "colors": dict.fromkeys(webcolors.names(), ""),
        "formula": NAMES | calls,
    }
    return json.dumps({"schema": mapping_schema(), "built_in": built_in})
