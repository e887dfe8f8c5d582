"""A palette: colours along a line from 0 to 1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from effects.grid import Field, Picture

Stop = tuple[float, tuple[float, ...]]
"""A place from 0 to 1, and its red, green, blue and white."""

STEPS = 1024
"""The rows of a palette's table."""


@dataclass(frozen=True)
class Palette:
    """Colours that blend from stop to stop. Two stops in one place make a hard edge."""

    name: str
    level: int
    """The number by which a console chooses it. It is the palette's own for ever."""
    description: str
    stops: tuple[Stop, ...] = ()
    """Ascending. `AUTO` and `COLORS` have none, since their colours come from elsewhere."""

    def at(self, places: Field) -> Picture:
        """The colours at places from 0 to 1."""
        return np.asarray(
            self._table.take((places * (STEPS - 1) + 0.5).astype(np.intp), 0, mode="clip")
        )

    @cached_property
    def is_cyclic(self) -> bool:
        """Whether its start may follow its end: they have one colour, or it has hard edges."""
        places = {place for place, _ in self.stops}
        return bool(places) and (
            self.stops[0][1] == self.stops[-1][1] or len(places) < len(self.stops)
        )

    @cached_property
    def _table(self) -> Picture:
        places, colours = zip(*self.stops, strict=True)
        columns = [
            np.interp(np.linspace(0, 1, STEPS), places, each) for each in np.array(colours).T
        ]
        return np.stack(columns, axis=1).astype(np.float32)


AUTO = Palette("auto", 0, "The effect's own colours, or the look's colour.")
COLORS = Palette("colors", 1, "The look's own two or three colours, blended.")
