"""The settings of stored clips, which their FSEQ files cannot hold."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, SerializerFunctionWrapHandler, model_serializer

from gateway.state.document import AllOrNothing
from gateway.state.model import StateModel, name_for_node
from hardware.values.settings import Seconds, Settings
from mappings.compiling.channels import Place
from mappings.maxima import MAX_PIXELS
from mappings.model.clips import MAIN_PLAYER, Channel, ClipOrder, ClipSegments, Track
from mappings.model.names import Name


class ClipSettings(Settings):
    """What a client can set of a stored clip. What is left out stays as it is."""

    loop: bool | None = None
    """Whether the clip loops when it is played. A new one does not."""
    fade: Seconds | None = None
    """How long it takes to fade in, and to fade out. For a new one, 0."""
    segments: ClipSegments | None = None
    """Segments or zones, in the order of the file's channels, or each with its first channel.
    Null is all, as for a new clip."""
    order: ClipOrder | None = None
    """With `wire`, channels follow the LEDs along the wire. A new clip has `layout`."""
    player: Name | None = None
    """The player that it plays on. A new clip has `main`."""

    @property
    def named(self) -> dict[str, Any]:
        """What is given, by the keys of a `ClipNote`."""
        keys = self.model_fields_set.intersection(ClipSettings.model_fields)
        given = {key: getattr(self, key) for key in keys}
        if isinstance(segments := given.get("segments"), dict):
            given |= {"segments": tuple(segments), "first_channels": segments}
        elif "segments" in given:
            given["first_channels"] = {}
        return {key: each for key, each in given.items() if each is not None or key == "segments"}


def _check_tracks(tracks: dict[str, Track]) -> dict[str, Track]:
    if sum(track.pixels for track in tracks.values()) > MAX_PIXELS:
        raise ValueError("has more pixels than a mapping can have.")
    return tracks


class ClipNote(Settings):
    """The settings of one stored clip."""

    segments: tuple[Name, ...] | None = None
    """Those that were chosen for it."""
    tracks: Annotated[dict[Name, Track], AllOrNothing, AfterValidator(_check_tracks)] = {}
    """The segments that it was recorded from, with their sizes and modes at the time."""
    loop: bool = False
    fade: Seconds = 0
    first_channels: Annotated[dict[Name, Channel], AllOrNothing] = {}
    """That of each of `segments`, unless they lie end to end."""
    order: ClipOrder = "layout"
    player: Name = MAIN_PLAYER

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        fields = dump(self)
        for key in ("fade", "first_channels", "order", "player"):
            if getattr(self, key) == ClipNote.model_fields[key].default:
                fields.pop(key, None)
        return fields

    @property
    def recorded_channels(self) -> int:
        return sum(Place(0, track.pixels, track.mode).end for track in self.tracks.values())

    def changed(self, settings: ClipSettings) -> "ClipNote":
        return self.model_copy(update=settings.named)


def clips_folder(root: Path, node: str | None) -> Path:
    return root / name_for_node("clips", node)


class ClipNotes(StateModel):
    """The content of `clips/notes.json`."""

    stem = "notes"
    holds = "the clips' notes"

    clips: dict[Name, ClipNote] = {}
    recording: ClipNote | None = None
    """Where earlier releases put the note of a recording that was under way."""

    @classmethod
    def path(cls, folder: Path, node: str | None) -> Path:
        return clips_folder(folder, node) / f"{cls.stem}.json"


class PendingNote(StateModel):
    """The content of the `.note` file beside a recording or an upload that is under way."""

    clips: dict[Name, ClipNote] = {}
    """The note, under the name that the clip is to have."""
