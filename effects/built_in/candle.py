"""The effect `candle`."""

from effects.effect import effect
from effects.functions import noise, tinted
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(11, "Flickers gently.", other_names="candlelight candleflicker flicker")
def candle(grid: Grid, look: Inputs) -> Picture:
    place = grid.column / 12 + grid.row * 7
    slow, quick = (
        noise(place, grid.each(look.t * 2 % 256)),
        noise(place + 99, grid.each(look.t * 11 % 256)),
    )
    return tinted(grid.spread(look.color), 0.5 + 0.35 * slow + 0.15 * quick)
