"""The saved scenes and the clips in a state folder. Everything here waits for the disk.

A clip is two things that must change together: its file, and its note in `notes.json`. A new one
begins as a temporary file, with a pending note beside it. The pending note counts from the moment
at which its temporary file is gone, so one rename brings in both, and needs no room on the disk.
`settle` then moves the note into `notes.json`, at once or whenever there is room.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Annotated, Protocol

from pydantic import AfterValidator, TypeAdapter, ValidationError

from gateway.protocols.fseq import FseqError, is_overpacked, read_header, write_unpacked
from gateway.show.stored.notes import ClipNote, ClipNotes, ClipSettings, PendingNote, clips_folder
from gateway.show.stored.saved_scenes import SavedScenes
from gateway.show.stored.scene_file import SceneFile
from gateway.state.file import StateFile, read_file, replacing, sync_folder, write_atomically
from gateway.state.model import State
from mappings.model.names import Name

MAX_CLIPS = 256
MAX_CLIP_BYTES = 2 << 30
SPARE_BYTES = 64 << 20
"""What is left free on the disk, for the looks and for the rest of the machine."""

CLIP, RECORDING, UPLOADING = ".fseq", ".recording", ".uploading"
_PENDING = ".note"
_MAX_NAME_BYTES = 200


def _check_clip_name(name: str) -> str:
    while name.lower().endswith(CLIP):
        name = name[: -len(CLIP)].rstrip()
    if not name or name.startswith(".") or "/" in name or "\\" in name:
        raise ValueError("cannot be a file's name. Leave out slashes, and a dot at its start.")
    if len(name.encode()) > _MAX_NAME_BYTES:
        raise ValueError("is too long for a file's name. Shorten it.")
    return name


ClipName = Annotated[Name, AfterValidator(_check_clip_name)]
_CLIP_NAME: TypeAdapter[str] = TypeAdapter(ClipName)


def clip_name(text: str) -> str:
    """As a client means it, with or without .fseq. Raises `ValueError`."""
    try:
        return _CLIP_NAME.validate_python(text)
    except ValidationError as error:
        raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None


class Read(Protocol):
    """Gives a state file as the disk holds it."""

    def __call__(self, path: Path, model: type[State]) -> StateFile[State]: ...


@dataclass(frozen=True)
class Folder:
    """One node's saved scenes and clips in a state folder."""

    root: Path
    node: str | None = None
    read: Read = read_file

    @property
    def clips(self) -> Path:
        return clips_folder(self.root, self.node)

    def scene_file(self) -> SceneFile:
        return SceneFile(self.read(SavedScenes.path(self.root, self.node), SavedScenes))

    def notes_file(self) -> StateFile[ClipNotes]:
        return self.read(ClipNotes.path(self.root, self.node), ClipNotes)

    def notes(self) -> dict[str, ClipNote]:
        """Those of `notes.json`, and the pending ones that count."""
        pending: dict[str, ClipNote] = {}
        for path in self._pending_notes():  # first, since `settle` may be moving them
            pending |= read_file(path, PendingNote).state.clips
        return self.notes_file().state.clips | pending

    def note_of(self, name: str) -> ClipNote:
        """A plain one if there is no such clip, whatever a deleted one has left behind."""
        return (self.path(name).exists() and self.notes().get(name)) or ClipNote()

    def unread_notes(self) -> list[str]:
        """The names that have a note which cannot be read, with or without a clip."""
        return self.notes_file().unread_names("clips")

    def path(self, name: str, suffix: str = CLIP) -> Path:
        return self.clips / f"{clip_name(name)}{suffix}"

    def names(self, suffix: str = CLIP) -> list[str]:
        return sorted(path.stem for path in self._files() if self._is_well_named(path, suffix))

    def misnamed(self) -> list[Path]:
        """The FSEQ files that somebody has copied here under names that no clip can have."""
        found = (path for path in self._files() if path.suffix.lower() == CLIP)
        return sorted(path for path in found if not self._is_well_named(path, CLIP))

    def room(self) -> int:
        """How many more bytes clips may take."""
        nearest = next(each for each in (self.clips, *self.clips.parents) if each.exists())
        return shutil.disk_usage(nearest).free - SPARE_BYTES

    def stage(self, temporary: Path, name: str, note: ClipNote) -> None:
        """Writes the pending note of a temporary file, unless it is there already."""
        path, pending = _pending_note(temporary), PendingNote(clips={name: note})
        if read_file(path, PendingNote).state != pending:
            sync_folder(self.clips)  # after a power cut, the note must not be there alone
            write_atomically(path, pending.as_json())

    def keep(self, temporary: Path, name: str, note: ClipNote) -> None:
        """Makes a finished temporary file the clip of that name, in one step with its note."""
        self.stage(temporary, name, note)
        temporary.replace(self.path(name))
        sync_folder(self.clips)
        with suppress(OSError):
            self.settle()

    def discard(self, temporary: Path) -> None:
        """Removes a temporary file. Its note goes first, or that would begin to count."""
        with suppress(OSError):
            temporary.stat()  # if it has become a clip, the note is that clip's
            with suppress(FileNotFoundError):
                _pending_note(temporary).unlink()
                sync_folder(self.clips)
            temporary.unlink()

    def settle(self) -> None:
        """Moves the pending notes that count into `notes.json`. Do so before any new temporary."""
        for path in self._pending_notes():
            for name, note in read_file(path, PendingNote).state.clips.items():
                self._write_note(name, note if self.path(name).exists() else None)
            path.unlink()
            sync_folder(self.clips)

    def change(self, name: str, settings: ClipSettings) -> None:
        self.settle()
        self._write_note(name, self.note_of(name).changed(settings), *settings.named)

    def delete(self, name: str) -> None:
        """The file goes first, which needs no room. A note without a file has no effect."""
        try:
            self.path(name).unlink()
        except FileNotFoundError:
            self._write_note(name, None)
            return
        sync_folder(self.clips)
        with suppress(OSError):
            self._write_note(name, None)
            self.settle()

    def recover(self) -> Iterator[str]:
        """Keeps the recordings that a power cut ended, beside any earlier clip, and names them.

        It also clears away the rest of what a power cut or a full disk has left.
        """
        for name in self.names(UPLOADING):
            self.discard(self.path(name, UPLOADING))
        for path in self._files():
            if path.stem.endswith((RECORDING, _PENDING)) and path.suffix == ".new":
                path.unlink()
        for settle in self.settle, self.scene_file().settle:
            with suppress(OSError):
                settle()
        for name in self.names(RECORDING):
            with suppress(OSError):  # it waits for a start with more room
                if finish_recording(temporary := self.path(name, RECORDING)):
                    self.keep(temporary, free := self._free_name(name), self._staged(temporary))
                    yield free
                else:
                    self.discard(temporary)

    def _free_name(self, name: str) -> str:
        others = (f"{name[:48].rstrip()}-{number}" for number in count(2))
        free, noted = name, self.unread_notes()
        while self.path(free).exists() or free in noted:
            free = next(others)
        return free

    def _staged(self, temporary: Path) -> ClipNote:
        notes = read_file(_pending_note(temporary), PendingNote).state.clips.values()
        return next(iter(notes), self.notes_file().state.recording or ClipNote())

    def _write_note(self, name: str, note: ClipNote | None, *only: str) -> None:
        """What is unread in the old note goes: all of it, or `only` these keys."""
        file = self.notes_file()
        notes = {each: old for each, old in file.state.clips.items() if each != name}
        if note and (only or note != ClipNote()):
            notes[name] = note
        for key in only:
            file.discard("clips", name, key)
        if not only:
            file.discard("clips", name)
        if notes != file.state.clips or file.has_discards:
            file.write(file.state.model_copy(update={"clips": notes}))

    def _pending_notes(self) -> list[Path]:
        """Those that count, since their temporary files have become clips."""
        beside = {path: path.with_suffix("") for path in self._files() if path.suffix == _PENDING}
        return sorted(
            path
            for path, temporary in beside.items()
            if temporary.suffix in (RECORDING, UPLOADING) and not temporary.exists()
        )

    def _files(self) -> list[Path]:
        """Without the hidden ones, which a Mac leaves beside each file that it copies."""
        try:
            return [e for e in self.clips.iterdir() if e.is_file() and not e.name.startswith(".")]
        except OSError:
            return []

    def _is_well_named(self, path: Path, suffix: str) -> bool:
        try:
            return self.path(path.stem, suffix) == path
        except ValueError:
            return False


def _pending_note(temporary: Path) -> Path:
    return temporary.with_name(temporary.name + _PENDING)


def is_playable(temporary: Path) -> bool:
    """Whether any of a recording's frames have reached the disk."""
    try:
        with temporary.open("rb") as file:
            return bool(read_header(file))
    except FseqError:
        return False


def finish_recording(temporary: Path) -> bool:
    """Readies a recording for other players. Returns whether it is playable."""
    if not is_playable(temporary):
        return False
    with temporary.open("rb") as file:
        if is_overpacked(read_header(file)):
            with suppress(OSError, FseqError), replacing(temporary) as unpacked:  # it plays here
                write_unpacked(file, unpacked)
    return True
