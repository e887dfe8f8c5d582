"""The payloads of Home Assistant's JSON light schema."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError

from gateway.protocols import MalformedError
from gateway.show.commands import MAX_FLASH_S, CommandError, SetLook, cause_of
from gateway.show.look import Look
from hardware.settings import MAX_SECONDS, AnyCase, Settings
from mappings.model.looks import EffectName, Kelvin

Byte = Annotated[float, Field(ge=0, le=255)]


class _Payload(Settings):
    # Other keys are passed over, so that a state can be sent back as a command.
    model_config = ConfigDict(strict=True, extra="ignore")


class _Color(_Payload):
    r: Byte
    g: Byte
    b: Byte
    w: Byte = 0


def _upper(value: Any) -> Any:
    return value.upper() if isinstance(value, str) else value


class _LightCommand(_Payload):
    state: Annotated[Literal["ON", "OFF"], BeforeValidator(_upper)] | None = None
    brightness: Byte | None = None
    color: _Color | None = None
    color_temp: Kelvin | None = None
    """In kelvin, because discovery sets `color_temp_kelvin`."""
    effect: Annotated[EffectName, AnyCase] | None = None
    transition: Annotated[float, Field(ge=0, le=MAX_SECONDS)] = 0
    flash: Annotated[float, Field(ge=0, le=MAX_FLASH_S)] = 0


def parse_light_command(payload: bytes, segment: str, look: Look) -> SetLook:
    """Raises `MalformedError` or `CommandError`."""
    asked = _validate(payload)
    on = None if asked.state is None else asked.state == "ON"
    brightness = None if asked.brightness is None else asked.brightness / 255
    color = asked.color and [level / 255 for _, level in asked.color]
    if brightness == 0:  # to Home Assistant that is off, and the light comes back as it was
        on, brightness = False, None
    elif on and brightness is None:
        if asked.flash and not (color or asked.color_temp or asked.effect):
            on = None  # every flash comes with ON, but a doorbell should not leave the light on
        elif look.brightness == 0:
            brightness = 1
    return SetLook(
        segment=segment,
        on=on,
        brightness=brightness,
        color=color,
        kelvin=asked.color_temp,
        effect=asked.effect,
        fade=asked.transition,
        flash=asked.flash,
    )


def light_state(look: Look, *, white: bool) -> dict[str, Any]:
    # Home Assistant knows no light that is on at brightness 0, nor a colour without its mode.
    state = {
        "state": "ON" if look.on and look.brightness else "OFF",
        "brightness": max(1, round(look.brightness * 255)),
        "effect": look.effect,
    }
    if look.kelvin is not None:
        return state | {"color_mode": "color_temp", "color_temp": round(look.kelvin)}
    mode = color_mode(white=white)
    color = {name: round(level * 255) for name, level in zip(mode, look.color, strict=False)}
    return state | {"color_mode": mode, "color": color}


def color_mode(*, white: bool) -> str:
    return "rgbw" if white else "rgb"


def _validate(payload: bytes) -> _LightCommand:
    try:
        asked = _LightCommand.model_validate_json(payload)
    except ValidationError as error:
        if not error.errors()[0]["loc"]:
            raise MalformedError('it is no JSON object. Write it like {"state": "ON"}') from None
        raise CommandError(cause_of(error, _LightCommand)) from None
    if not asked.model_dump(exclude_defaults=True):
        raise CommandError(f"it sets none of {', '.join(_LightCommand.model_fields)}")
    return asked
