"""Clips, which are sequences in files, and the playlists that line them up with scenes."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from hardware.problems import is_text
from hardware.values.settings import OneOrMore, Seconds, Settings
from mappings.maxima import MAX_PIXELS
from mappings.model.names import Name

MAX_PLAYLIST_STEPS = 1024
_LAST_CHANNEL = 1 << 24
"""An FSEQ range gives its start in three bytes."""


def _check_file(file: Path) -> Path:
    if not file.name or not is_text(str(file)):
        raise ValueError("is no file's name. Write it like winter.fseq.")
    return file


ClipTargets = Annotated[tuple[Name, ...], Field(min_length=1), OneOrMore]


class Clip(Settings):
    file: Annotated[Path, AfterValidator(_check_file)]
    """An FSEQ file, counted from the mapping's folder."""
    loop: bool = False
    segments: ClipTargets | None = None
    """Segments or zones, in the order of the file's channels. By default, every segment."""
    channel: int = Field(1, ge=1, le=_LAST_CHANNEL)
    """The file's channel at which the first segment begins."""
    fade: Seconds = 0
    """In and out."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_file_alone(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class Track(Settings):
    """A segment as it was when it was recorded."""

    pixels: int = Field(ge=1, le=MAX_PIXELS)
    mode: Literal["rgb", "rgbw", "rgbcw", "w", "cw", "rgb16"]


class StoredClip(Clip):
    """One from the state folder, which has no entry in the mapping."""

    tracks: dict[str, Track] = {}
    """A recording's, in the order of its channels."""


class PlaylistStep(Settings):
    model_config = ConfigDict(populate_by_name=True)

    play: Name | None = None
    """A clip."""
    scene: Name | None = None
    duration: Annotated[Seconds, Field(gt=0)] | None = Field(None, alias="for")
    """How long the step lasts. By default, a clip runs through once."""
    fade: Seconds | None = None
    """Into this step. By default, the clip's or the scene's own."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_clip_alone(cls, data: Any) -> Any:
        return {"play": data} if isinstance(data, str) else data


def _check_steps(steps: tuple[PlaylistStep, ...]) -> tuple[PlaylistStep, ...]:
    """In place of `min_length`, which would also object where the only step is faulty."""
    if not steps:
        raise ValueError("is empty. Give at least 1 step.")
    return steps


class Playlist(Settings):
    steps: Annotated[
        tuple[PlaylistStep, ...],
        Field(max_length=MAX_PLAYLIST_STEPS),
        AfterValidator(_check_steps),
        OneOrMore,
    ]
    loop: bool = False


Clips = Annotated[dict[Name, Clip], Field(max_length=1024)]
Playlists = Annotated[dict[Name, Playlist], Field(max_length=1024)]
