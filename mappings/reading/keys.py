"""Suggests what was meant by an unknown key, from the keys that the model has and where."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel

from hardware.values.settings import bare
from mappings.errors import either, suggest
from mappings.spelling import closest

_SECRETS = ("password", "token")
_LENGTHS = "leds length len led_count num_leds num_pixels pixel_count nodes size"
_WORDS = {
    "part": "chip chipset led_type type variant model",
    "pixels": f"count {_LENGTHS}",
    "count": f"pixels {_LENGTHS}",
    "offset": "start from first begin skip",
    "order": "color_order colour_order rgb_order pixel_order",
    "clock_hz": "speed speed_hz frequency data_rate",
    "gpio": "pin data_pin",
    "address": "channel start_channel start_address start dmx_address addr",
    "universe": "start_universe uni",
    "universe_size": "channels_per_universe",
    "host": "broker server ip",
    "sacn": "e131 e1.31 e1_31",
    "follows": "after",
    "reverse": "rev reversed invert inverted flip backwards",
    "mirror": "mi",
    "group": "grp grouping",
    "serpentine": "zigzag zig_zag snake",
    "width": "w cols columns",
    "height": "h rows",
    "max_current": "maxpwr max_power max_milliamps milliamps current_limit power_limit",
    "max_fps": "fps frame_rate framerate",
    "look_gamma": "gamma_correct",
    "white_balance": "color_correct color_correction correction",
    "brightness": "bri level dimmer intensity",
    "color": "col rgb rgb_color",
    "kelvin": "cct ct color_temp color_temperature temperature",
    "effect": "fx",
    "speed": "sx",
    "on": "state power",
    "fade": "transition transition_length",
    "strips": "light lights outputs",
    "segments": "seg models",
    "zones": "groups rooms areas",
    "members": "entities segments lights",
    "scenes": "presets",
}
OTHER_WORDS = {key: tuple(words.split()) for key, words in _WORDS.items()}
"""What other lighting software calls our keys."""

_OWN_CURES = {
    ("part", "name id"): "Remove it: a strip's name is the key that it stands under.",
    ("spans", "name id"): "Remove it: a segment's name is the key that it stands under.",
    ("part", "is_rgbw rgbw"): "Remove it, and name a part with white LEDs, like SK6812-RGBW.",
    ("part", "voltage volts"): "Remove it: limits are given as currents, at any voltage.",
    ("members", "ddp"): "A zone takes sacn or artnet. Give its members the DDP patches.",
    ("members", "on_loss loss_hold loss_fade"): "Give it to each of the zone's members.",
    ("spans", "dmx"): "Name the protocol in its place: sacn or artnet.",
    ("split_pixels", "universes universe_count channels channel_count"): (
        "Remove it: a patch takes as many slots and universes as its pixels need."
    ),
    ("panels", "size"): "Give width and height in its place.",
    ("panels", "rotate rotation"): (
        "Only a panel can be turned: move the matrix's keys into panels: [{…, rotate: …}]."
    ),
    ("split_pixels", "net subnet"): 'Make it part of an Art-Net universe: "net:subnet:universe".',
}
"""Cures for keys that cannot simply be renamed, by a key that marks the block and the words."""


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


def intended_key(name: str, model: type[BaseModel], root: type[BaseModel]) -> str | None:
    """The key of `model` that an unknown one probably stands for."""
    fields = model.model_fields
    if name.lower() in _SECRETS or _own_cure(name, model):
        return None
    if known := next((key for key in _our_words(name) if key in fields), None):
        return known
    if _blocks_with(name, model):
        return None
    meant = closest(name, fields)
    # A word with a meaning of its own is no typo: `effect` is not `offset`.
    has_meaning = _our_words(name) or name in _blocks_by_key(root)
    return None if has_meaning and meant and meant[:3] != name[:3].lower() else meant


def _own_cure(name: str, model: type[BaseModel]) -> str | None:
    for (beside, words), cure in _OWN_CURES.items():
        if beside in model.model_fields and name.lower() in words.split():
            return cure
    return None


def _our_words(name: str) -> list[str]:
    return _meanings().get(bare(name), [])


@cache
def _meanings() -> dict[str, list[str]]:
    meanings: dict[str, list[str]] = {}
    for key, words in OTHER_WORDS.items():
        for word in words:
            meanings.setdefault(bare(word), []).append(key)
    return meanings


def cure_for_key(name: str, model: type[BaseModel], root: type[BaseModel]) -> str:
    if (secret := name.lower()) in _SECRETS and f"{secret}_file" in model.model_fields:
        return f"Keep secrets out of the mapping: use {secret}_file or {secret}_env."
    if cure := _own_cure(name, model):
        return cure
    if meant := intended_key(name, model, root):
        return f'Did you mean "{meant}"?'
    if blocks := _blocks_with(name, model):
        return f"It belongs under {either(blocks)}."
    if name in root.model_fields:
        return "It belongs at the top level, with no indentation."
    known_in = _blocks_by_key(root).get(name, [])
    if known_in and any(kind is model and place in known_in for place, kind in _places(root)):
        return "Remove it, or choose the type that takes it."
    if 0 < len(known_in) <= 2:
        return f"It belongs under {either(known_in)}."
    for ours in _our_words(name) if not known_in else ():
        if blocks := _blocks_with(ours, model):
            return f"It is called {ours} here, and belongs under {either(blocks)}."
        if 0 < len(places := list(dict.fromkeys(_blocks_by_key(root).get(ours, [])))) <= 2:
            return f"It is called {ours} here, and belongs under {either(places)}."
    return suggest(name, model.model_fields)


def _blocks_with(name: str, model: type[BaseModel]) -> list[str]:
    """The blocks directly inside `model` that take this key."""
    inside = dict.fromkeys(_blocks_by_key(model).get(name, []))
    return [place for place in inside if place in model.model_fields]


@cache
def _blocks_by_key(model: type[BaseModel]) -> dict[str, list[str]]:
    """For each key, the blocks within `model` that take it."""
    known_in: dict[str, list[str]] = {}
    for place, kind in _places(model):
        for name in kind.model_fields:
            known_in.setdefault(name, []).append(place)
    return known_in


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
            elif get_origin(kind) is dict:
                entries = options(get_args(kind)[1])
                yield from ((f"{name}.NAME", each) for each in entries if is_model(each))
