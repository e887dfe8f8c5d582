"""The payloads of Home Assistant's JSON light schema."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic_core import from_json

from gateway.protocols import MalformedError
from gateway.show.errors import CommandError
from gateway.show.looks.gamut import Gamut
from gateway.show.looks.look import PLAIN_WHITE, Look
from gateway.values import read
from gateway.values.scale import SWITCH_WORDS, OddValueError, Scale, says_toggle
from mappings.model.commands import SetLook, ShowOverlay
from mappings.model.properties import BESIDE_THE_LIGHT, SWITCHING_ON
from mappings.model.timing import TIMING
from mappings.model.values import LEVEL, SWITCH, Value


class _Key(NamedTuple):
    """A key of a light's command."""

    field: str
    """The field of `SetLook` that it sets."""
    scale: Scale = Scale(full=255, mireds_up_to=1000)
    parts: str = ""
    """The letters of a colour's parts, where they come as a list."""


_KEYS = {
    "state": _Key("on"),
    "brightness": _Key("brightness"),
    "color": _Key("color"),
    "color_temp": _Key("kelvin"),
    "effect": _Key("effect"),
    "transition": _Key("fade"),
    "flash": _Key("flash"),
    "white": _Key("white"),
    # As Home Assistant's actions name them.
    "brightness_pct": _Key("brightness", Scale(full=100)),
    "color_temp_kelvin": _Key("kelvin"),
    "rgb_color": _Key("color", parts="rgbw"),
    "rgbw_color": _Key("color", parts="rgbw"),
    "rgbww_color": _Key("color", parts="rgbcw"),
    "hs_color": _Key("color", parts="hs"),
    "xy_color": _Key("color", parts="xy"),
    # Home Assistant's light has no such keys, so they are as in the API.
    **{name: _Key(name, Scale()) for name in (*BESIDE_THE_LIGHT, *TIMING)},
}
_STATES = (*SWITCH_WORDS, "0", "1", "toggle")
_MAX_REMARKS = 3


def parse_light_command(
    payload: bytes, target: str, values: Mapping[str, Value], *, is_lit: bool
) -> tuple[SetLook | ShowOverlay, list[str]]:
    """The command, and what was passed over. Raises `MalformedError` or `CommandError`."""
    asked, remarks = _read_fields(_as_object(payload), values)
    if "on" in asked and asked["on"] is None:
        asked["on"] = not is_lit
    if "white" in asked:
        asked = {"color": PLAIN_WHITE, "brightness": asked.pop("white")} | asked
    if asked.get("brightness") == 0:  # to Home Assistant that is off, and keeps the level
        asked |= {"on": False, "brightness": None}
    elif asked.get("flash") and asked.get("on", True) and _names_a_picture(asked):
        asked.pop("source", None)
        return ShowOverlay(segment=target, **asked), remarks
    elif asked.get("on") and asked.get("flash") and not asked.keys() & SWITCHING_ON:
        del asked["on"]  # every flash comes with ON, but a doorbell should not leave it on
    return SetLook(segment=target, **asked), remarks


def light_state(look: Look, gamut: Gamut) -> dict[str, Any]:
    look, mode = gamut.shown(look), color_modes(gamut)[0]
    # Home Assistant knows no light that is on at brightness 0, nor a colour without its mode.
    state = {
        "state": "ON" if look.is_lit else "OFF",
        "brightness": max(1, round(look.brightness * 255)),
        "effect": look.effect,
    }
    if not gamut.is_tunable:
        return state | {"color_mode": mode}
    if look.kelvin is not None:
        return state | {"color_mode": "color_temp", "color_temp": round(look.kelvin)}
    color = {name: round(level * 255) for name, level in zip(mode, look.color, strict=False)}
    return state | {"color_mode": mode, "color": color}


def color_modes(gamut: Gamut) -> list[str]:
    if gamut.has_rgb:
        return ["rgbw" if gamut.has_rgbw else "rgb", "color_temp"]
    return ["color_temp" if gamut.is_tunable else "brightness"]


def _names_a_picture(asked: dict[str, Any]) -> bool:
    return "color" in asked or "kelvin" in asked or asked.get("effect", "off") != "off"


def _as_object(payload: bytes) -> dict[str, Any]:
    text = payload.decode("utf-8-sig", "replace").strip()
    if text.strip('"').lower() in _STATES:
        return {"state": text.strip('"')}
    try:
        value = from_json(text)
    except ValueError:
        value = None
    if not isinstance(value, dict):
        raise MalformedError('it is no JSON object, nor ON or OFF. Write it like {"state": "ON"}')
    return {key.lower(): each for key, each in value.items() if each is not None}


def _read_fields(
    fields: dict[str, Any], values: Mapping[str, Value]
) -> tuple[dict[str, Any], list[str]]:
    asked, remarks = {}, []
    # A state that is sent back as a command has a mode, and may have a value for each mode.
    mode = fields.pop("color_mode", "color_temp")
    for key, value in fields.items():
        if key not in _KEYS:
            remarks.append(f'"{key[:32]}": a light has no such key')
            continue
        try:
            asked[_KEYS[key].field] = _read_field(_KEYS[key], value, values)
        except OddValueError as error:
            remarks.append(f"{key}: {error}")
        except CommandError as error:
            raise CommandError(f"{key}: {error}") from None
    if not asked:
        keys = "it sets none of state, brightness, color, color_temp, effect and flash"
        raise CommandError("; ".join([*remarks[:1], keys]))
    if "color" in asked and "kelvin" in asked:
        del asked["color" if mode == "color_temp" else "kelvin"]
    return asked, remarks[:_MAX_REMARKS]


def _read_field(key: _Key, value: Any, values: Mapping[str, Value]) -> Any:
    """None toggles the switch, and for `white` keeps the brightness."""
    if key.field == "on":
        try:
            return None if says_toggle([value]) else read(SWITCH, [value])
        except OddValueError:  # the other keys would switch it on, which may not be meant
            raise CommandError("it takes ON, OFF or TOGGLE") from None
    if key.field == "white":
        return None if value is True else read(LEVEL, [value], key.scale)
    if key.parts and isinstance(value, list):
        value = dict(zip(key.parts, value, strict=False))
    return read(values.get(key.field) or SetLook.values()[key.field], [value], key.scale)
