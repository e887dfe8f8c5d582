"""A client's scale, on which its numbers are read and the show's are sent back.

Senders add labels and further arguments, write numbers as text, and overshoot by rounding. All of
that has a plain meaning. NaN, or a level far off its scale, has none.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from gateway.show.errors import CommandError
from hardware.values import settings
from hardware.values.settings import parse_fraction, parse_number

Values = Sequence[object]
"""What one message holds for one control: OSC's arguments, or a single value of JSON."""
UNIT = (0.0, 1.0)
BYTE = (0, 255)
SWITCH_WORDS = {word: is_on for word, is_on in settings.SWITCH_WORDS.items() if word.isalpha()}
"""A digit is a number, and goes by its scale."""

_OVERSHOOT = 0.02
"""How far past an end of its scale a number still means that end, as a share of the scale."""
_FULL = (100, 127, 255)
"""What a button sends on the scales of per cent, MIDI and DMX."""
_NUMERAL = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)")
_PER_CENT = ("%", "percent", "per cent")


class OddValueError(CommandError):
    """A value of the wrong sort, such as "unknown" for a level. A command may do without it.

    Any other `CommandError`, such as that for NaN, shows the sender to be broken.
    """


@dataclass(frozen=True)
class Scale:
    """The units in which a client counts."""

    range: tuple[float, float] | None = None
    """The sender's lowest and highest value. Without it, values are on the property's own scale."""
    full: float = 1
    """What stands for a full level, if there is no range."""
    mireds_up_to: float = 500
    """A colour temperature up to this is in mireds, since no lamp has so few kelvin."""

    def number(self, value: object, own: tuple[float, float] = UNIT) -> float:
        """The value on the property's `own` scale."""
        number, (low, high) = finite(value), own
        if self.range:
            share = (number - self.range[0]) / (self.range[1] - self.range[0])
            return low + nearest(share, UNIT) * (high - low)
        if abs(number - (within := nearest(number, own))) > _OVERSHOOT * (high - low) + 1e-9:
            raise CommandError(f"it takes a number from {low:g} to {high:g}")
        return within

    def level(self, value: object) -> float:
        """From 0 to 1. A text like "40%" names its own scale."""
        if (share := percentage(value)) is not None:
            return Scale().number(100 * share, (0, 100)) / 100
        return self.number(value, (0, self.full)) / self.full

    def switch(self, value: object) -> bool:
        if isinstance(value, str):
            value = SWITCH_WORDS.get(value.strip().lower(), value)
        if isinstance(value, bool):
            return value != self._is_reversed
        if not isinstance(value, int | float):
            raise OddValueError("it takes 0 or 1, or true or false")
        return (not self.range and value in _FULL) or self.number(value) >= 0.5

    def is_press(self, values: Values) -> bool:
        """Whether a button was pressed. A release is 0, and a press may have any label."""
        if not (values := unlabelled(values)):
            return True
        value = values[0]
        if isinstance(value, bool):
            return self.switch(value)
        return (self.number(value) if self.range else finite(value)) != 0

    def back(self, value: float, own: tuple[float, float] = UNIT) -> float:
        """The inverse of `number`."""
        if self.range is None:
            return float(value)
        share = (value - own[0]) / (own[1] - own[0])
        return self.range[0] + share * (self.range[1] - self.range[0])

    @property
    def _is_reversed(self) -> bool:
        return self.range is not None and self.range[0] > self.range[1]


def finite(value: object) -> float:
    """A number, which may be written as text."""
    for parse in (float, parse_number):
        if isinstance(value, str):
            with suppress(ValueError):
                value = parse(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise OddValueError("it takes a number")
    if not -1e300 < value < 1e300:
        raise CommandError("it takes a finite number")
    return float(value)


def nearest(number: float, ends: tuple[float, float]) -> float:
    return float(min(max(number, ends[0]), ends[1]))


def unlabelled(values: Values) -> Values:
    return [value for value in values if not isinstance(value, str | bytes)]


def numbers_in(values: Values) -> Values:
    """Those that were sent as numbers or, failing that, those that were written as text."""
    if numbers := unlabelled(values):
        return numbers
    texts = [value.split() for value in values if isinstance(value, str)]
    numerals = (words for words in texts if all(map(_NUMERAL.fullmatch, words)))
    return [float(word.replace(",", ".")) for words in numerals for word in words]


def first(values: Values) -> object:
    """The value for what takes only one."""
    if not values:
        raise CommandError("it takes a value")
    return (numbers_in(values) or values)[0]


def percentage(value: object) -> float | None:
    """0.4 for "40%", and None for what is no percentage."""
    if isinstance(value, str) and value.rstrip().lower().endswith(_PER_CENT):
        with suppress(ValueError):
            return parse_fraction(value)
    return None


def says_toggle(values: Values) -> bool:
    return isinstance(word := first(values), str) and word.strip().lower() == "toggle"
