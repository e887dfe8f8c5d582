"""The routes that list, download, upload, change and delete clips. Files are streamed in chunks."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from typing import BinaryIO
from urllib.parse import quote

from aiohttp import web
from pydantic import ValidationError

from gateway.protocols.fseq import FseqError
from gateway.runtime.blocking import in_background
from gateway.show.clips.info import open_clip
from gateway.show.errors import CommandError, cause_of
from gateway.show.stored.clip_list import ClipList, clip_path, list_clips
from gateway.show.stored.errors import MissingError
from gateway.show.stored.folder import CLIP, MAX_CLIP_BYTES, ClipName, clip_name
from gateway.show.stored.notes import ClipSettings
from gateway.show.stored.snapshot import checked_settings
from gateway.show.stored.upload import store
from gateway.web.bodies import read_model
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.route import BINARY, BOOLEAN, DISK_ERROR, STRING, Content, Parameter, Routes
from hardware.values.settings import SWITCH_WORDS

routes = Routes()

_CHUNK_BYTES = 256 << 10
_STALL_S = 30.0
_MAX_TRANSFERS = 4

_NAME = Parameter("name", f"The clip's name, with or without {CLIP}.")
_TRANSFER_ERRORS = {429: f"{_MAX_TRANSFERS} uploads or downloads are under way already."}


class ChangeClip(ClipSettings):
    """A request to change a stored clip's settings. What is left out stays as it is."""

    name: ClipName


@dataclass
class _Transfers:
    """Counts the uploads and downloads that are under way, and refuses one too many."""

    count: int = 0

    @contextmanager
    def one_more(self) -> Iterator[None]:
        if self.count >= _MAX_TRANSFERS:
            cause = f"{_MAX_TRANSFERS} clips are on their way already. Wait for one to end."
            raise HttpError(HTTPStatus.TOO_MANY_REQUESTS, "over_limit", cause)
        self.count += 1
        try:
            yield
        finally:
            self.count -= 1


@routes.add("GET", "/api/clips", "The mapping's clips and the stored ones", answer=ClipList)
async def clips(context: Context, request: web.Request) -> ClipList:
    archive = context.archive
    return await in_background(partial(list_clips, archive.amended(), archive.folder()))


@routes.add(
    "GET",
    "/api/clips/{name}",
    "A clip's FSEQ file",
    parameters=[
        _NAME,
        Parameter(
            "stored", "The stored clip, or the mapping's. By default, the one that plays.", BOOLEAN
        ),
    ],
    answer=Content(BINARY, headers={"Content-Disposition": "The file's name."}),
    errors={
        404: "There is no such clip, or its file cannot be read.",
        422: "No clip can have this name.",
        **_TRANSFER_ERRORS,
    },
    allows_head=False,
)
async def download_clip(context: Context, request: web.Request) -> web.StreamResponse:
    with context.state(_Transfers).one_more():
        amended, name = context.archive.amended(), request.match_info["name"]
        name = name if name in amended.plan.mapping.clips else _name(request)
        stored = _query_flag(request, "stored")
        try:
            path = await in_background(partial(clip_path, amended, name, stored=stored))
            file, (_, size, _) = await in_background(partial(open_clip, path))
        except (OSError, FseqError) as error:
            cause = getattr(error, "strerror", "it is no FSEQ file")
            raise MissingError(f'clip "{name}" cannot be read: {cause}') from None
        with file:
            return await _send_file(request, file, size, name + CLIP)


@routes.add(
    "PUT",
    "/api/clips/{name}",
    "Store an FSEQ file as a clip",
    parameters=[
        _NAME,
        Parameter(
            "replace",
            "Take the place of a stored clip of this name, and keep its other settings.",
            BOOLEAN,
        ),
        Parameter("loop", "Whether the clip loops when it is played.", BOOLEAN),
        Parameter("fade", "How long it takes to fade in, and to fade out."),
        Parameter(
            "segments",
            "A segment or zone that it plays on. Repeat it for each.",
            {"type": "array", "items": STRING},
        ),
        Parameter(
            "first_channels",
            "The first channel of one of `segments`. Repeat it for each, or for none.",
            {"type": "array", "items": {"type": "integer"}},
        ),
        Parameter("order", "With `wire`, channels follow the LEDs along the wire."),
        Parameter("player", "The player that it plays on."),
    ],
    body=Content(BINARY),
    errors={
        400: "The file did not arrive whole.",
        409: "The name is taken, or is being recorded or uploaded.",
        413: f"The file is larger than {MAX_CLIP_BYTES >> 30} GiB.",
        422: "The file cannot be played, a parameter is wrong, or too many clips are stored.",
        **_TRANSFER_ERRORS,
        **DISK_ERROR,
    },
)
async def upload_clip(context: Context, request: web.Request) -> None:
    with context.state(_Transfers).one_more():
        _check_size(request.content_length or 0)
        replace, asked = bool(_query_flag(request, "replace")), _query_settings(request)
        await store(context.archive, _name(request), _chunks(request), asked, replace=replace)


