"""What each mode's channels mean, in words that belong to no format."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from effects import ON_A_FADER
from effects.catalogue import Catalogue
from effects.effect import Effect
from effects.grid import DIRECTIONS
from effects.palette import Palette

Colour = Literal["red", "green", "blue", "white", "cool_white", "warm_white"]
Role = Literal[Colour, "dimmer", "strobe", "effect", "speed", "choice", "level", "option", "amount"]
"""A choice is whatever consoles have no word for. Its name and its bands explain it.

A level is the same, but fades where a choice snaps. An option and an amount are an effect's
choice and level.
"""


@dataclass(frozen=True)
class Band:
    """A range of levels with one meaning. Both ends belong to it."""

    first: int
    last: int
    label: str
    hz: tuple[float, float] | None = None
    """How fast a strobe flashes at each end."""


@dataclass(frozen=True)
class Channel:
    """One function of a fixture, in one slot or two."""

    name: str
    role: Role
    slots: int = 1
    """With 2, the second is the fine one."""
    bands: tuple[Band, ...] = ()
    """Ascending, from 0 to 255 without a gap."""
    default: int = 0
    """Of the coarse slot."""


@dataclass(frozen=True)
class Chart:
    """The channels of one mode."""

    name: str
    header: tuple[Channel, ...] = ()
    """The channels of the whole fixture, which come first."""
    pixel: tuple[Channel, ...] = ()

    @property
    def header_slots(self) -> int:
        return sum(channel.slots for channel in self.header)

    @property
    def pixel_slots(self) -> int:
        return sum(channel.slots for channel in self.pixel)


def _colours(*roles: Colour, slots: int = 1, default: int = 0) -> tuple[Channel, ...]:
    return tuple(
        Channel(role.replace("_", " ").capitalize(), role, slots, default=default) for role in roles
    )


_RGB: tuple[Colour, ...] = ("red", "green", "blue")
_DIMMER = Channel("Dimmer", "dimmer")
_FULL = 255
"""Behind a dimmer the colours rest at full, so that raising the dimmer gives light."""

_STROBE = Band(0, 9, "Open"), Band(10, 255, "Strobe", hz=(1, 20))
_EFFECTS = (
    *(Band(10 * at, 10 * at + 9, name.capitalize()) for at, name in enumerate(ON_A_FADER)),
    Band(10 * len(ON_A_FADER), 255, "Reserved"),
)
_SPEEDS = Band(0, 127, "Slower"), Band(128, 128, "Normal"), Band(129, 255, "Faster")

DIRECTION_BAND = 256 // len(DIRECTIONS)
HALF = 128
"""The first level of a fader's upper half, and the one that gives a look's default."""


def effect_chart(catalogue: Catalogue) -> Chart:
    """The chart of the `effect` mode, with these effects and palettes."""
    further = (
        Channel(f"{colour.capitalize()} {number}", "amount") for number in (2, 3) for colour in _RGB
    )
    directions = tuple(
        Band(at * DIRECTION_BAND, (at + 1) * DIRECTION_BAND - 1, name)
        for at, name in enumerate(DIRECTIONS)
    )
    speeds = Band(0, 0, "Still"), Band(1, HALF - 1, "Slower"), *_SPEEDS[1:]
    restart = Band(0, HALF - 1, "Ready"), Band(HALF, 255, "Restart on entering")
    mix = Band(0, 0, "Live pixels if any"), Band(1, 254, "Mix"), Band(255, 255, "Effect")
    return Chart(
        "effect",
        (
            Channel("Dimmer", "dimmer", slots=2),
            Channel("Strobe", "strobe", bands=_STROBE),
            *_colours(*_RGB, default=_FULL),
            *_colours("white"),
            *further,
            Channel("Effect", "effect", bands=_by_level(catalogue.effect_at)),
            Channel("Palette", "option", bands=_by_level(catalogue.palette_at)),
            Channel("Speed", "speed", bands=speeds, default=HALF),
            Channel("Size", "amount", default=HALF),
            Channel("Intensity", "amount", default=HALF),
            Channel("Direction", "option", bands=directions),
            Channel("Value", "amount", default=_FULL),
            Channel("Restart", "option", bands=restart),
            Channel("Mix", "amount", bands=mix),
        ),
    )


def _by_level(chosen_by: Callable[[int], Effect | Palette]) -> tuple[Band, ...]:
    """A band for each name, and one for each run of unused levels."""
    labels = (
        each.name if (each := chosen_by(level)).level == level else "Unused" for level in range(256)
    )
    bands: list[Band] = []
    for label, run in groupby(labels):
        first = bands[-1].last + 1 if bands else 0
        bands.append(Band(first, first + len(list(run)) - 1, label))
    return tuple(bands)


CHARTS = {
    chart.name: chart
    for chart in (
        Chart("rgb", pixel=_colours(*_RGB)),
        Chart("rgbw", pixel=_colours(*_RGB, "white")),
        Chart("rgbcw", pixel=_colours(*_RGB, "cool_white", "warm_white")),
        Chart("w", pixel=_colours("white")),
        Chart("cw", pixel=_colours("cool_white", "warm_white")),
        Chart("rgb16", pixel=_colours(*_RGB, slots=2)),
        Chart("drgb", (_DIMMER,), _colours(*_RGB, default=_FULL)),
        Chart("drgbw", (_DIMMER,), _colours(*_RGB, default=_FULL) + _colours("white")),
        Chart("solid", _colours(*_RGB)),
        Chart(
            "fixture",
            (
                Channel("Dimmer", "dimmer", slots=2),
                *_colours(*_RGB, default=_FULL),
                Channel("Strobe", "strobe", bands=_STROBE),
                Channel("Effect", "effect", bands=_EFFECTS),
                Channel("Effect speed", "speed", bands=_SPEEDS, default=128),
            ),
        ),
        effect_chart(Catalogue()),
    )
}
"""By mode, with the built-in effects and palettes alone."""


def charts_with(catalogue: Catalogue) -> dict[str, Chart]:
    """By mode, with a mapping's own effects and palettes too."""
    return CHARTS | {"effect": effect_chart(catalogue)}
