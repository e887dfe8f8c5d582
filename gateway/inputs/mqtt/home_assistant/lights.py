"""The payloads of Home Assistant's JSON light schema."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pydantic_core import from_json

from gateway.inputs.mqtt.home_assistant import light_fields as read
from gateway.protocols import MalformedError
from gateway.show.commands import MAX_FLASH_S, CommandError, SetLook
from gateway.show.looks.gamut import Gamut
from gateway.show.looks.look import PLAIN_WHITE, Look
from hardware.values.settings import MAX_SECONDS

_FIELDS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "state": ("on", read.state),
    "brightness": ("brightness", read.brightness),
    "color": ("color", read.any_color),
    "color_temp": ("kelvin", read.kelvin),
    "effect": ("effect", read.effect),
    "transition": ("fade", partial(read.seconds, most=MAX_SECONDS)),
    "flash": ("flash", partial(read.seconds, most=MAX_FLASH_S)),
    "white": ("white", read.white),
    # As Home Assistant's actions name them.
    "brightness_pct": ("brightness", partial(read.brightness, full=100)),
    "color_temp_kelvin": ("kelvin", read.kelvin),
    "rgb_color": ("color", read.color),
    "rgbw_color": ("color", read.color),
    "rgbww_color": ("color", partial(read.color, keys="rgbcw")),
    "hs_color": ("color", partial(read.color, keys="hs")),
    "xy_color": ("color", partial(read.color, keys="xy")),
}
"""For each key, what it sets and how it is read."""
_SETS_LIGHT = {"brightness", "color", "kelvin", "effect"}
_MAX_REMARKS = 3


def parse_light_command(payload: bytes, target: str, *, is_lit: bool) -> tuple[SetLook, list[str]]:
    """The command, and what was passed over. Raises `MalformedError` or `CommandError`."""
    asked, remarks = _read_fields(_as_object(payload))
    if "on" in asked and asked["on"] is None:
        asked["on"] = not is_lit
    if "white" in asked:
        asked = {"color": PLAIN_WHITE, "brightness": asked.pop("white")} | asked
    if asked.get("brightness") == 0:  # to Home Assistant that is off, and keeps the level
        asked |= {"on": False, "brightness": None}
    elif asked.get("on") and asked.get("flash") and not asked.keys() & _SETS_LIGHT:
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


def _as_object(payload: bytes) -> dict[str, Any]:
    text = payload.decode("utf-8-sig", "replace").strip()
    if text.strip('"').lower() in read.STATES:
        return {"state": text.strip('"')}
    try:
        value = from_json(text)
    except ValueError:
        value = None
    if not isinstance(value, dict):
        raise MalformedError('it is no JSON object, nor ON or OFF. Write it like {"state": "ON"}')
    return {key.lower(): each for key, each in value.items() if each is not None}


def _read_fields(fields: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    asked, remarks = {}, []
    # A state that is sent back as a command has a mode, and may have a value for each mode.
    mode = fields.pop("color_mode", "color_temp")
    for key, value in fields.items():
        if key not in _FIELDS:
            remarks.append(f'"{key[:32]}": a light has no such key')
            continue
        name, reader = _FIELDS[key]
        try:
            asked[name] = reader(value)
        except read.OddValueError as error:
            remarks.append(f"{key}: {error}")
        except CommandError as error:
            raise CommandError(f"{key}: {error}") from None
    if not asked:
        keys = "it sets none of state, brightness, color, color_temp, effect and flash"
        raise CommandError("; ".join([*remarks[:1], keys]))
    if "color" in asked and "kelvin" in asked:
        del asked["color" if mode == "color_temp" else "kelvin"]
    return asked, remarks[:_MAX_REMARKS]
