"""Colours and colour temperatures, in the notations of CSS and of other lighting programs."""

import colorsys
import re
from contextlib import suppress
from typing import Any

import webcolors

from hardware.values.settings import bare, parse_fraction, parse_number, quantity
from hardware.values.temperatures import named_white
from hardware.values.temperatures import parse_kelvin as parse_kelvin
from mappings.spelling import closest

HEX_COLOR = re.compile(r"#?((?:[0-9a-fA-F]{2}){3,4})")

_NAMED = {name: webcolors.name_to_hex(name) for name in webcolors.names()}
_NAMED |= {"rebeccapurple": "#663399", "amber": "#ffbf00", "off": "#000000"}
_LONGEST = 80
_SHORT_HEX = re.compile(r"#([0-9a-f]{3,4})")
_FUNCTION = re.compile(r"(c?rgb[aw]?|hsla?|hs[vb]|) ?[(\[](.*)[)\]]")
_KEYS = ("r", "g", "b", "w"), ("red", "green", "blue", "white")
_TEMPERATURE = re.compile(r"\d{4,5}(\.\d+)?|[\d.,]+ ?(°? ?k|kelvin|mireds?)")
_degrees = quantity("30", {"": 1, "deg": 1, "°": 1})


def parse_color(value: Any) -> list[Any]:
    """Red, green, blue and white. Whether each is a level from 0 to 1 is left to the caller."""
    channels: list[Any] = []
    if isinstance(value, str) and len(value) <= _LONGEST:
        with suppress(ValueError):
            channels = _from_text(value.strip().lower())
    elif isinstance(value, list | tuple) and len(value) <= 4:
        channels = _from_list(list(value))
    elif isinstance(value, dict):
        levels = {str(key).lower(): level for key, level in value.items()}
        for keys in _KEYS:
            if levels and levels.keys() <= set(keys):
                channels = _from_list([levels.get(key, 0) for key in keys])
    if len(channels) not in (3, 4):
        typed = value if isinstance(value, str) else str(value).replace("'", "")
        raise ValueError(f'"{typed[:_LONGEST]}" is no colour. {_cure(value)}')
    return [*channels, 0][:4]


def is_temperature(value: Any) -> bool:
    """Whether a colour was given as `2700K` or `warm white`."""
    if not isinstance(value, str | int) or len(text := str(value)) > _LONGEST:
        return False
    return bool(_TEMPERATURE.fullmatch(text.strip().lower()) or named_white(text))


def _cure(value: Any) -> str:
    if is_temperature(value):
        return "A temperature suits only a whole look: give it as kelvin."
    names = (*_NAMED, *(f"{name} white" for name in ("warm", "neutral", "cool")))
    if isinstance(value, str) and (meant := closest(value, names)):
        return f'Did you mean "{meant}"?'
    return 'Write "#rrggbb", a name like red, or three or four numbers from 0 to 1 or to 255.'


def _from_text(text: str) -> list[Any]:
    text = re.sub("^0x", "#", text).removeprefix("crgb::")
    if short := _SHORT_HEX.fullmatch(text):
        text = "".join(digit * 2 for digit in short[1])
    if digits := HEX_COLOR.fullmatch(text) or HEX_COLOR.fullmatch(_NAMED.get(bare(text), "")):
        return [level / 255 for level in bytes.fromhex(digits[1])]
    call = _FUNCTION.fullmatch(text)
    function, items = call.groups() if call else ("", text)
    words = re.split(r"[\s,;/]+", items.strip().replace(" %", "%"))
    if len(words) not in (3, 4):
        return []
    if function.startswith("hs"):
        return _from_hue(function, words)
    if not function:
        list(map(parse_fraction, words))  # raises for three words that are no numbers
        return _from_list(words)
    # In CSS a fourth number is opacity, which light does not have.
    words = words[: 4 if function.endswith("w") else 3]
    if _are_shares(words) and any(0 < float(word) < 1 for word in words):
        return words
    return [_of_255(word) for word in words]


def _are_shares(words: list[str]) -> bool:
    """Whether all are bare numbers from 0 to 1, as programming libraries write levels."""
    return all(re.fullmatch(r"0?\.\d+|0|1(\.0+)?", word) for word in words)


def _from_hue(function: str, words: list[str]) -> list[float]:
    hue = _degrees(words[0]) / 360 % 1
    full = 1 if _are_shares(words[1:3]) else 100
    saturation, level = (parse_number(word.rstrip("%")) / full for word in words[1:3])
    if not (0 <= saturation <= 1 and 0 <= level <= 1):
        return []
    if function.startswith("hsl"):
        return list(colorsys.hls_to_rgb(hue, level, saturation))
    return list(colorsys.hsv_to_rgb(hue, saturation, level))


def _from_list(items: list[Any]) -> list[Any]:
    """A list is on the scale of 255 only if it cannot be on the scale of 1."""
    with suppress(ValueError, TypeError, OverflowError):
        numbers = [float(item) for item in items if not (isinstance(item, str) and "%" in item)]
        if max(numbers) >= 2 and not any(0 < number < 1 for number in numbers):
            return [_of_255(item) for item in items] if max(numbers) <= 255 else []
    return items


def _of_255(item: Any) -> float:
    return parse_fraction(item) if "%" in str(item) else parse_number(item) / 255
