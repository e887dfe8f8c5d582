"""The table of commands: everything that a client can ask of the show.

A class that is listed in `Command` has a route and a WebSocket verb. With a `control`, it also has
an OSC address, an MQTT topic, an entity in Home Assistant and a `set` for bindings. The desk
carries it out.
"""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, ClassVar, Literal, get_args

from pydantic import BeforeValidator, Field, model_validator

from hardware.values.settings import AnyCase, AnySeconds, Fraction, Seconds, Settings
from mappings.maxima import MAX_PIXELS
from mappings.model.looks import LookChange, OverlayChange
from mappings.model.names import AskedName
from mappings.model.properties import SWITCHING_ON
from mappings.model.timecode import position_in_seconds
from mappings.model.timing import FlashSeconds, Timed
from mappings.model.values import COLORS, LEVEL, SECONDS, SWITCH, Color, Value

PatternName = Literal["identify", "walk", "color-order", "ends", "marks", "off"]


@dataclass(frozen=True)
class ShowControl:
    """How OSC, MQTT and bindings offer a command that takes one value, or none."""

    field: str | None = None
    """The field that a message's value sets. Without one, the control is a button."""
    state: str | None = None
    """The desk's attribute that holds the present value."""
    icon: str | None = None
    """That of its entity in Home Assistant. Without one, it has no entity."""
    needs_clips: bool = False
    """Whether it is offered only where there is something to play."""


class BaseCommand(Settings):
    """What every command says of itself. Its docstring's first line is its summary."""

    verb: ClassVar[str]
    control: ClassVar[ShowControl | None] = None

    @classmethod
    def summary(cls) -> str:
        return (cls.__doc__ or "").partition("\n")[0].rstrip(".")

    @classmethod
    @cache
    def values(cls) -> dict[str, Value]:
        """The fields that take a client's value, and what each takes."""
        return {
            name: each
            for name, field in cls.model_fields.items()
            for each in field.metadata
            if isinstance(each, Value)
        }


class LookCommand(LookChange, BaseCommand):
    """A look's properties for one target."""

    segment: str
    """A segment or a zone."""
    fade: Annotated[Seconds, SECONDS] = 0
    """How long the change takes."""
    flash: FlashSeconds = 0
    """Blink for this long, then go back to what was there."""

    def zone_of(self, member: str) -> str | None:
        """The zone through which it reaches a segment, if any."""
        return None if member == self.segment else self.segment


class SetLook(LookCommand):
    """Change the look of a segment or a zone."""

    verb = "look"

    @property
    def sets_light(self) -> bool:
        return not self.named.keys().isdisjoint(("on", *SWITCHING_ON))


class AdjustLook(SetLook):
    """A change that leaves the switch alone, where a colour or an effect would turn it on."""


class ShowOverlay(LookCommand, OverlayChange):
    """Lay a second look over a segment or a zone.

    What is under it goes on unchanged. It stays `for` a time, or until `on` is false.
    """

    verb = "overlay"


class SetPixels(BaseCommand):
    """Paint single pixels of a segment or a zone.

    They stay until the next colour or effect.
    """

    verb = "pixels"

    segment: str
    """A segment or a zone."""
    offset: int = Field(0, ge=0)
    """The first pixel, counted from 0."""
    colors: Annotated[tuple[Color, ...], COLORS] = Field(min_length=1)
    """One for each pixel."""
    count: int | None = Field(None, ge=1)
    """Repeat the colours over this many pixels."""

    @property
    def end(self) -> int:
        return self.offset + (self.count or len(self.colors))


class RecallScene(Timed, BaseCommand):
    """Recall a scene."""

    verb = "scene"

    scene: AskedName
    """The scene's name."""
    fade: Annotated[Seconds | None, SECONDS] = None
    """By default, the scene's own."""


class Play(BaseCommand):
    """Play a clip or a playlist.

    It takes the place of whatever its player has.
    """

    verb = "play"

    name: AskedName
    """That of the clip or the playlist."""
    fade: Annotated[Seconds | None, SECONDS] = None
    """By default, the clip's own."""
    began_at: float | None = Field(None, ge=0, lt=1e11)
    """In seconds since 1970. It plays as if it had begun then, in step with other gateways."""


class PlayerCommand(BaseCommand):
    """A command for one player, or for all."""

    player: AskedName | None = None
    """By default, every player."""


class Stop(PlayerCommand):
    """End the clips and playlists that are playing."""

    verb = "stop"
    control = ShowControl(needs_clips=True)

    fade: Annotated[Seconds | None, SECONDS] = None
    """By default, the clip's own."""


