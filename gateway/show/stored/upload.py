"""Takes a clip into the state folder, if it arrives whole and can be played."""

import os
from collections.abc import AsyncIterable
from functools import partial
from typing import BinaryIO

from gateway.runtime.blocking import in_background
from gateway.show.clips.info import ClipInfo, examine
from gateway.show.errors import CommandError
from gateway.show.stored.archive import Archive
from gateway.show.stored.errors import DiskError, disk_error
from gateway.show.stored.folder import UPLOADING, Folder
from gateway.show.stored.notes import ClipNote, ClipSettings
from gateway.show.stored.snapshot import checked_settings, remaining
from mappings.plan import Plan

_VERIFIED_BYTES = 256 << 20


async def store(
    archive: Archive, name: str, pieces: AsyncIterable[bytes], asked: ClipSettings, *, replace: bool
) -> None:
    """Stores an upload as a clip. Raises `CommandError`, and then leaves nothing behind."""
    plan = archive.amended().written
    asked = checked_settings(plan, asked)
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
        try:
            await archive.keep(folder, temporary, partial(_revised, plan, info, asked))
        except CommandError:
            await in_background(partial(folder.discard, temporary))
            raise


def _revised(plan: Plan, info: ClipInfo, asked: ClipSettings, earlier: ClipNote) -> ClipNote:
    """A recording's tracks stay for a file of the same channels, such as an edited download."""
    if "segments" in asked.named or info.ranges != (range(earlier.recorded_channels),):
        segments = remaining(plan, earlier.segments) if earlier.tracks else earlier.segments
        earlier = earlier.model_copy(update={"tracks": {}, "segments": segments})
    return earlier.changed(asked)


def _append(folder: Folder, file: BinaryIO, piece: bytes) -> None:
    if folder.room() < len(piece) or file.write(piece) < len(piece):
        raise DiskError(f"the disk of {folder.root} has no room for this file. Delete a clip.")
