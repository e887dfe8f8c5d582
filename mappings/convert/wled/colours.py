"""Reads a colour in any of the forms that WLED's JSON takes."""

import re

from hardware.colour.black_body import kelvin_to_color
from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN
from mappings.convert.wled.files import Fields

BLACK = "#000000"
_HEX = re.compile(r"#?([0-9a-fA-F]{6}([0-9a-fA-F]{2})?)")


def kelvin_of(colour: Fields) -> int | None:
    """The temperature, if the colour is one. Hex may be all digits too, and 0 is black."""
    kelvin = None if _HEX.fullmatch(colour.text()) else colour.number()
    return int(min(max(kelvin, MIN_KELVIN), MAX_KELVIN)) if kelvin else None


def levels_of(colour: Fields) -> bytes | None:
    """Red, green, blue and white, from hex, a list, an object or a temperature."""
    if match := _HEX.fullmatch(colour.text()):
        levels = bytes.fromhex(match[1])
    elif kelvin := kelvin_of(colour):
        levels = bytes(round(255 * each) for each in kelvin_to_color(kelvin))
    elif colour.number() == 0:
        levels = bytes(4)
    else:
        listed = [colour[each] for each in "rgbw"] if colour.names() else colour.items()
        levels = bytes(each.byte() for each in listed)
    return levels.ljust(4, b"\0")[:4] if levels else None


def written(levels: bytes, *, has_white: bool = False) -> str:
    """The colour as a mapping has it. White is left out for LEDs that have none."""
    return "#" + levels[: 4 if has_white and levels[3] else 3].hex()
