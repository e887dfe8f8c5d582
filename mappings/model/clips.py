"""The settings of clips, which are sequences in files, and of playlists of clips and scenes."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from hardware.problems import is_text
from hardware.values.settings import OneOrMore, Seconds, Settings
from mappings.maxima import MAX_PIXELS
from mappings.model.names import Name

MAX_PLAYLIST_STEPS = 1024
_LAST_CHANNEL = 1 << 24
"""The most that FSEQ allows: a range gives its start in three bytes."""


def _check_file(file: Path) -> Path:
    if not file.name or not is_text(str(file)):
        raise ValueError("is no file's name. Write it like winter.fseq.")
    return file


ClipTargets = Annotated[tuple[Name, ...], Field(min_length=1), OneOrMore]


class Clip(Settings):
    """A sequence in an FSEQ file. The file's name alone is short for a clip with no other keys."""

    file: Annotated[Path, AfterValidator(_check_file)]
    """The FSEQ file, relative to the mapping's folder."""
    loop: bool = False
    """Repeat the clip until it is stopped. Otherwise it plays once."""
    segments: ClipTargets | None = None
    """The segments or zones that it plays on, in the order of the file's channels. By default,
    every segment."""
    channel: int = Field(1, ge=1, le=_LAST_CHANNEL)
    """The file's channel at which the first segment begins."""
    fade: Seconds = 0
    """How long the clip takes to fade in, and to fade out."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_file_alone(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class Track(Settings):
    """A segment's size and mode at the time when it was recorded."""

    pixels: int = Field(ge=1, le=MAX_PIXELS)
    mode: Literal["rgb", "rgbw", "rgbcw", "w", "cw", "rgb16"]


class StoredClip(Clip):
    """A recorded or uploaded clip in the state folder, which needs no entry in the mapping."""

    tracks: dict[str, Track] = {}
    """The segments that a recording holds, in the order of its channels."""


class PlaylistStep(Settings):
    """One step of a playlist: a clip or a scene. A name alone is short for `play`."""

    model_config = ConfigDict(populate_by_name=True)

    play: Name | None = None
    """The clip to play."""
    scene: Name | None = None
    """The scene to recall, in place of a clip. Its looks stay after the step."""
    duration: Annotated[Seconds, Field(gt=0)] | None = Field(None, alias="for")
    """How long the step lasts. By default, a clip runs through once. A scene needs it, unless it
    ends a playlist that does not loop."""
    fade: Seconds | None = None
    """How long the fade into this step takes. By default, the clip's or the scene's own."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_clip_alone(cls, data: Any) -> Any:
        return {"play": data} if isinstance(data, str) else data


def _check_steps(steps: tuple[PlaylistStep, ...]) -> tuple[PlaylistStep, ...]:
    """Refuses an empty list. `min_length` would also object where the only step is faulty."""
    if not steps:
        raise ValueError("is empty. Give at least 1 step.")
    return steps


class Playlist(Settings):
    """Clips and scenes that play one after another."""

    steps: Annotated[
        tuple[PlaylistStep, ...],
        Field(max_length=MAX_PLAYLIST_STEPS),
        AfterValidator(_check_steps),
        OneOrMore,
    ]
    """The clips and scenes, in order."""
    loop: bool = False
    """Start again after the last step. Otherwise the playlist runs once."""


Clips = Annotated[dict[Name, Clip], Field(max_length=1024)]
Playlists = Annotated[dict[Name, Playlist], Field(max_length=1024)]
