"""From a client's JSON to the command path. The routes and the WebSocket both come through here."""

import asyncio
import time
from http import HTTPStatus
from typing import Any

from pydantic import ValidationError
from pydantic_core import from_json

from gateway.show.desk import Desk
from gateway.show.errors import CommandError, cause_of
from gateway.values import read_fields
from gateway.values.scale import says_toggle
from gateway.web.errors import HttpError
from gateway.web.remotes import require_listed
from mappings.model.commands import COMMANDS, Command, SetLook, SetPixels
from mappings.plan import Plan

MAX_MESSAGE_BYTES = 64 << 10
"""For a request's body and for a WebSocket's message."""


def parse_object(text: str | bytes) -> dict[str, Any]:
    try:
        value = from_json(text, allow_inf_nan=False)
    except ValueError as error:
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", f"this is no JSON: {error}") from None
    if not isinstance(value, dict):
        cause = 'this is no JSON object. Write it like {"key": "value"}.'
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause)
    return value


def _built(model: type[Command], fields: object, plan: Plan) -> Command:
    read = read_fields(model, fields, plan) if isinstance(fields, dict) else fields
    return model.model_validate(read)


def _with_toggle_resolved(desk: Desk, model: type[Command], fields: object) -> object:
    """Replaces `"on": "toggle"` by the opposite of the present state."""
    if not (isinstance(fields, dict) and says_toggle([fields.get("on")])):
        return fields
    if model is SetLook:
        target = str(fields.get("segment"))
        return fields | {"on": not (target in desk.targets and desk.look(target).is_lit)}
    state = model.control and model.control.state
    return fields | {"on": not getattr(desk, state)} if state else fields


async def carry_out(desk: Desk, verb: str, fields: object, remote: str | None) -> None:
    """`remote` names the remote whose token came with the command, if any."""
    if remote is not None:
        require_listed(desk, remote, verb, fields)
    model = COMMANDS[verb]
    try:
        if model is SetPixels:  # thousands of colours take longer to check than a frame lasts
            command = await asyncio.to_thread(_built, model, fields, desk.plan)
        else:
            command = _built(model, _with_toggle_resolved(desk, model, fields), desk.plan)
        desk.apply([command], time.monotonic())
    except ValidationError as error:
        raise HttpError(
            HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause_of(error, model)
        ) from None
    except CommandError as error:
        # The usual cure lists names, which a remote must not learn.
        cause = str(error) if remote is None else "this is not there now. Ask the installer."
        raise HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause) from None
