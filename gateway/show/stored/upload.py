"""Takes a clip into the state folder, if it arrives whole and can be played."""

import os
from collections.abc import AsyncIterable
from functools import partial
from typing import BinaryIO

from gateway.runtime.blocking import in_background
from gateway.show.clips.info import examine
from gateway.show.errors import CommandError
from gateway.show.stored.archive import Archive
from gateway.show.stored.errors import DiskError, disk_error
from gateway.show.stored.folder import UPLOADING, ClipNote, Folder

_VERIFIED_BYTES = 256 << 20


async def store(
    archive: Archive, name: str, pieces: AsyncIterable[bytes], *, replace: bool, loop: bool
) -> None:
    """Stores an upload as a clip. Raises `CommandError`, and then leaves nothing behind."""
    async with archive.temporary_file(name, replace=replace) as folder:
        temporary = folder.path(name, UPLOADING)
        try:
            with await in_background(lambda: temporary.open("wb", 0)) as file:
                async for piece in pieces:
                    await in_background(partial(_append, folder, file, piece))
                await in_background(partial(os.fsync, file.fileno()))
            info = await in_background(partial(examine, temporary, None, _VERIFIED_BYTES))
            if info.fault:
                raise CommandError(f"the file {info.fault}. {info.cure}")
        except BaseException as error:
            await in_background(partial(folder.discard, temporary))
            if isinstance(error, OSError):
                raise disk_error(folder, error) from None
            raise
        await archive.keep(folder, temporary, ClipNote(loop=True) if loop else None)


def _append(folder: Folder, file: BinaryIO, piece: bytes) -> None:
    if folder.room() < len(piece) or file.write(piece) < len(piece):
        raise DiskError(f"the disk of {folder.root} has no room for this file. Delete a clip.")
