"""The saved scenes and the clips in a state folder. Everything here waits for the disk."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, TypeAdapter, ValidationError

from gateway.protocols.fseq import FseqError, read_header
from gateway.state.document import AllOrNothing
from gateway.state.file import StateFile, read_file, sync_folder
from gateway.state.model import State, StateModel, name_for_node
from gateway.state.unread import as_name
from hardware.values.settings import Settings
from mappings.maxima import MAX_PIXELS
from mappings.model.clips import Track
from mappings.model.looks import Scene
from mappings.model.names import Name

MAX_CLIPS = 256
MAX_CLIP_BYTES = 2 << 30
SPARE_BYTES = 64 << 20
"""What is left free on the disk, for the looks and for the rest of the machine."""

CLIP, RECORDING, UPLOADING = ".fseq", ".recording", ".uploading"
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


class SavedScenes(StateModel):
    """The content of `scenes.json`."""

    stem = "scenes"
    holds = "the saved scenes"

    scenes: dict[Name, Scene] = {}


def _check_tracks(tracks: dict[str, Track]) -> dict[str, Track]:
    if sum(track.pixels for track in tracks.values()) > MAX_PIXELS:
        raise ValueError("has more pixels than a mapping can have.")
    return tracks


class ClipNote(Settings):
    """The settings of a stored clip, which its FSEQ file cannot hold."""

    segments: tuple[Name, ...] | None = None
    """Those that it was recorded from."""
    tracks: Annotated[dict[Name, Track], AllOrNothing, AfterValidator(_check_tracks)] = {}
    """Their sizes and modes at the time. Without these, the mapping's present ones count."""
    loop: bool = False


class ClipNotes(StateModel):
    """The content of `clips/notes.json`."""

    stem = "notes"
    holds = "the clips' notes"

    clips: dict[Name, ClipNote] = {}
    recording: ClipNote | None = None
    """That of the latest recording, written as it begins, in case the power fails."""

    @classmethod
    def path(cls, folder: Path, node: str | None) -> Path:
        return Folder(folder, node).clips / f"{cls.stem}.json"


@dataclass(frozen=True)
class Folder:
    """One node's saved scenes and clips in a state folder."""

    root: Path
    node: str | None = None

    @property
    def clips(self) -> Path:
        return self.root / name_for_node("clips", self.node)

    def scenes_file(self) -> StateFile[SavedScenes]:
        return read_file(SavedScenes.path(self.root, self.node), SavedScenes)

    def notes_file(self) -> StateFile[ClipNotes]:
        return read_file(ClipNotes.path(self.root, self.node), ClipNotes)

    def unread_notes(self) -> list[str]:
        """The names that have a note which cannot be read, with or without a clip."""
        return unread_names(self.notes_file(), "clips")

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

    def discard(self, temporary: Path) -> None:
        with suppress(OSError):
            temporary.unlink()

    def note(self, name: str, note: ClipNote | None) -> None:
        file = self.notes_file()
        notes = {each: old for each, old in file.state.clips.items() if each != name}
        notes |= {name: note} if note else {}
        file.discard("clips", name)
        if notes != file.state.clips or file.has_discards:
            file.write(file.state.model_copy(update={"clips": notes}))

    def note_recording(self, note: ClipNote) -> None:
        file = self.notes_file()
        file.discard("recording")
        file.write(file.state.model_copy(update={"recording": note}))

    def keep(self, temporary: Path, name: str, note: ClipNote | None) -> None:
        """Makes a finished temporary file the clip of that name, in one step."""
        temporary.replace(self.path(name))
        sync_folder(self.clips)
        self.note(name, note)

    def recover(self) -> Iterator[str]:
        """Keeps the recordings that a power cut ended, beside any earlier clip, and names them."""
        for name in self.names(UPLOADING):
            self.path(name, UPLOADING).unlink()
        for name in self.names(RECORDING):
            temporary = self.path(name, RECORDING)
            if not is_playable(temporary):
                temporary.unlink()
                continue
            others = (f"{name[:48].rstrip()}-{number}" for number in count(2))
            free, noted = name, self.unread_notes()
            while self.path(free).exists() or free in noted:
                free = next(others)
            self.keep(temporary, free, self.notes_file().state.recording)
            yield free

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


def unread_names(file: StateFile[State], collection: str) -> list[str]:
    """The names in a collection under which anything is unread."""
    keys = (each.key for each in file.unread if len(each.key) > 1)
    return [str(as_name(key[1])) for key in keys if key[0] == collection]


def is_playable(temporary: Path) -> bool:
    """Whether any of a recording's frames have reached the disk."""
    try:
        with temporary.open("rb") as file:
            return bool(read_header(file))
    except FseqError:
        return False
