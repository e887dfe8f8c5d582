"""Takes a clip into the state folder, if it arrives whole and can be played."""

import os
from collections.abc import AsyncIterable
from functools import partial
from typing import BinaryIO

from gateway.runtime.blocking import in_background
from gateway.show.archive.errors import DiskError, disk_error
from gateway.show.archive.folder import UPLOADING, ClipNote, Folder
from gateway.show.archive.keeper import Archive
from gateway.show.clips.shelf import examine
from gateway.show.commands import CommandError

_VERIFIED_BYTES = 256 << 20


async def store(
    archive: Archive, name: str, pieces: AsyncIterable[bytes], *, replace: bool, loop: bool
) -> None:
    """Raises `CommandError`, and then leaves nothing behind."""
    async with archive.drafting(name, replace=replace) as folder:
        draft = folder.path(name, UPLOADING)
        try:
            with await in_background(lambda: draft.open("wb", 0)) as file:
                async for piece in pieces:
                    await in_background(partial(_append, folder, file, piece))
                await in_background(partial(os.fsync, file.fileno()))
            facts = await in_background(partial(examine, draft, None, _VERIFIED_BYTES))
            if facts.fault:
                raise CommandError(f"the file {facts.fault}. {facts.cure}")
        except BaseException as error:
            await in_background(partial(folder.discard, draft))
            if isinstance(error, OSError):
                raise disk_error(folder, error) from None
            raise
        await archive.keep(folder, draft, ClipNote(loop=True) if loop else None)


def _append(folder: Folder, file: BinaryIO, piece: bytes) -> None:
    if folder.room() < len(piece) or file.write(piece) < len(piece):
        raise DiskError(f"the disk of {folder.root} has no room for this file. Delete a clip.")
