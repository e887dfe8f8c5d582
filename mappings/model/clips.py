"""The settings of clips, which are sequences in files, and of playlists of clips and scenes."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from hardware.problems import is_text
from hardware.values.settings import AnyCase, OneOrMore, Seconds, Settings
from mappings.maxima import MAX_PIXELS
from mappings.model.names import Name
from mappings.model.timecode import Timecode

MAIN_PLAYER = "main"
MAX_PLAYLIST_STEPS = 1024
_LAST_CHANNEL = 1 << 24
"""The most that FSEQ allows: a range gives its start in three bytes."""


def _check_file(file: Path) -> Path:
    if not file.name or not is_text(str(file)):
        raise ValueError("is no file's name. Write it like winter.fseq.")
    return file


def _as_one_table(given: Any) -> Any:
    """First channels may be written with a dash before each."""
    if isinstance(given, list) and given and all(isinstance(each, dict) for each in given):
        return {name: first for each in given for name, first in each.items()}
    return given


ClipTargets = Annotated[tuple[Name, ...], Field(min_length=1), OneOrMore]
Channel = Annotated[int, Field(ge=1, le=_LAST_CHANNEL)]
FirstChannels = Annotated[dict[Name, Channel], Field(min_length=1)]
ClipSegments = Annotated[
    Annotated[ClipTargets, Tag("list")] | Annotated[FirstChannels, Tag("table")],
    Discriminator(lambda given: "table" if isinstance(given, dict) else "list"),
    BeforeValidator(_as_one_table),
]
"""Segments or zones that lie end to end, or each with its first channel."""
ClipOrder = Annotated[Literal["layout", "wire"], AnyCase]


class Clip(Settings):
    """A sequence in an FSEQ file. The file's name alone is short for a clip with no other keys."""

    file: Annotated[Path, AfterValidator(_check_file)]
    """The FSEQ file, relative to the mapping's folder."""
    loop: bool = False
    """Repeat the clip until it is stopped. Otherwise it plays once."""
    segments: ClipSegments | None = None
    """The segments or zones that it plays on, in the order of the file's channels, or each with
    its first channel, like `{tree: 1, deck: 8312}`. By default, every segment."""
    channel: Channel = 1
    """The file's channel at which the first segment begins."""
    fade: Seconds = 0
    """How long the clip takes to fade in, and to fade out."""
    order: ClipOrder = "layout"
    """With `wire`, a segment's channels follow its LEDs along the wire, as xLights renders them.
    With `layout`, they are as a sender sees the segment."""
    player: Name = MAIN_PLAYER
    """The player that it plays on, unless a playlist plays it. Each plays one thing at a time."""
    timecode: Timecode | None = None
    """The timecode of its first frame. It plays while the timecode is inside it."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_file_alone(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _one_way_to_give_channels(self) -> "Clip":
        if self.channel != 1 and isinstance(self.segments, dict):
            raise ValueError("has a first channel for each segment already. Remove channel.")
        return self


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
    shuffle: bool = False
    """Play the steps in another order each round. Gateways that start together have the same."""
    player: Name = MAIN_PLAYER
    """The player that it plays on. Each plays one thing at a time."""

    @property
    def scenes(self) -> list[str]:
        """Those that its steps recall, each once."""
        return list(dict.fromkeys(step.scene for step in self.steps if step.scene))


Clips = Annotated[dict[Name, Clip], Field(max_length=1024)]
Playlists = Annotated[dict[Name, Playlist], Field(max_length=1024)]
