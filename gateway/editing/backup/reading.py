"""Reads an uploaded backup, and trusts nothing in it. It blocks."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from typing import BinaryIO

from gateway.editing.backup.layout import (
    CHUNK_BYTES,
    MANIFEST,
    MAPPING,
    STORED_CLIPS,
    Manifest,
    member_of,
)
from gateway.editing.errors import EditError
from gateway.editing.version import Version
from gateway.show.stored.folder import CLIP, clip_name
from gateway.show.stored.scene_file import MAX_SAVED_BYTES
from gateway.state.document import parse
from gateway.state.model import State
from mappings.maxima import MAX_FILE_BYTES

_MAX_STATE_BYTES = 2 * MAX_SAVED_BYTES


class Backup:
    """An open backup. Its methods raise `EditError` for one that is damaged."""

    def __init__(self, file: BinaryIO) -> None:
        with _as_a_refusal():
            self._zip = zipfile.ZipFile(file)
            self.manifest = Manifest.model_validate_json(self._read(MANIFEST, MAX_FILE_BYTES))
            self.mapping = Version(self._read(MAPPING, MAX_FILE_BYTES))
            clips = (name for name in self._zip.namelist() if name.startswith(STORED_CLIPS))
            self.clips = {
                clip_name(name.removeprefix(STORED_CLIPS)): name
                for name in clips
                if name.endswith(CLIP)
            }
            """The stored clips' members, by the clips' names."""

    def state(self, model: type[State]) -> State:
        with _as_a_refusal():
            return parse(self._read(member_of(model), _MAX_STATE_BYTES), model).state

    def size_of(self, member: str) -> int:
        with _as_a_refusal():
            return self._zip.getinfo(member).file_size

    def pieces_of(self, member: str) -> Iterator[bytes]:
        """No more than `size_of` says. The checksum is tested at the end."""
        with _as_a_refusal():
            # With the other methods, a small piece could unpack to any size.
            if self._zip.getinfo(member).compress_type > zipfile.ZIP_DEFLATED:
                raise ValueError(member)
            with self._zip.open(member) as file:
                yield from iter(partial(file.read, CHUNK_BYTES), b"")

    def _read(self, member: str, most_bytes: int) -> bytes:
        if self.size_of(member) > most_bytes:
            raise ValueError(member)
        return b"".join(self.pieces_of(member))


@contextmanager
def _as_a_refusal() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, EOFError, RuntimeError, OSError):
        message = "this is no backup that this release can read, or it is damaged. Fetch it again."
        raise EditError(HTTPStatus.UNPROCESSABLE_ENTITY, message) from None
