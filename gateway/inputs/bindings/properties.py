"""What a sender's values mean for each property of a look."""

from contextlib import suppress

from gateway.inputs.bindings.scales import (
    BYTE,
    Scale,
    Values,
    colors_in,
    first,
    numbers_in,
    percentage,
    unlabelled,
)
from gateway.show.commands import MAX_FLASH_S, CommandError
from mappings.model.colours import is_temperature, parse_kelvin
from mappings.model.looks import EFFECT_NAMES, MAX_KELVIN, MIN_KELVIN, SOURCE_NAMES, effect_named

KELVIN = (MIN_KELVIN, MAX_KELVIN)
_ANY_KELVIN = (500, 40_000)
"""Lamps of other makes go beyond ours, and get the nearest. Lower numbers are likely mireds."""
_BUTTON_FLASH_S = 1.0
NAMES = {"effect": EFFECT_NAMES, "source": SOURCE_NAMES}


def look_change(kind: str, scale: Scale, values: Values) -> dict[str, object]:
    """The fields of a `SetLook`. Raises `CommandError`."""
    match kind:
        case "on":
            return {kind: scale.switch(first(values))}
        case "kelvin":
            return {kind: _kelvin(scale, first(values))}
        case "effect":
            return {kind: scale.choice([effect_named(each) for each in values], NAMES[kind])}
        case "source":
            return {kind: scale.choice(values, NAMES[kind])}
        case "flash":
            return {kind: _flash_s(scale, values)}
        case "rgb":
            return {"color": _rgb(scale, values)}
        case "color":
            return {kind: _color(scale, values)}
    return {kind: scale.level(first(values))}


def _color(scale: Scale, values: Values) -> object:
    numbers = numbers_in(values)
    is_lone = len(numbers) == 1 and not (scale.range or colors_in(values))
    if is_lone and is_temperature(str(numbers[0])):
        return f"{_kelvin(Scale(), numbers[0])}K"
    if len(numbers) > 4 and len(numbers) % 3:
        values = numbers[:4]
    color, *others = scale.colors(values)
    if others:
        raise CommandError("it takes one colour")
    return color


def _kelvin(scale: Scale, value: object) -> float:
    if isinstance(value, str) and is_temperature(value):
        with suppress(ValueError):
            value, scale = parse_kelvin(value), Scale()
    if isinstance(value, int | float) and not scale.range:
        is_plausible = _ANY_KELVIN[0] < value <= _ANY_KELVIN[1]
        value = min(max(value, MIN_KELVIN), MAX_KELVIN) if is_plausible else value
    return scale.number(value, KELVIN)


def _rgb(scale: Scale, values: Values) -> object:
    """A fourth number is alpha."""
    if len(numbers := numbers_in(values)) >= 3:
        return [scale.number(value, BYTE) / 255 for value in numbers[:3]]
    if written := colors_in(values):
        return written[0]
    if len(shares := [each for each in values if percentage(each) is not None]) >= 3:
        return list(map(scale.level, shares[:3]))
    if not numbers and isinstance(name := first(values), str):
        return name  # the command's own check says what a colour is
    raise CommandError("it takes three numbers from 0 to 255")


def _flash_s(scale: Scale, values: Values) -> float:
    values = unlabelled(values)
    if not values or scale.range or isinstance(values[0], bool):
        return _BUTTON_FLASH_S * scale.is_press(values)
    return scale.seconds(values[0], MAX_FLASH_S)
