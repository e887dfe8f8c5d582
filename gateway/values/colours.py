"""Reads colours and colour temperatures in all the forms that clients give them."""

import colorsys
import re
from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from gateway.show.errors import CommandError
from gateway.values.scale import (
    BYTE,
    UNIT,
    OddValueError,
    Scale,
    Values,
    finite,
    first,
    nearest,
    numbers_in,
    percentage,
)
from hardware.values.temperatures import parse_kelvin
from mappings.model.colours import HEX_COLOR, is_temperature, parse_color
from mappings.model.values import KELVIN, Color

_AS_IN_A_MAPPING: TypeAdapter[Color] = TypeAdapter(Color)
_PARTS = ("red", "green", "blue", "white", "hue", "saturation")
_SHORT_HEX = re.compile(r"#([0-9a-fA-F])([0-9a-fA-F])([0-9a-fA-F])")
_XYZ_TO_WIDE_RGB = np.array(
    [[1.6565, -0.3549, -0.2550], [-0.7072, 1.6554, 0.0362], [0.0517, -0.1214, 1.0115]]
)
"""Hue's wide gamut, from which Home Assistant makes its x and y."""


def read_kelvin(values: Values, scale: Scale) -> float:
    """The nearest temperature that we have, since lamps of other makes go beyond ours."""
    value = first(values)
    if len(values) == 1 and not scale.range:
        value = values[0]  # as it was written, since "2,700" has no decimal comma
    if isinstance(value, str) and (is_temperature(value) or not scale.range):
        with suppress(ValueError):
            is_bare = not value.rstrip()[-1:].isalpha()
            value, scale = parse_kelvin(value), scale if is_bare else Scale(mireds_up_to=0)
    if scale.range:
        return scale.number(value, KELVIN.ends)
    if (number := finite(value)) <= 0:
        raise OddValueError("it takes a temperature in kelvin or mireds")
    return nearest(1e6 / number if number <= scale.mireds_up_to else number, KELVIN.ends)


def read_color(values: Values, scale: Scale) -> object:
    """One colour, or a temperature as a text like "2700K"."""
    if len(values) == 1 and isinstance(values[0], dict):
        return _from_parts(values[0], scale)
    if len(values) == 1 and isinstance(listed := values[0], list):
        if not scale.range and (color := _as_in_a_mapping(listed)):
            return color
        values = listed
    numbers = numbers_in(values)
    lone = str(numbers[0]) if len(numbers) == 1 and not scale.range else None
    if not _in_hex(values) and is_temperature(named := lone or (not numbers and first(values))):
        return f"{read_kelvin([named], Scale())}K"
    if len(numbers) > 4 and len(numbers) % 3:
        values = numbers[:4]
    one, *others = read_colors(values, scale)
    if others:
        raise CommandError("it takes one colour")
    return one


def read_colors(values: Values, scale: Scale) -> list[object]:
    """One for each text; from numbers, one RGBW colour, or one for every three."""
    if values and all(isinstance(each, dict | list) for each in values):
        return [read_color([each], scale) for each in values]
    numbers = numbers_in(values)
    if len(numbers) < 3 and (written := _in_hex(values)):
        return written
    if not numbers and len(values) > 2 and None not in map(percentage, values):
        levels = list(map(scale.level, values))
    elif len(numbers) > 2:
        own = BYTE if not scale.range and max(map(finite, numbers)) >= 2 else UNIT
        levels = [scale.number(value, own) / own[1] for value in numbers]
    elif blob := next((value for value in values if isinstance(value, bytes)), None):
        levels = [level / 255 for level in blob]
    elif values and isinstance(values[0], str):
        return [_from_text(values[0])]
    else:
        levels = []
    if len(levels) == 4:
        return [levels]
    if not levels or len(levels) % 3:
        raise OddValueError('it takes three or four numbers, or "#rrggbb"')
    return [levels[at : at + 3] for at in range(0, len(levels), 3)]


def read_rgb(values: Values, scale: Scale) -> object:
    """A colour whose numbers are always on the scale of 255. A fourth is alpha."""
    if len(numbers := numbers_in(values)) >= 3:
        return [scale.number(value, BYTE) / 255 for value in numbers[:3]]
    if written := _in_hex(values):
        return written[0]
    if len(shares := [each for each in values if percentage(each) is not None]) >= 3:
        return list(map(scale.level, shares[:3]))
    if not numbers and isinstance(first(values), str):
        return read_color(values, scale)
    raise OddValueError("it takes three numbers from 0 to 255")


def is_level(values: Values) -> bool:
    """Whether they hold one number, and so no colour."""
    scalars = [each for each in values if not isinstance(each, dict | list)]
    count = len(numbers_in(scalars)) or sum(percentage(each) is not None for each in scalars)
    return count == 1 and not _in_hex(scalars)


def _as_in_a_mapping(value: object) -> object:
    try:
        return _AS_IN_A_MAPPING.validate_python(value)
    except ValidationError:
        return None


def _from_text(text: str) -> object:
    try:
        return [Scale().level(each) for each in parse_color(text)]
    except ValueError as error:
        raise OddValueError(str(error).rstrip(".")) from None


def _from_parts(color: dict[Any, Any], scale: Scale) -> object:
    """From JSON with r, g and b; h and s; or x and y. `R` and `red` are `r`, and null is absent."""
    named = ((str(key).lower(), part) for key, part in color.items() if part is not None)
    is_whole = bool(color) and None not in color.values()  # if so, what is left out is 0
    match {key[0] if key in _PARTS else key: part for key, part in named}:
        case {"h": hue, "s": saturation} as parts if not parts.keys() >= set("rgb"):
            share = Scale(full=100).level(saturation)
            return list(colorsys.hsv_to_rgb(finite(hue) / 360 % 1, share, 1))
        case {"x": x, "y": y} as parts if not parts.keys() >= set("rgb"):
            x, y = Scale().level(x), Scale().level(y)
            linear = (_XYZ_TO_WIDE_RGB @ [x, y, 1 - x - y]).clip(0)
            return ((linear / linear.max()) ** (1 / 2.2)).tolist()
        case parts if parts.keys() >= set("rgb") or (is_whole and parts.keys() <= set("rgbw")):
            given = {key: parts[key] for key in "rgbwc" if key in parts}
            numbers = [finite(each) for each in given.values() if percentage(each) is None]
            if scale.full == 1 and max(numbers, default=0) >= 2:
                scale = Scale(scale.range, full=255)
            level = dict.fromkeys("rgbwc", 0.0) | {k: scale.level(v) for k, v in given.items()}
            return [level["r"], level["g"], level["b"], min(level["w"] + level["c"], 1)]
    raise OddValueError("it is no colour. Give r, g and b; h and s; or x and y")


def _in_hex(values: Values) -> list[object]:
    """From the first colour in hex to the last: a label between them would shift the pixels."""
    texts = [_long_hex(value.strip()) for value in values if isinstance(value, str)]
    places = [at for at, text in enumerate(texts) if HEX_COLOR.fullmatch(text)]
    return list(texts[places[0] : places[-1] + 1]) if places else []


def _long_hex(text: str) -> str:
    short = _SHORT_HEX.fullmatch(text)
    return short.expand(r"#\1\1\2\2\3\3") if short else text
