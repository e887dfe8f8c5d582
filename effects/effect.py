"""What an effect says of itself."""

from collections.abc import Callable
from dataclasses import dataclass

from effects.grid import Field, Grid, Picture

Paint = Callable[[Grid, Picture, Field], Picture]
"""From a grid, and each segment's colour and time in seconds, to a row for each pixel.

If all of a segment's pixels have one colour, it may return a row for each segment.
"""


@dataclass
class Effect:
    """A named way to paint a look."""

    name: str
    level: int
    """The number by which a console chooses it. It is the effect's own for ever."""
    description: str
    paint: Paint
    other_names: tuple[str, ...] = ()
    """What WLED, FastLED, ESPHome and xLights call the nearest effect."""
    has_own_colours: bool = False
    """Whether it takes no notice of the look's colour."""


def effect(
    level: int, description: str, *, other_names: str = "", has_own_colours: bool = False
) -> Callable[[Paint], Effect]:
    """Makes an effect of a function, under the function's name."""
    return lambda paint: Effect(
        paint.__name__, level, description, paint, tuple(other_names.split()), has_own_colours
    )
