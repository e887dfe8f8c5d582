"""Reads a binding's values from a plain payload or a JSON field."""

from contextlib import suppress

from pydantic_core import from_json

from gateway.inputs.bindings.controls import Kind
from gateway.inputs.bindings.scales import SWITCH_WORDS, Values
from gateway.protocols import MalformedError
from mappings.model.looks import HEX_COLOR, LookChange

_SWITCHES = ("on", "blackout", "scene", "play", "stop", "flash", "toggle", "blackout_toggle")
_COLORS = ("color", "pixels")
_COLOR_PARTS = ("red", "green", "blue", "white", "hue", "saturation")


def read_values(payload: bytes, field: str | None, kind: Kind) -> Values | None:
    """None if the JSON lacks the field. Raises `MalformedError`."""
    try:
        text = payload.decode("utf-8-sig").strip()
    except UnicodeDecodeError:
        raise MalformedError("it is not UTF-8") from None
    if field is None:
        return _values(_json(text) if text.startswith(("{", "[", '"')) else text, kind)
    value = _json(text)
    for key in field.split("."):
        if isinstance(value, list):
            value = {str(index): item for index, item in enumerate(value)}
        value = value.get(key) if isinstance(value, dict) else None
    return None if value in (None, "") else _values(value, kind)


def color_parts(color: dict[str, object]) -> dict[str, object]:
    """By their letters, so `R` and `red` are `r`. A part that is null is left out."""
    named = ((key.lower(), part) for key, part in color.items() if part is not None)
    return {key[0] if key in _COLOR_PARTS else key: part for key, part in named}


def _json(text: str) -> object:
    try:
        return from_json(text, allow_inf_nan=False)
    except ValueError:
        raise MalformedError("it is no valid JSON") from None


def _values(value: object, kind: Kind) -> Values:
    if kind in _COLORS:
        return _color_values(value)
    if kind in _SWITCHES and isinstance(value, dict):
        value = value.get("state", value)
    if not isinstance(value, str):
        return [value]
    if kind in _SWITCHES and value.lower() in SWITCH_WORDS:
        return [SWITCH_WORDS[value.lower()]]
    return [_number(value)]


def _color_values(value: object) -> Values:
    if isinstance(value, dict):
        parts = color_parts(value)
        return [parts.get(key) for key in ("rgbw" if "w" in parts else "rgb")]
    if isinstance(value, str):
        words = value.replace(",", " ").split()
        if not all(HEX_COLOR.fullmatch(word) or _number(word) != word for word in words):
            with suppress(ValueError):
                LookChange.model_validate({"color": value})
                return [value]  # one colour in several words, like "hot pink" or "2700 K"
        return [word if HEX_COLOR.fullmatch(word) else _number(word) for word in words]
    return value if isinstance(value, list) else [value]


def _number(text: str) -> float | str:
    with suppress(ValueError):
        return float(text)
    return text
