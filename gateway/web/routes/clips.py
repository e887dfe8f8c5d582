"""The routes that list, download, upload and delete clips. Files pass in pieces, off the loop."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from urllib.parse import quote

from aiohttp import web

from gateway.protocols.fseq import FseqError
from gateway.runtime.blocking import in_background
from gateway.show.clips.info import open_clip
from gateway.show.commands import CommandError
from gateway.show.stored.archive import Archive
from gateway.show.stored.clip_list import clip_path, list_clips
from gateway.show.stored.errors import MissingError
from gateway.show.stored.folder import CLIP, MAX_CLIP_BYTES, clip_name
from gateway.show.stored.upload import store
from gateway.web.errors import HttpError
from gateway.web.routes.stored import refusing
from hardware.values.settings import SWITCH_WORDS

_PIECE_BYTES = 256 << 10
_STALL_S = 30.0
_MAX_TRANSFERS = 4


@dataclass
class Clips:
    archive: Archive
    _transfers: int = 0

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/api/clips", self._list),
            web.get("/api/clips/{name}", partial(self._transfer, upload=False), allow_head=False),
            web.put("/api/clips/{name}", partial(self._transfer, upload=True)),
            web.delete("/api/clips/{name}", self._delete),
        ]

    async def _list(self, request: web.Request) -> web.Response:
        listed = await in_background(
            partial(list_clips, self.archive.amended(), self.archive.folder())
        )
        return web.json_response(text=listed.model_dump_json())

    async def _delete(self, request: web.Request) -> web.Response:
        with refusing():
            await self.archive.delete_clip(_name(request))
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _transfer(self, request: web.Request, *, upload: bool) -> web.StreamResponse:
        if self._transfers >= _MAX_TRANSFERS:
            cause = f"{_MAX_TRANSFERS} clips are on their way already. Wait for one to end."
            raise HttpError(HTTPStatus.TOO_MANY_REQUESTS, "over_limit", cause)
        self._transfers += 1
        try:
            with refusing():
                return await (self._upload if upload else self._download)(request)
        finally:
            self._transfers -= 1

    async def _upload(self, request: web.Request) -> web.StreamResponse:
        _check_size(request.content_length or 0)
        replace, loop = (_is_asked(request, flag) for flag in ("replace", "loop"))
        await store(self.archive, _name(request), _pieces(request), replace=replace, loop=loop)
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _download(self, request: web.Request) -> web.StreamResponse:
        laid, name = self.archive.amended(), request.match_info["name"]
        name = name if name in laid.plan.mapping.clips else _name(request)
        try:
            path = await in_background(partial(clip_path, laid, name))
            file, (_, left, _) = await in_background(partial(open_clip, path))
        except (OSError, FseqError) as error:
            cause = getattr(error, "strerror", "it is no FSEQ file")
            raise MissingError(f'clip "{name}" cannot be read: {cause}') from None
        with file:
            response = web.StreamResponse()
            response.content_type, response.content_length = "application/octet-stream", left
            saved_as = quote(name + CLIP, safe="")
            response.headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{saved_as}"
            await response.prepare(request)
            with suppress(OSError):  # also a client that has gone, or has stopped reading
                while left and (
                    piece := await in_background(partial(file.read, min(left, _PIECE_BYTES)))
                ):
                    await asyncio.wait_for(response.write(piece), _STALL_S)
                    left -= len(piece)
            if left and request.transport:
                request.transport.abort()
            return response


def _name(request: web.Request) -> str:
    try:
        return clip_name(request.match_info["name"])
    except ValueError as error:
        raise CommandError(f"the name {error}") from None


def _is_asked(request: web.Request, flag: str) -> bool:
    word = request.query.get(flag, "false").lower() or "true"
    if word not in SWITCH_WORDS:
        raise CommandError(f"{flag} is neither true nor false. Write it like ?{flag}=true.")
    return SWITCH_WORDS[word]


def _check_size(size: int) -> None:
    if size > MAX_CLIP_BYTES:
        cause = f"the file is larger than {MAX_CLIP_BYTES >> 30} GiB. Export it with zstd."
        raise HttpError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "over_limit", cause)


async def _pieces(request: web.Request) -> AsyncIterator[bytes]:
    size = 0
    try:
        while piece := await asyncio.wait_for(request.content.read(_PIECE_BYTES), _STALL_S):
            _check_size(size := size + len(piece))
            yield piece
    except (OSError, web.RequestPayloadError):
        cause = "the file did not arrive whole. Send it again."
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause) from None
