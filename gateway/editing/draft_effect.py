"""Takes one effect from a text that is being typed. Mistakes in other settings do not matter."""

from typing import Any

from pydantic import ValidationError

from effects.effect import Effect
from hardware.values.settings import bare
from mappings.compiling.effect_checks import effect_problems
from mappings.editing import data_of
from mappings.errors import UnusableError
from mappings.model.effects import catalogue_with
from mappings.model.mapping import FORMAT_VERSION, Mapping


def effect_in(text: str, name: str) -> Effect | None:
    """None if it is missing or has a mistake, or if the text is not YAML. Blocks."""
    try:
        mapping = _with_only(data_of(text), name)
    except (UnusableError, ValidationError):
        return None
    if any(each.fatal for each in effect_problems(mapping)):
        return None
    (tidy_name,) = mapping.effects
    return catalogue_with(mapping.effects, mapping.palettes).effects[tidy_name]


def _with_only(data: dict[str, Any], name: str) -> Mapping:
    """A mapping of the effect, and of any palette that it names."""
    effect, palettes = _block(data.get("effects")).get(name), _block(data.get("palettes"))
    wanted = bare(str(_block(effect).get("palette", "")))
    named = {each: stops for each, stops in palettes.items() if bare(each) == wanted}
    sections = {"strips": {}, "effects": {name: effect}, "palettes": named}
    return Mapping.model_validate({"version": FORMAT_VERSION, **sections})


def _block(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