class Pause(PlayerCommand):
    """Hold the clips and playlists that are playing.

    Their pictures stay.
    """

    verb = "pause"
    control = ShowControl(icon="mdi:pause", needs_clips=True)


class Resume(PlayerCommand):
    """Go on from a pause."""

    verb = "resume"
    control = ShowControl(icon="mdi:play", needs_clips=True)


class Seek(PlayerCommand):
    """Move a clip or a playlist to a position.

    If it is paused, it stays paused.
    """

    verb = "seek"
    control = ShowControl("position", icon="mdi:timeline-clock", needs_clips=True)

    player: AskedName | None = None
    """By default the main player or, if that is idle, the one that was started last."""
    position: Annotated[Seconds, BeforeValidator(position_in_seconds), SECONDS]
    """Like 90 or `1:30`, into the clip or a playlist's step. It may reach into later steps."""
    step: int | None = Field(None, ge=1)
    """A playlist's step, counted from 1. By default, the present one."""


class SetMaster(BaseCommand):
    """Set the grand master."""

    verb = "master"
    # No light in Home Assistant, because "all lights off" must not take a console's output along.
    control = ShowControl("level", state="master", icon="mdi:brightness-percent")

    level: Annotated[Fraction, LEVEL]
    """From 0 to 1, or in per cent."""
    fade: Annotated[Seconds, SECONDS] = 0
    """How long the change takes."""


class SetBlackout(BaseCommand):
    """Switch the blackout."""

    verb = "blackout"
    control = ShowControl("on", state="blackout", icon="mdi:lightbulb-group-off")

    on: Annotated[bool, SWITCH]
    """True puts all light out."""
    fade: Annotated[Seconds, SECONDS] = 0
    """How long the change takes."""


class Mark(Settings):
    """A run of pixels that the `marks` pattern lights."""

    first: int = Field(ge=1, le=MAX_PIXELS)
    """Its first pixel, counted from 1."""
    last: int = Field(ge=1, le=MAX_PIXELS)
    """Its last pixel. Those past the target's end are left out."""
    leds: str = Field(pattern="^[RGBWCA]{1,6}$")
    """Which of each pixel's LEDs are lit, in the letters of a colour order."""


class ShowPattern(BaseCommand):
    """Show a test pattern.

    It covers a segment or a whole strip, for a while.
    """

    verb = "pattern"

    pattern: Annotated[PatternName, AnyCase]
    """`off` ends the one that is showing."""
    segment: str | None = None
    """A segment or a zone."""
    strip: str | None = None
    """In place of `segment`."""
    pixel: int | None = Field(None, ge=1)
    """For `identify`: blink only this pixel, counted from 1."""
    marks: tuple[Mark, ...] = Field((), max_length=64)
    """For `marks`: the runs to light, each with `first`, `last` and `leds`. The rest is dark."""
    seconds: Annotated[AnySeconds, Field(gt=0, le=3600)] | None = None
    """By default, as long as the pattern needs."""

    @model_validator(mode="after")
    def _one_target(self) -> "ShowPattern":
        if (self.segment is None) == (self.strip is None):
            raise ValueError("A pattern has one target. Name either a segment or a strip.")
        return self


Command = (
    SetLook
    | ShowOverlay
    | SetPixels
    | RecallScene
    | Play
    | Stop
    | Pause
    | Resume
    | Seek
    | SetMaster
    | SetBlackout
    | ShowPattern
)
SetsClock = Pause | Resume | Seek
ShowWide = RecallScene | Play | Stop | SetMaster | SetBlackout | SetsClock
"""The commands that concern every node."""
Passing = ShowOverlay | ShowPattern
"""The commands that only cover the show, and leave it as it is."""

COMMANDS: dict[str, type[Command]] = {each.verb: each for each in get_args(Command)}
SHOW_CONTROLS = {verb: each.control for verb, each in COMMANDS.items() if each.control}
SHOW_VALUES = {
    verb: COMMANDS[verb].values()[each.field] for verb, each in SHOW_CONTROLS.items() if each.field
}
"""What each of the controls takes, but for the buttons."""
PLAYER_VERBS = tuple(verb for verb, each in COMMANDS.items() if issubclass(each, PlayerCommand))


def offered_controls(*, has_clips: bool) -> dict[str, ShowControl]:
    return {verb: c for verb, c in SHOW_CONTROLS.items() if has_clips or not c.needs_clips}
