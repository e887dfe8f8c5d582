"""What an effect says of itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from effects.grid import Grid, Picture
from effects.inputs import Inputs

Paint = Callable[[Grid, Inputs], Picture]
"""From a grid and its segments' looks to a row for each pixel.

If all of a segment's pixels have one colour, it may return a row for each segment.
"""

FURTHER_COLOURS = {"color2": "The second colour.", "color3": "The third, unless it is black."}
"""The `uses` of an effect whose palette `auto` is the look's colours."""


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
    """Whether it takes no notice of the look's colour, while the palette is `auto`."""
    uses: Mapping[str, str] = field(default_factory=dict)
    """The look's properties that it reads, apart from `color`, each with what it means here."""
    has_beginning: bool = False
    """Whether its start matters. It then starts over whenever it is chosen or switched on."""
    is_still: bool = False
    """Whether time makes no difference, so that it is painted only when its look changes."""
    family: str = "own"
    """The folder of `built_in` that it is in. A mapping's effects are in none."""


def effect(
    level: int,
    description: str,
    *,
    other_names: str = "",
    has_own_colours: bool = False,
    has_beginning: bool = False,
    is_still: bool = False,
    **uses: str,
) -> Callable[[Paint], Effect]:
    """Makes an effect of a function, under the function's name.

    Each further keyword is a property that it reads, with what that means to it.
    """
    return lambda paint: Effect(
        paint.__name__,
        level,
        description,
        paint,
        tuple(other_names.split()),
        has_own_colours,
        uses if is_still else {"speed": "How fast it moves."} | uses,
        has_beginning,
        is_still,
    )
