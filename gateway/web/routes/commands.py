"""From a client's JSON to the command path. The routes and the WebSocket both come through here."""

import asyncio
import time
from contextlib import suppress
from http import HTTPStatus
from typing import Any, NamedTuple, cast

from pydantic import ValidationError
from pydantic_core import from_json

from gateway.show.commands import (
    Command,
    CommandError,
    Play,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    ShowPattern,
    Stop,
    cause_of,
)
from gateway.show.desk import Desk
from gateway.web.errors import HttpError
from mappings.model.colours import parse_kelvin
from mappings.model.looks import MAX_KELVIN, MIN_KELVIN

MAX_MESSAGE_BYTES = 64 << 10
"""For a request's body and for a WebSocket's message."""

_BOUNDS = dict.fromkeys(("brightness", "speed", "level"), (-0.001, 0.0, 1.0, 1.001))
_BOUNDS["kelvin"] = (1000, MIN_KELVIN, MAX_KELVIN, 40_000)
"""The scale, between the furthest values that still mean its ends."""


class Verb(NamedTuple):
    model: type[Command]
    summary: str


VERBS = {
    "look": Verb(SetLook, "Change the look of a segment or a zone"),
    "pixels": Verb(SetPixels, "Paint single pixels of a segment or a zone"),
    "scene": Verb(RecallScene, "Recall a scene"),
    "play": Verb(Play, "Play a clip or a playlist"),
    "stop": Verb(Stop, "End the clip or the playlist that is playing"),
    "master": Verb(SetMaster, "Set the grand master"),
    "blackout": Verb(SetBlackout, "Switch the blackout"),
    "pattern": Verb(ShowPattern, "Show a test pattern"),
}


def parse_object(text: str | bytes) -> dict[str, Any]:
    try:
        value = from_json(text, allow_inf_nan=False)
    except ValueError as error:
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", f"this is no JSON: {error}") from None
    if not isinstance(value, dict):
        cause = 'this is no JSON object. Write it like {"key": "value"}.'
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause)
    return value


def _nearest(key: str, value: object) -> object:
    """What we can show, for a level with a rounding error or another light's temperature."""
    if key == "color" and isinstance(value, list) and len(value) <= 4:
        return [_nearest("level", each) for each in value]
    if key == "kelvin" and isinstance(value, str):
        with suppress(ValueError):
            value = parse_kelvin(value)
    if key not in _BOUNDS or type(value) not in (int, float):
        return value
    number, (lowest, low, high, highest) = cast(float, value), _BOUNDS[key]
    return min(max(number, low), high) if lowest <= number <= highest else value


async def carry_out(desk: Desk, verb: str, fields: object) -> None:
    model = VERBS[verb].model
    if isinstance(fields, dict):
        fields = {key: _nearest(key, value) for key, value in fields.items()}
    try:
        if model is SetPixels:  # thousands of colours take longer to check than a frame lasts
            command: Command = await asyncio.to_thread(SetPixels.model_validate, fields)
        else:
            command = model.model_validate(fields)
        desk.apply([command], time.monotonic())
    except ValidationError as error:
        raise HttpError(
            HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause_of(error, model)
        ) from None
    except CommandError as error:
        raise HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", str(error)) from None
