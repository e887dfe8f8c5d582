"""The effect `rainbow`."""

from effects.effect import effect
from effects.functions import hues, scaled
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    1,
    "The spectrum, travelling.",
    other_names="rainbowcycle",
    has_own_colours=True,
    palette="The colours.",
    size="How long the spectrum is. At a half, it fits once.",
    direction="Which way it travels.",
)
def rainbow(grid: Grid, look: Inputs) -> Picture:
    is_radial = grid.direction in ("outward", "inward")
    place = grid.across if is_radial else grid.across + grid.aside / (2 * grid.length)
    turns = place / scaled(grid, look.size, 1, by=8) - grid.each(look.t / 6 % 1)
    return look.cycle(grid, turns, hues)
