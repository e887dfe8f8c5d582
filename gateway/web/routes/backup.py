"""The routes that download a backup and restore one. Both stream it in chunks."""

import asyncio
import logging
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from aiohttp import web
from pydantic import BaseModel

from gateway.editing.backup.layout import CHUNK_BYTES, LIVE_STATE
from gateway.editing.errors import EditError, cannot_write
from gateway.runtime.blocking import in_background
from gateway.show.stored.folder import SPARE_BYTES
from gateway.state.model import StateModel
from gateway.web.access import Needs
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.route import BOOLEAN, Content, Parameter, Routes
from gateway.web.routes.mapping import FORK, SAVE_ERRORS, UNREADABLE, is_set
from gateway.web.routes.reload import kept_open
from mappings.model.names import slug

if TYPE_CHECKING:
    from gateway.editing.backup.restoring import Restorer

log = logging.getLogger(__name__)

routes = Routes()

_ZIP = "application/zip"
_STALL_S = 30.0
_RAISE_LIMITS = Parameter("raise_limits", "Go on if it raises or removes a current limit.", BOOLEAN)


class Restored(BaseModel):
    """The outcome of a restore."""

    notes: list[str]
    """A sentence for all that is not as it was where the backup was made."""


@routes.add(
    "GET",
    "/api/backup",
    "The mapping, its files and the state, with no secret",
    needs=Needs.EDIT_TOKEN,
    answer=Content(_ZIP, headers={"Content-Disposition": "The file's name."}),
    errors=UNREADABLE,
    allows_head=False,
)
async def download_backup(context: Context, request: web.Request) -> web.StreamResponse:
    editor = context.editor
    live = [editor.store.saver(model).state() for model in LIVE_STATE]
    pieces = await editor.beside_the_show(partial(_pieces, context, live))
    name = f"{slug(context.plans.current.title)}-{time.strftime('%Y-%m-%d')}.zip"
    response = web.StreamResponse(headers={"Content-Disposition": f'attachment; filename="{name}"'})
    response.content_type = _ZIP
    await response.prepare(request)
    try:
        while (piece := await editor.beside_the_show(lambda: next(pieces, None))) is not None:
            async with asyncio.timeout(_STALL_S):
                await response.write(piece)
    except OSError as error:  # also a client that has gone, or has stopped reading
        log.warning("A backup was cut short: %s", error.strerror or "the client is gone")
        if request.transport:
            request.transport.abort()
    return response


@routes.add(
    "POST",
    "/api/restore",
    "Restore a backup, or change nothing",
    needs=Needs.EDIT_TOKEN,
    parameters=[FORK, _RAISE_LIMITS],
    body=Content(_ZIP),
    answer=Restored,
    errors=SAVE_ERRORS
    | {
        400: "The file did not arrive whole.",
        409: "It raises a current limit, the mapping is shared, or a clip is on its way.",
        422: "It is no backup, is damaged, or cannot run here.",
    },
)
async def restore_backup(context: Context, request: web.Request) -> web.Response:
    editor, fork = context.editor, is_set(request, FORK)
    restorer = await editor.beside_the_show(partial(_restorer, context))
    await in_background(partial(editor.require_savable, fork=fork))
    file = await _received(request, context.archive.folder().root)

    async def restore() -> list[str]:
        with file:
            raise_limits = is_set(request, _RAISE_LIMITS)
            return await restorer.restore(file, fork=fork, raise_limits=raise_limits)

    with kept_open(context, request):
        notes = await editor.alone(restore)
    response = web.json_response(text=Restored(notes=notes).model_dump_json())
    response.force_close()  # the server behind this connection may be gone
    return response


# These two import what is seldom used, and do so away from the event loop.


def _pieces(context: Context, live: list[StateModel]) -> Iterator[bytes]:
    from gateway.editing.backup.packing import pack

    return pack(context.editor.judge(), context.archive.folder(), live)


def _restorer(context: Context) -> "Restorer":
    from gateway.editing.backup.restoring import Restorer

    return Restorer(context.editor, context.archive, context.desk, context.console_changes)


async def _received(request: web.Request, folder: Path) -> BinaryIO:
    """The body, in a file with no name. It is in the state folder, since /tmp may be memory."""

    def create() -> BinaryIO:
        with _writing_in(folder):
            folder.mkdir(parents=True, exist_ok=True)
            return tempfile.TemporaryFile(dir=folder, buffering=0)

    def append(chunk: bytes) -> None:
        with _writing_in(folder):
            room = shutil.disk_usage(folder).free - SPARE_BYTES
            if room < len(chunk) or file.write(chunk) < len(chunk):
                message = f"the disk of {folder} has no room for this backup. Delete a clip."
                raise EditError(HTTPStatus.INSUFFICIENT_STORAGE, message)

    file = await in_background(create)
    try:
        while True:
            async with asyncio.timeout(_STALL_S):
                chunk = await request.content.read(CHUNK_BYTES)
            if not chunk:
                return file
            await in_background(partial(append, chunk))
    except BaseException as error:
        file.close()
        if isinstance(error, OSError | web.RequestPayloadError):
            cause = "the file did not arrive whole. Send it again."
            raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause) from None
        raise


@contextmanager
def _writing_in(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise cannot_write(folder, error) from None
