"""Reads the single values of a light's command, in all the forms that clients give them.

A value that cannot be used raises `OddValueError`, and the command goes on without it. One that
shows the sender to be broken, such as NaN, raises `CommandError`.
"""

import colorsys
import math
from contextlib import suppress
from typing import Any

import numpy as np

from gateway.inputs.bindings.scales import SWITCH_WORDS, percentage
from gateway.inputs.mqtt.payloads import color_parts
from gateway.show.commands import CommandError
from hardware.values.settings import parse_seconds
from mappings.errors import suggest
from mappings.model.colours import parse_kelvin
from mappings.model.looks import EFFECT_NAMES, MAX_KELVIN, MIN_KELVIN, LookChange, effect_named

STATES: dict[str, bool | None] = {**SWITCH_WORDS, "1": True, "0": False, "toggle": None}
_FLASHES_S = {"short": 2, "long": 10}
"""Home Assistant's defaults."""
_OVERSHOOT = 0.02
"""How far past the end of its scale a level still means that end."""
_MIREDS_BELOW = 1000
"""1000 mireds are 1000 K, and no light is that warm in either unit."""
_XYZ_TO_WIDE_RGB = np.array(
    [[1.6565, -0.3549, -0.2550], [-0.7072, 1.6554, 0.0362], [0.0517, -0.1214, 1.0115]]
)
"""Hue's wide gamut, from which Home Assistant makes its x and y."""


class OddValueError(ValueError):
    pass


def state(value: Any) -> bool | None:
    """None toggles."""
    if (word := str(value).strip().lower()) not in STATES:
        raise CommandError("it takes ON, OFF or TOGGLE")
    return STATES[word]


def number(value: Any) -> float:
    try:
        read = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        read = math.nan
    if not math.isfinite(read):
        raise CommandError("it is no finite number. Write a number")
    return read


def level(value: Any, full: float = 255) -> float:
    if (share := percentage(value)) is None:
        share = number(value) / full
    if not -_OVERSHOOT <= share <= 1 + _OVERSHOOT:
        raise CommandError(f"it is off its scale. Make it at least 0 and at most {full:g}")
    return min(max(share, 0), 1)


def brightness(value: Any, full: float = 255) -> float:
    """A template whose sensor is away gives "unknown", or nothing."""
    if isinstance(value, str) and percentage(value) is None:
        _number_or_odd(value, f"it is no level. Give a number from 0 to {full:g}")
    return level(value, full)


def white(value: Any) -> float | None:
    """In Home Assistant's action, `true` keeps the brightness."""
    return None if value is True else brightness(value)


def _number_or_odd(value: Any, cure: str) -> float:
    """For a field that a command can do without. A word is odd there, but NaN is still broken."""
    if isinstance(value, bool):
        raise OddValueError(cure)
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        raise OddValueError(cure) from None
    return number(value)


def seconds(value: Any, most: float) -> float:
    with suppress(ValueError):
        value = _FLASHES_S.get(str(value).lower()) or parse_seconds(value)
    read = _number_or_odd(value, "it is no time. Give seconds")
    return min(max(read, 0), most)


def kelvin(value: Any) -> float:
    with suppress(ValueError):
        value = parse_kelvin(value)
    cure = "it is no temperature. Give kelvin or mireds"
    if (read := _number_or_odd(value, cure)) <= 0:
        raise OddValueError(cure)
    return min(max(1e6 / read if read < _MIREDS_BELOW else read, MIN_KELVIN), MAX_KELVIN)


def effect(value: Any) -> str:
    name: str = effect_named(str(value).strip().lower()[:32] or "off")
    if name not in EFFECT_NAMES:
        raise OddValueError(f'"{name}" is unknown. {suggest(name, EFFECT_NAMES)}')
    return name


def any_color(value: Any) -> Any:
    """A list or a temperature is read as in the mapping, so `[1, 0.5, 0]` is orange."""
    if isinstance(value, list | int):
        with suppress(ValueError):
            LookChange.model_validate({"color": value})
            return value
    return color(value)


def color(value: Any, keys: str = "rgbw") -> str | list[float]:
    """`keys` names the items, if it is a list."""
    if isinstance(value, str):
        with suppress(ValueError):
            LookChange.model_validate({"color": value})
            return value
    parts = dict(zip(keys, value, strict=False)) if isinstance(value, list) else value
    match color_parts(parts) if isinstance(parts, dict) else None:
        case {"r": red, "g": green, "b": blue, **whites}:
            white = level(whites.get("w", 0)) + level(whites.get("c", 0))
            return [level(red), level(green), level(blue), min(white, 1)]
        case {"h": hue, "s": saturation}:
            return list(colorsys.hsv_to_rgb(number(hue) / 360 % 1, level(saturation, 100), 1))
        case {"x": x, "y": y}:
            return _from_chromaticity(level(x, 1), level(y, 1))
    raise OddValueError("it is no colour. Give r, g and b; h and s; or x and y")


def _from_chromaticity(x: float, y: float) -> list[float]:
    linear = (_XYZ_TO_WIDE_RGB @ [x, y, 1 - x - y]).clip(0)
    return list(((linear / linear.max()) ** (1 / 2.2)).tolist())
