"""Lists the mapping's clips and the stored ones. Everything here waits for the disk."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from gateway.protocols.fseq import FseqError, read_header
from gateway.show.clips.info import ClipInfo, open_clip
from gateway.show.repatch.amended_plan import AmendedPlan
from gateway.show.stored.errors import MissingError
from gateway.show.stored.folder import Folder
from gateway.show.stored.items import is_listed
from mappings.model.clips import MAIN_PLAYER, Clip, StoredClip
from mappings.model.uses import users_by_name


class ClipEntry(BaseModel):
    """A clip of the mapping or of the state folder."""

    name: str
    stored: bool
    """Whether it is the state folder's, and so can be replaced and deleted."""
    hidden: bool
    """Whether it cannot be played: the mapping has its name, or none of its segments."""
    loop: bool
    fade: float = 0
    segments: list[str] | None = None
    """Those that it plays on. Null is all."""
    first_channels: dict[str, int] = {}
    """That of each of them, unless they lie end to end."""
    order: Literal["layout", "wire"] = "layout"
    player: str = MAIN_PLAYER
    changeable: bool = False
    """Whether a client can change those settings, which it cannot if the mapping gives them."""
    seconds: float = 0
    channels: int = 0
    bytes: int = 0
    fault: str | None = None
    used_by: list[str] = []
    """What in the mapping names it, and would miss it. For people to read."""


class ClipList(BaseModel):
    """All clips, and the room that is left for more."""

    clips: list[ClipEntry]
    free_bytes: int | None
    """What the disk has left for clips. Null if the state folder cannot be reached."""


def list_clips(amended: AmendedPlan, folder: Folder) -> ClipList:
    own, usable = amended.written.mapping.clips, amended.plan.mapping.clips
    stored = amended.stored_items.clips
    both = {name for name, clip in stored.items() if is_listed(amended.written, name, clip.file)}
    entries = [_entry(amended, name, clip, stored=name in both) for name, clip in own.items()]
    entries += (
        _entry(amended, name, clip, stored=True, hidden=name in own or name not in usable)
        for name, clip in stored.items()
        if name not in both
    )
    users = users_by_name(amended.written.mapping)
    for entry in entries:
        entry.used_by = users.get(("play", entry.name), [])
    free_bytes = None
    with suppress(OSError):
        free_bytes = max(folder.room(), 0)
    return ClipList(clips=entries, free_bytes=free_bytes)


def clip_path(amended: AmendedPlan, name: str, *, stored: bool | None = None) -> Path:
    """The file of the mapping's clip or of the stored one. By default, of the one that plays."""
    clip = None if stored else amended.written.mapping.clips.get(name)
    if not clip:
        if stored is not False and (clip := amended.stored_items.clips.get(name)):
            return clip.file
        raise MissingError(f'there is no clip "{name}". /api/clips lists them.')
    file, _ = open_clip(path := amended.plan.resolve(clip.file))
    with file:
        read_header(file)  # a slip in the mapping must not hand out some other file
    return path


def _entry(
    amended: AmendedPlan, name: str, clip: Clip, *, stored: bool, hidden: bool = False
) -> ClipEntry:
    entry = ClipEntry(name=name, stored=stored, hidden=hidden, loop=clip.loop, fade=clip.fade)
    entry.segments = list(clip.segments) if clip.segments else None
    entry.first_channels = clip.segments if isinstance(clip.segments, dict) else {}
    entry.order, entry.player = clip.order, clip.player
    entry.changeable = isinstance(clip, StoredClip)
    try:
        file, (_, entry.bytes, _) = open_clip(amended.plan.resolve(clip.file))
        with file:
            header = read_header(file)
        entry.seconds, entry.channels = header.seconds, header.channels
    except (FseqError, OSError) as error:
        entry.fault = f"the file {ClipInfo.of_failure(error, None).fault}"
    return entry
