"""From a client's JSON to the command path. The routes and the WebSocket both come through here."""

import asyncio
import time
from http import HTTPStatus
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import from_json

from gateway.show.commands import (
    Command,
    CommandError,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
    ShowPattern,
    cause_of,
)
from gateway.show.desk import Desk
from gateway.web.refusal import Refusal

MAX_MESSAGE_BYTES = 64 << 10
"""For a request's body and for a WebSocket's message."""


class Verb(NamedTuple):
    model: type[Command]
    summary: str


VERBS = {
    "look": Verb(SetLook, "Change a segment's look"),
    "pixels": Verb(SetPixels, "Paint single pixels of a segment's look"),
    "scene": Verb(RecallScene, "Recall a scene"),
    "master": Verb(SetMaster, "Set the grand master"),
    "blackout": Verb(SetBlackout, "Switch the blackout"),
    "pattern": Verb(ShowPattern, "Show a test pattern"),
}


def parse_object(text: str | bytes) -> dict[str, Any]:
    try:
        value = from_json(text, allow_inf_nan=False)
    except ValueError as error:
        raise Refusal(HTTPStatus.BAD_REQUEST, "malformed", f"this is no JSON: {error}") from None
    if not isinstance(value, dict):
        cause = 'this is no JSON object. Write it like {"key": "value"}.'
        raise Refusal(HTTPStatus.BAD_REQUEST, "malformed", cause)
    return value


async def carry_out(desk: Desk, verb: str, fields: object) -> None:
    model = VERBS[verb].model
    try:
        if model is SetPixels:  # thousands of colours take longer to check than a frame lasts
            command: Command = await asyncio.to_thread(SetPixels.model_validate, fields)
        else:
            command = model.model_validate(fields)
        desk.apply([command], time.monotonic())
    except ValidationError as error:
        raise Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause_of(error, model)) from None
    except CommandError as error:
        raise Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", str(error)) from None
