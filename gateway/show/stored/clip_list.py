"""Lists the mapping's clips and the stored ones. Everything here waits for the disk."""

from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel

from gateway.protocols.fseq import FseqError, read_header
from gateway.show.clips.info import ClipInfo, open_clip
from gateway.show.repatch.amended_plan import AmendedPlan
from gateway.show.stored.errors import MissingError
from gateway.show.stored.folder import Folder
from gateway.show.stored.items import is_listed
from mappings.model.clips import Clip


class ClipEntry(BaseModel):
    name: str
    stored: bool
    """Whether it is the state folder's, and so can be replaced and deleted."""
    hidden: bool
    """Whether it cannot be played: the mapping has its name, or none of its segments."""
    loop: bool
    seconds: float = 0
    channels: int = 0
    bytes: int = 0
    fault: str | None = None


class ClipList(BaseModel):
    clips: list[ClipEntry]
    free_bytes: int | None
    """What the disk has left for clips. Null if the state folder cannot be reached."""


def list_clips(laid: AmendedPlan, folder: Folder) -> ClipList:
    own, usable = laid.written.mapping.clips, laid.plan.mapping.clips
    stored = laid.stored_items.clips
    both = {name for name, clip in stored.items() if is_listed(laid.written, name, clip.file)}
    entries = [_entry(laid, name, clip, stored=name in both) for name, clip in own.items()]
    entries += (
        _entry(laid, name, clip, stored=True, hidden=name in own or name not in usable)
        for name, clip in stored.items()
        if name not in both
    )
    free_bytes = None
    with suppress(OSError):
        free_bytes = max(folder.room(), 0)
    return ClipList(clips=entries, free_bytes=free_bytes)


def clip_path(laid: AmendedPlan, name: str) -> Path:
    """A stored one comes first, so that it can be fetched even while it is hidden."""
    if stored := laid.stored_items.clips.get(name):
        return stored.file
    if not (clip := laid.written.mapping.clips.get(name)):
        raise MissingError(f'there is no clip "{name}". /api/clips lists them.')
    file, _ = open_clip(path := laid.plan.resolve(clip.file))
    with file:
        read_header(file)  # a slip in the mapping must not hand out some other file
    return path


def _entry(
    laid: AmendedPlan, name: str, clip: Clip, *, stored: bool, hidden: bool = False
) -> ClipEntry:
    entry = ClipEntry(name=name, stored=stored, hidden=hidden, loop=clip.loop)
    try:
        file, (_, entry.bytes, _) = open_clip(laid.plan.resolve(clip.file))
        with file:
            header = read_header(file)
        entry.seconds, entry.channels = header.seconds, header.channels
    except (FseqError, OSError) as error:
        entry.fault = f"the file {ClipInfo.of_failure(error, None).fault}"
    return entry
