"""Everything that a client can ask of the show. OSC, MQTT and the API all speak in these."""

from collections.abc import Collection
from typing import Annotated, Literal

from pydantic import Field, ValidationError, model_validator

from hardware.values.settings import AnyCase, AnySeconds, Fraction, Seconds, Settings
from mappings.errors import suggest
from mappings.maxima import MAX_NAME_LENGTH
from mappings.model.looks import Color, LookChange
from mappings.reading.explain import explain

PatternName = Literal["identify", "walk", "color-order", "ends", "off"]

MAX_FLASH_S = 60


class CommandError(ValueError):
    """A command cannot be carried out, and nothing has changed."""


class SetLook(LookChange):
    segment: str
    fade: Seconds = 0
    flash: Annotated[AnySeconds, Field(le=MAX_FLASH_S)] = 0
    """Blink for this long, then go back to the look."""

    @property
    def sets_light(self) -> bool:
        asked = (self.on, self.color, self.kelvin, self.brightness, self.effect)
        return any(value is not None for value in asked)


class AdjustLook(SetLook):
    """Leaves the switch alone, where a colour, a level or an effect would turn it on."""


class SetPixels(Settings):
    """Paints a run of a look's pixels. They stay until the next colour or effect."""

    segment: str
    offset: int = Field(0, ge=0)
    colors: tuple[Color, ...] = Field(min_length=1)
    count: int | None = Field(None, ge=1)
    """Repeat the colours over this many pixels."""

    @property
    def end(self) -> int:
        return self.offset + (self.count or len(self.colors))


class RecallScene(Settings):
    scene: str
    fade: Seconds | None = None
    """By default, the scene's own."""


class Play(Settings):
    """Starts a clip or a playlist, in place of whatever is playing."""

    name: str
    fade: Seconds | None = None
    """By default, the clip's own."""
    began_at: float | None = Field(None, ge=0, lt=1e11)
    """In seconds since 1970. It plays as if it had begun then, in step with other gateways."""


class Stop(Settings):
    """Ends the clip or the playlist that is playing."""

    fade: Seconds | None = None
    """By default, the clip's own."""


class SetMaster(Settings):
    level: Fraction
    fade: Seconds = 0


class SetBlackout(Settings):
    on: bool
    fade: Seconds = 0


class ShowPattern(Settings):
    """Covers a segment or a whole strip with a test pattern, for a while."""

    pattern: Annotated[PatternName, AnyCase]
    segment: str | None = None
    strip: str | None = None
    pixel: int | None = Field(None, ge=1)
    """For `identify`: blink only this pixel, counted from 1."""
    seconds: Annotated[AnySeconds, Field(gt=0, le=3600)] | None = None
    """By default, as long as the pattern needs."""

    @model_validator(mode="after")
    def _one_target(self) -> "ShowPattern":
        if (self.segment is None) == (self.strip is None):
            raise ValueError("A pattern has one target. Name either a segment or a strip.")
        return self


Command = SetLook | SetPixels | RecallScene | Play | Stop | SetMaster | SetBlackout | ShowPattern
ShowWide = RecallScene | Play | Stop | SetMaster | SetBlackout
"""Those that concern every node."""


def unknown(kind: str, name: str, known: Collection[str], if_none: str = "") -> CommandError:
    """For a client, which cannot follow the cures that are meant for a mapping."""
    name = name[:MAX_NAME_LENGTH]
    cure = suggest(name, known) if known else if_none or f"This gateway has no {kind}s."
    return CommandError(f'there is no {kind} "{name}". {cure}')


def cause_of(error: ValidationError, model: type[Settings]) -> str:
    """Why a command could not be built, in one line."""
    problem = explain(error.errors()[0], model)
    return f"{problem.cause}. {problem.cure}".rstrip()