@routes.add(
    "POST",
    "/api/change-clip",
    "Change a stored clip's settings",
    body=ChangeClip,
    errors={
        404: "No clip of this name is stored.",
        409: "The mapping gives this clip's settings.",
        **DISK_ERROR,
    },
)
async def change_clip(context: Context, request: web.Request) -> None:
    asked = checked_settings(context.plans.current, await read_model(request, ChangeClip))
    await context.archive.change_clip(asked.name, asked)


@routes.add(
    "DELETE",
    "/api/clips/{name}",
    "Delete a stored clip",
    parameters=[_NAME],
    errors={
        404: "No clip of this name is stored.",
        409: "The clip is the mapping's own.",
        422: "No clip can have this name.",
        **DISK_ERROR,
    },
)
async def delete_clip(context: Context, request: web.Request) -> None:
    await context.archive.delete_clip(_name(request))


async def _send_file(
    request: web.Request, file: BinaryIO, size: int, file_name: str
) -> web.StreamResponse:
    response = web.StreamResponse()
    response.content_type, response.content_length = BINARY, size
    saved_as = quote(file_name, safe="")
    response.headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{saved_as}"
    await response.prepare(request)
    left = size
    with suppress(OSError):  # also a client that has gone, or has stopped reading
        while left and (chunk := await in_background(partial(file.read, min(left, _CHUNK_BYTES)))):
            async with asyncio.timeout(_STALL_S):
                await response.write(chunk)
            left -= len(chunk)
    if left and request.transport:
        request.transport.abort()
    return response


def _name(request: web.Request) -> str:
    try:
        return clip_name(request.match_info["name"])
    except ValueError as error:
        raise CommandError(f"the name {error}") from None


def _query_settings(request: web.Request) -> ClipSettings:
    query = request.query
    given = {
        "loop": _query_flag(request, "loop"),
        "fade": query.get("fade"),
        "segments": _query_segments(request),
        "order": query.get("order"),
        "player": query.get("player"),
    }
    try:
        return ClipSettings.model_validate({k: v for k, v in given.items() if v is not None})
    except ValidationError as error:
        raise CommandError(cause_of(error, ClipSettings)) from None


def _query_segments(request: web.Request) -> list[str] | dict[str, str] | None:
    names, firsts = (request.query.getall(key, []) for key in ("segments", "first_channels"))
    if firsts and len(firsts) != len(names):
        raise CommandError("first_channels and segments differ in number. Give one for each.")
    return dict(zip(names, firsts, strict=True)) if firsts else names or None


def _query_flag(request: web.Request, flag: str) -> bool | None:
    if flag not in request.query:
        return None
    word = request.query[flag].lower() or "true"
    if word not in SWITCH_WORDS:
        raise CommandError(f"{flag} is neither true nor false. Write it like ?{flag}=true.")
    return SWITCH_WORDS[word]


def _check_size(size: int) -> None:
    if size > MAX_CLIP_BYTES:
        cause = f"the file is larger than {MAX_CLIP_BYTES >> 30} GiB. Export it with zstd."
        raise HttpError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "over_limit", cause)


async def _next_chunk(request: web.Request) -> bytes:
    async with asyncio.timeout(_STALL_S):
        return await request.content.read(_CHUNK_BYTES)


async def _chunks(request: web.Request) -> AsyncIterator[bytes]:
    size = 0
    try:
        while chunk := await _next_chunk(request):
            _check_size(size := size + len(chunk))
            yield chunk
    except (OSError, web.RequestPayloadError):
        cause = "the file did not arrive whole. Send it again."
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause) from None
