"""Reads a request's body, within the limits of size and time."""

import asyncio
from http import HTTPStatus
from typing import TypeVar

from aiohttp import web
from pydantic import ValidationError

from gateway.show.errors import cause_of
from gateway.web.commands import MAX_MESSAGE_BYTES, parse_object
from gateway.web.errors import HttpError
from hardware.values.settings import Settings
from mappings.maxima import MAX_FILE_BYTES

_BODY_TIMEOUT_S = 10.0

Model = TypeVar("Model", bound=Settings)


async def read_model(
    request: web.Request, model: type[Model], limit: int = MAX_MESSAGE_BYTES
) -> Model:
    """The body, checked against `model`. Raises `HttpError`."""
    fields = parse_object(await read_body(request, limit))
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        cause = cause_of(error, model)
        raise HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause) from None


async def read_text_body(request: web.Request) -> bytes:
    """A body that is a mapping's text. Raises `HttpError`."""
    return await read_body(request, MAX_FILE_BYTES)


async def read_body(request: web.Request, limit: int = MAX_MESSAGE_BYTES) -> bytes:
    """The body as it was sent. Raises `HttpError`."""
    try:
        async with asyncio.timeout(_BODY_TIMEOUT_S):
            return await request.clone(client_max_size=limit).read()
    except web.HTTPRequestEntityTooLarge:
        cure = "Send it in pieces." if limit == MAX_MESSAGE_BYTES else "Shorten it."
        cause = f"the body is larger than {limit >> 10} KiB. {cure}"
        raise HttpError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "over_limit", cause) from None
    except (TimeoutError, web.RequestPayloadError):
        cause = "the body did not arrive whole. Check Content-Length."
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause) from None
