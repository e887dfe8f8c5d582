"""Reads a preset that is a command of WLED's HTTP API, such as `FX=9&SX=200&A=128`."""

import re
from dataclasses import replace
from typing import Any

from mappings.convert.wled.files import Fields

_STATE = {"A": "bri"}
_SEGMENT = {"FX": "fx", "SX": "sx", "IX": "ix", "FP": "pal", "SS": "id", "SB": "bri"}
_SEGMENT |= {"RV": "rev", "MI": "mi"}
_COLOURS = ("CL", "C2", "C3")
_LEVELS = ("R", "G", "B", "W")
_HEX = re.compile(r"[hH#]([0-9a-fA-F]{1,8})")


def as_state(preset: Fields) -> Fields:
    """The preset as the state that its command sets. The rest of the command stays under `win`."""
    if not preset["win"].text() or preset["seg"].given:
        return preset
    words = filter(None, preset["win"].text().strip().removeprefix("win").split("&"))
    left = dict(word.partition("=")[::2] for word in words)
    state = _take_numbers(left, _STATE)
    if left.get("T") in ("0", "1"):
        state["on"] = left.pop("T") == "1"
    segment = _take_numbers(left, _SEGMENT)
    if any(colours := _take_colours(left)):
        segment["col"] = colours
    if segment:
        state["seg"] = segment
    return (
        replace(preset, value=preset.value | state | {"win": "&".join(left)}) if state else preset
    )


def _take_numbers(left: dict[str, str], keys: dict[str, str]) -> dict[str, Any]:
    """Takes the parameters that have a fixed value, and returns them under their JSON keys."""
    fixed = [name for name in keys if re.fullmatch("[0-9]{1,3}", left.get(name, ""))]
    return {keys[name]: int(left.pop(name)) for name in fixed}


def _take_colours(left: dict[str, str]) -> list[list[int]]:
    """The levels of the three colours. One that is left as it was has none."""
    colours = [_take_packed(left, name) for name in _COLOURS]
    if not colours[0] and left.keys() >= set(_LEVELS[:3]):
        levels = _take_numbers(left, {name: name for name in _LEVELS})
        colours[0] = [levels.get(name, 0) for name in _LEVELS]
    return colours


def _take_packed(left: dict[str, str], name: str) -> list[int]:
    """A colour is one number, in hex or decimal, with white in its highest byte."""
    text = left.get(name, "")
    if match := _HEX.fullmatch(text):
        number = int(match[1], 16)
    elif re.fullmatch("[0-9]{1,10}", text):
        number = int(text)
    else:
        return []
    del left[name]
    return [number >> shift & 255 for shift in (16, 8, 0, 24)]
