"""Which keys the model has where, and what was meant by one that it lacks."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel

from mappings.errors import suggest
from mappings.spelling import closest

_SECRETS = ("password", "token")
_OTHER_WORDS = {
    "part": ("chip", "chipset", "led_type", "type"),
    "pixels": ("count", "leds", "led_count", "length"),
    "count": ("pixels", "leds", "length"),
    "order": ("color_order", "colour_order"),
    "clock_hz": ("speed", "speed_hz", "frequency"),
    "gpio": ("pin",),
    "address": ("channel", "start_channel"),
    "host": ("broker", "server", "ip"),
}
"""What other lighting software calls our keys."""


def options(annotation: Any) -> list[Any]:
    """The types that an annotation allows, None aside."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return options(arguments[0])
    if getattr(origin, "__name__", "") in ("Union", "UnionType"):
        return [kind for argument in arguments for kind in options(argument)]
    return [] if annotation is type(None) else [annotation]


def is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def intended_key(name: str, model: type[BaseModel]) -> str | None:
    """The key of `model` that an unknown one probably stands for."""
    fields = model.model_fields
    if name.lower() in _SECRETS:
        return None
    for key, words in _OTHER_WORDS.items():
        if key in fields and name.lower() in words:
            return key
    return None if _blocks_with(name, model) else closest(name, fields)


def cure_for_key(name: str, model: type[BaseModel], root: type[BaseModel]) -> str:
    if (secret := name.lower()) in _SECRETS and f"{secret}_file" in model.model_fields:
        return f"Keep secrets out of the mapping: use {secret}_file or {secret}_env."
    if meant := intended_key(name, model):
        return f'Did you mean "{meant}"?'
    if blocks := _blocks_with(name, model):
        return f"It belongs under {' or '.join(blocks)}."
    if name in root.model_fields:
        return "It belongs at the top level, with no indentation."
    homes = _homes(root).get(name, [])
    if homes and any(kind is model and place in homes for place, kind in _places(root)):
        return "Remove it, or choose the type that takes it."
    if 0 < len(homes) <= 2:
        return f"It belongs under {' or '.join(homes)}."
    return suggest(name, model.model_fields)


def _blocks_with(name: str, model: type[BaseModel]) -> list[str]:
    """The blocks directly inside `model` that take this key."""
    inside = dict.fromkeys(_homes(model).get(name, []))
    return [place for place in inside if place in model.model_fields]


@cache
def _homes(model: type[BaseModel]) -> dict[str, list[str]]:
    """For each key, the blocks within `model` that take it."""
    homes: dict[str, list[str]] = {}
    for place, kind in _places(model):
        for name in kind.model_fields:
            homes.setdefault(name, []).append(place)
    return homes


@cache
def _places(model: type[BaseModel]) -> tuple[tuple[str, type[BaseModel]], ...]:
    """Every block within `model` that is not in a list, such as segments.NAME.sacn."""
    found = []
    for place, kind in _blocks(model):
        found += [(place, kind), *((f"{place}.{inner}", each) for inner, each in _places(kind))]
    return tuple(found)


def _blocks(model: type[BaseModel]) -> Iterator[tuple[str, type[BaseModel]]]:
    for name, field in model.model_fields.items():
        for kind in options(field.annotation):
            if is_model(kind):
                yield name, kind
            elif get_origin(kind) is dict and is_model(get_args(kind)[1]):
                yield f"{name}.NAME", get_args(kind)[1]
