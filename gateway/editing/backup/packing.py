"""Makes a backup piece by piece, so that no clip is ever held in memory. It blocks."""

import io
import os
import time
import zipfile
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from gateway import VERSION
from gateway.editing.backup.layout import (
    CHUNK_BYTES,
    FILES,
    MANIFEST,
    MAPPING,
    STORED_CLIPS,
    Manifest,
    member_of,
)
from gateway.editing.guards import Reach, named_files
from gateway.editing.proposal import Judge
from gateway.editing.settings import dotted
from gateway.protocols.fseq import FseqError, read_header
from gateway.show.stored.folder import Folder
from gateway.show.stored.notes import ClipNotes
from gateway.show.stored.saved_scenes import SavedScenes
from gateway.state.model import StateModel
from mappings.maxima import MAX_FILE_BYTES

_ZIP_YEARS = (1980, 1, 1, 0, 0, 0), (2107, 1, 1, 0, 0, 0)


class _Outlet(io.RawIOBase):
    """A file that cannot seek, and keeps what is written until that is taken."""

    def __init__(self) -> None:
        self._written = bytearray()

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._written += data
        return len(data)

    def take(self) -> bytes:
        taken, self._written = bytes(self._written), bytearray()
        return taken


def pack(judge: Judge, folder: Folder, live: Sequence[StateModel]) -> Generator[bytes, None, None]:
    """The ZIP file's pieces. Raises `OSError` if a file fails while it is being read."""
    outlet = _Outlet()
    now = min(max(time.localtime()[:6], _ZIP_YEARS[0]), _ZIP_YEARS[1])
    with zipfile.ZipFile(outlet, "w") as archive:
        for name, pieces in _members(judge, folder, live):
            info = zipfile.ZipInfo(name, now)
            info.external_attr = 0o100644 << 16
            with archive.open(info, "w", force_zip64=True) as member:
                for piece in pieces:
                    member.write(piece)
                    yield outlet.take()
    yield outlet.take()


def _members(
    judge: Judge, folder: Folder, live: Sequence[StateModel]
) -> Iterator[tuple[str, Iterable[bytes]]]:
    plan, reach = judge.running, judge.reach(judge.trusted)
    manifest = Manifest(release=VERSION, node=plan.node)
    members: dict[str, str] = {}
    """By real path, so that each file is packed once."""
    copies: dict[str, Path] = {}

    def add(path: Path, member: str, title: str, *, is_clip: bool) -> str | None:
        if cause := _why_left_out(path, reach, is_clip=is_clip):
            manifest.left_out.append(f"The backup lacks {title}: {cause}.")
            return None
        copies[member], members[os.path.realpath(path)] = path, member
        return member

    for name in folder.names():
        add(path := folder.path(name), STORED_CLIPS + path.name, f'clip "{name}"', is_clip=True)
    for key, written in named_files(judge.trusted).items():
        path, own = plan.resolve(written), f"{FILES}{len(copies)}/{written.name}"
        known = members.get(os.path.realpath(path))
        if member := known or add(path, own, dotted(key), is_clip=key[0] == "clips"):
            manifest.files[str(written)] = member

    yield MANIFEST, [manifest.model_dump_json(indent=1).encode()]
    yield MAPPING, [judge.trusted_version.raw]
    stored = SavedScenes(scenes=folder.scene_file().scenes), ClipNotes(clips=folder.notes())
    for state in (*live, *stored):
        yield member_of(type(state)), state.json_pieces()
    for member, path in copies.items():
        with path.open("rb") as file:
            yield member, iter(partial(file.read, CHUNK_BYTES), b"")


def _why_left_out(path: Path, reach: Reach, *, is_clip: bool) -> str | None:
    """A slip in the mapping must not hand out some other file."""
    if reach.is_secret(path):
        return "it holds a secret"
    try:
        if not path.is_file():
            return "it is missing"
        with path.open("rb") as file:
            with suppress(FseqError):
                read_header(file)
                return None
            file.seek(0)
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        return str(error.strerror).lower()
    if is_clip or len(content) > MAX_FILE_BYTES:
        return "it is not what its key takes"
    return "it holds a private key" if b"PRIVATE KEY" in content else None
