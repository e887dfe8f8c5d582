"""The effect `off`."""

from effects.effect import effect
from effects.grid import Grid, Picture
from effects.inputs import Inputs


@effect(
    0,
    "A plain colour.",
    other_names="solid solidcolor static steady none no false noeffect",
    is_still=True,
)
def off(grid: Grid, look: Inputs) -> Picture:
    return look.color
