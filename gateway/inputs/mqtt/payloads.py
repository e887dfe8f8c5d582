"""Reads a binding's values from a plain payload or a JSON field."""

from contextlib import suppress

from pydantic_core import from_json

from gateway.inputs.bindings.controls import Control
from gateway.protocols import MalformedError
from gateway.values.scale import SWITCH_WORDS, Values
from mappings.model.colours import HEX_COLOR, is_temperature, parse_color
from mappings.model.values import TEXT


def read_values(payload: bytes, field: str | None, control: Control) -> Values | None:
    """The values for a control, or None if the JSON lacks the field. Raises `MalformedError`."""
    try:
        text = payload.decode("utf-8-sig").strip()
    except UnicodeDecodeError:
        raise MalformedError("it is not UTF-8") from None
    if field is None and control.value is TEXT:
        with suppress(MalformedError):  # only a text in quotes can be empty
            return [_json(text) if text.startswith('"') else text]
        return [text]
    if field is None:
        return _values(_json(text) if text.startswith(("{", "[", '"')) else text, control)
    value = _json(text)
    for key in field.split("."):
        if isinstance(value, list):
            value = {str(index): item for index, item in enumerate(value)}
        value = value.get(key) if isinstance(value, dict) else None
    return None if value in (None, "") else _values(value, control)


def _json(text: str) -> object:
    try:
        return from_json(text, allow_inf_nan=False)
    except ValueError:
        raise MalformedError("it is no valid JSON") from None


def _values(value: object, control: Control) -> Values:
    """As the arguments that OSC would bring."""
    kind = control.value.kind if control.value else None
    if kind in ("color", "colors"):
        return _color_values(value, is_one=kind == "color")
    if kind == "switch" or control.is_trigger:
        value = value.get("state", value) if isinstance(value, dict) else value
        value = SWITCH_WORDS.get(value.lower(), value) if isinstance(value, str) else value
    return [_number(value) if isinstance(value, str) and kind != "text" else value]


def _color_values(value: object, *, is_one: bool) -> Values:
    if isinstance(value, str):
        words = value.replace(",", " ").split()
        values = [word if HEX_COLOR.fullmatch(word) else _number(word) for word in words]
        if any(isinstance(each, str) and not HEX_COLOR.fullmatch(each) for each in values):
            with suppress(ValueError):
                if is_temperature(value) or parse_color(value):
                    return [value]  # one colour in several words, like "hot pink" or "2700 K"
        return values
    return value if isinstance(value, list) and not is_one else [value]


def _number(text: str) -> float | str:
    with suppress(ValueError):
        return float(text)
    return text
