"""The effect `candle`."""

from effects.effect import effect
from effects.functions import between, noise, scaled
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    11,
    "Flickers gently.",
    other_names="candlelight candleflicker flicker",
    palette="The colours, from dim to bright.",
    color2="The background.",
    size="How many pixels flicker together.",
    intensity="How deeply it flickers.",
)
def candle(grid: Grid, look: Inputs) -> Picture:
    place = grid.column / scaled(grid, look.size, 12, by=8) + grid.row * 7
    slow = noise(place, grid.each(look.t * 2 % 256))
    quick = noise(place + 99, grid.each(look.t * 11 % 256))
    flame = 0.7 * slow + 0.3 * quick
    level = 1 - (1 - flame) * between(grid, look.intensity, 0.15, 0.5, 1)
    return look.over_background(grid, look.colours(grid, flame), level)
