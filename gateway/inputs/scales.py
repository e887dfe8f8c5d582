"""Reads a sender's values on a binding's scale, and puts the show's values back on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from gateway.show.commands import CommandError
from mappings.errors import suggest

Values = Sequence[object]
UNIT = (0.0, 1.0)


@dataclass(frozen=True)
class Scale:
    range: tuple[float, float] | None = None
    """The sender's lowest and highest value. Without it, values are on the property's own scale."""

    def number(self, value: object, own: tuple[float, float] = UNIT) -> float:
        """The value on the property's `own` scale."""
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise CommandError("it takes a number")
        if not -1e300 < value < 1e300:
            raise CommandError("it takes a finite number")
        low, high = own
        if self.range:
            share = (value - self.range[0]) / (self.range[1] - self.range[0])
            return low + min(max(share, 0.0), 1.0) * (high - low)
        if not low <= value <= high:
            raise CommandError(f"it takes a number from {low:g} to {high:g}")
        return float(value)

    def switch(self, value: object) -> bool:
        if isinstance(value, bool):
            return value != self._is_reversed
        if not isinstance(value, int | float):
            raise CommandError("it takes 0 or 1, or true or false")
        return self.number(value) >= 0.5

    def is_press(self, values: Values) -> bool:
        """A button sends nothing or non-zero when pressed, and 0 when released."""
        if not values:
            return True
        value = only(values)
        if isinstance(value, bool):
            return self.switch(value)
        return self.number(value, UNIT if self.range else (-math.inf, math.inf)) != 0

    def choice(self, value: object, names: Sequence[str]) -> str:
        """By name or, given a range, by position."""
        if isinstance(value, str):
            if (name := value.strip().lower()) not in names:
                raise CommandError(f'"{name[:32]}" is unknown. {suggest(name[:32], names)}')
            return name
        if self.range is None:
            raise CommandError("it takes a name")
        return names[round(self.number(value) * (len(names) - 1))]

    def colors(self, values: Values) -> list[object]:
        """One for each text; from numbers, one RGBW colour, or one for every three."""
        if values and all(isinstance(value, str) for value in values):
            return list(values)
        if len(values) == 1 and isinstance(values[0], bytes):
            levels = [level / 255 for level in values[0]]
        else:
            levels = [self.number(value) for value in values]
        if len(levels) == 4:
            return [levels]
        if not levels or len(levels) % 3:
            raise CommandError('it takes three or four numbers, or "#rrggbb"')
        return [levels[at : at + 3] for at in range(0, len(levels), 3)]

    def back(self, value: float, own: tuple[float, float] = UNIT) -> float:
        """The inverse of `number`."""
        if self.range is None:
            return float(value)
        share = (value - own[0]) / (own[1] - own[0])
        return self.range[0] + share * (self.range[1] - self.range[0])

    @property
    def _is_reversed(self) -> bool:
        return self.range is not None and self.range[0] > self.range[1]


def only(values: Values) -> object:
    if len(values) != 1:
        raise CommandError(f"it takes one value, not {len(values)}")
    return values[0]
