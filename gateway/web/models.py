"""The API's bodies, apart from commands. A field that has been released stays for ever."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import ConfigDict, Field, create_model

from gateway.output.status import StripStatus
from gateway.show.owner import OwnerKind
from gateway.show.recording.recorder import Recording
from gateway.show.repatch.listing import ChangeEntry
from gateway.show.timecode.status import TimecodeStatus
from hardware.values.described import Described, FieldDocstrings
from hardware.values.settings import Settings
from mappings.addresses import Protocol
from mappings.model.commands import PatternName
from mappings.model.looks import Blend, Over
from mappings.model.properties import PROPERTIES, Properties


class Answer(Described):
    """The base of what the API sends."""

    model_config = ConfigDict(frozen=True)


class Failure(Answer):
    """Why a request was refused."""

    error: str
    """The cause and the cure. A reload gives one line for each mistake."""


def _as_reported(name: str) -> Any:
    """A property's field, in the one form that the status gives it."""
    row = PROPERTIES[name]
    forms = {"color": tuple[float, float, float, float], "kelvin": float | None}
    field = Properties.model_fields[name]
    form = field.rebuild_annotation() if row.value.choices else field.annotation
    form = forms.get(row.value.kind, form)
    return form, Field(description=row.description)


if TYPE_CHECKING:
    LookStatus = Properties
else:
    LookStatus = create_model(
        "LookStatus",
        __base__=Answer,
        __doc__="""A look, as its LEDs show it.

Without white LEDs, white is mixed into the colour. With only whites, it always has a `kelvin`.""",
        **{name: _as_reported(name) for name in PROPERTIES},
    )


class OverlayStatus(Answer):
    """A second look, which lies over a segment's own."""

    look: LookStatus
    blend: Blend
    opacity: float
    over: Over
    remaining_s: float | None
    """Null if it stays until it is ended."""


class SegmentStatus(Answer):
    """A segment's owner and look."""

    owner: OwnerKind
    why: str
    """For people to read: the wording may change."""
    look: LookStatus
    returns_in_s: float | None = None
    """After a command with `for`, how long until the earlier look comes back."""
    overlay: OverlayStatus | None = None


class ZoneStatus(SegmentStatus):
    """The look of its first member that gives light, and the owner of its first live one."""

    segments: list[str]
    """Its members on this node, in order."""


class SourceStatus(Answer):
    """A sender of live data."""

    protocol: Protocol
    name: str
    """Only sACN sources have one; otherwise it is empty."""
    address: str
    priority: int
    universes: list[int]
    """DDP has none, and gives 0."""
    rate: float
    """Packets a second, over all of its universes."""


class PatternStatus(Answer):
    """A test pattern that is showing."""

    pattern: PatternName
    segment: str | None
    """Or a zone."""
    strip: str | None
    pixel: int | None
    """The pixel that blinks, or that a walk has reached, counted from 1."""
    remaining_s: float


class PlayingStatus(Answer):
    """The clip or the playlist that is playing."""

    name: str
    kind: Literal["clip", "playlist"]
    loop: bool
    began_at: float
    """In seconds since 1970."""
    step: int | None
    """A playlist's present step, counted from 1."""
    clip: str | None
    scene: str | None
    """That of a playlist's step, which then has no `clip`."""
    seconds: float | None
    """How long the step lasts, or a lone clip's one pass. Null if that is unknown or endless."""
    position_s: float
    """How far into `seconds` it is."""
    player: str
    paused: bool
    """Whether its position stands still, as it also does when its timecode has stopped."""
    timecode: bool
    """Whether it follows timecode, and so cannot be paused or moved."""


class InputStatus(Answer):
    """What one input has received and dropped."""

    received: int
    dropped: dict[str, int]
    """By reason."""
    notices: list[str]
    """What was dropped or looked wrong in the last minute, and why. For people to read."""


class GpioStatus(Answer):
    """The line of a button or a sensor."""

    gpio: int
    chip: str | None
    active: bool | None
    """Whether it is pressed. Null if it cannot be read, or with `--simulate`."""
    presses: int
    """How often it has become active since the line was opened."""
    fault: str | None


class Status(Answer):
    """The state of the whole gateway."""

    name: str
    node: str | None
    version: str
    uptime_s: float
    master: float
    blackout: bool
    scenes: list[str]
    scene: str | None
    """The one last recalled, until something that it sets is changed."""
    clips: list[str]
    playlists: list[str]
    playing: PlayingStatus | None
    """What the main player has."""
    players: dict[str, PlayingStatus]
    """Each player that has something, from the earliest start to the latest."""
    timecode: TimecodeStatus | None
    """Null if the mapping uses none."""
    recording: Recording
    segments: dict[str, SegmentStatus]
    zones: dict[str, ZoneStatus]
    mixed: dict[str, list[str]]
    """For each zone whose members differ, in which of a look's properties, or in their `owner`."""
    strips: dict[str, Annotated[StripStatus, FieldDocstrings(StripStatus)]]
    sources: list[SourceStatus]
    unpatched: list[SourceStatus]
    """The senders of universes that arrive though no segment uses them."""
    patterns: list[PatternStatus]
    inputs: dict[str, InputStatus]
    listening: list[str]
    """The inputs that are switched on. The others hear nothing, and so count nothing."""
    gpio: list[GpioStatus]
    changes: list[ChangeEntry]
    """What consoles have changed by RDM or ArtAddress."""
    faults: dict[str, str]
    """What is wrong now: by a service's name, `state` for saving, and `reload` for the last one."""
    warnings: list[str]
    """What looks doubtful in the mapping."""


class ChangeList(Answer):
    """What consoles have changed by RDM or ArtAddress."""

    changes: list[ChangeEntry]


class Undo(Settings):
    """Which of the consoles' changes to undo."""

    id: str | None = None
    """One change, as the list names it."""
    all: bool = False


class Slots(Answer):
    """The levels of one universe."""

    live: bool
    """If not, the levels are the last that arrived."""
    levels: list[Annotated[int, Field(ge=0, le=255)]]
    """All 512, after merging."""
