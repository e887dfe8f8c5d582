"""The effect `off`."""

from effects.effect import effect
from effects.grid import Field, Grid, Picture


@effect(0, "A plain colour.", other_names="solid solidcolor static steady none no false noeffect")
def off(grid: Grid, color: Picture, t: Field) -> Picture:
    return color
