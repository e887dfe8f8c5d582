"""Reads a sender's values on a binding's scale, and puts the show's values back on it.

Senders add labels and further arguments, write numbers as text, and overshoot by rounding. All of
that has a plain meaning. NaN, or a number far off its scale, has none.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from gateway.show.commands import CommandError
from hardware.values import settings
from hardware.values.settings import parse_fraction, parse_seconds
from mappings.errors import suggest
from mappings.model.looks import HEX_COLOR

Values = Sequence[object]
UNIT = (0.0, 1.0)
BYTE = (0, 255)
SWITCH_WORDS = {word: is_on for word, is_on in settings.SWITCH_WORDS.items() if word.isalpha()}
"""A digit is a number, and goes by its scale."""

_HAIR = 0.01
"""How far a number may overshoot an end of its scale: this share of the end, or of 1."""
_FULL = (100, 127, 255)
"""What a button sends on the scales of per cent, MIDI and DMX."""
_NUMERAL = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)")
_SHORT_HEX = re.compile(r"#([0-9a-fA-F])([0-9a-fA-F])([0-9a-fA-F])")


@dataclass(frozen=True)
class Scale:
    range: tuple[float, float] | None = None
    """The sender's lowest and highest value. Without it, values are on the property's own scale."""
    full: float = 1
    """What stands for a full level, if there is no range."""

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
        if not low - _HAIR * max(abs(low), 1) < value < high + _HAIR * max(high, 1):
            raise CommandError(f"it takes a number from {low:g} to {high:g}")
        return float(min(max(value, low), high))

    def level(self, value: object) -> float:
        """From 0 to 1. A text like "40%" names its own scale."""
        if (share := percentage(value)) is not None:
            return Scale().number(100 * share, (0, 100)) / 100
        return self.number(value, (0, self.full)) / self.full

    def seconds(self, value: object, most: float) -> float:
        """A text like "500ms" names its own unit."""
        if isinstance(value, str):
            with suppress(ValueError):
                value = parse_seconds(value)
        return self.number(value, (0, most))

    def switch(self, value: object) -> bool:
        if isinstance(value, str):
            value = SWITCH_WORDS.get(value.strip().lower(), value)
        if isinstance(value, bool):
            return value != self._is_reversed
        if not isinstance(value, int | float):
            raise CommandError("it takes 0 or 1, or true or false")
        return (not self.range and value in _FULL) or self.number(value) >= 0.5

    def is_press(self, values: Values) -> bool:
        """A button sends 0 when released. A press may bear a label, even one that reads "Off"."""
        if not (values := unlabelled(values)):
            return True
        value = values[0]
        if isinstance(value, bool):
            return self.switch(value)
        return self.number(value, UNIT if self.range else (-math.inf, math.inf)) != 0

    def choice(self, values: Values, names: Sequence[str]) -> str:
        """By name or, given a range, by position."""
        words = [value.strip().lower() for value in values if isinstance(value, str)]
        if name := next((word for word in words if word in names), None):
            return name
        if self.range and not isinstance(position := first(values), str):
            return names[round(self.number(position) * (len(names) - 1))]
        if words:
            raise CommandError(f'"{words[0][:32]}" is unknown. {suggest(words[0][:32], names)}')
        raise CommandError("it takes a name")

    def colors(self, values: Values) -> list[object]:
        """One for each text; from numbers, one RGBW colour, or one for every three."""
        numbers = numbers_in(values)
        if len(numbers) < 3 and (written := colors_in(values)):
            return written
        if not numbers and len(values) > 2 and None not in map(percentage, values):
            levels = list(map(self.level, values))
        elif numbers:
            own = BYTE if not self.range and _are_bytes(numbers) else UNIT
            levels = [self.number(value, own) / own[1] for value in numbers]
        elif blob := next((value for value in values if isinstance(value, bytes)), None):
            levels = [level / 255 for level in blob]
        elif values and isinstance(values[0], str):
            return [values[0]]  # the command's own check says what a colour is
        else:
            levels = []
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


def unlabelled(values: Values) -> Values:
    return [value for value in values if not isinstance(value, str | bytes)]


def numbers_in(values: Values) -> Values:
    """Those that were sent as numbers or, failing that, those that were written as text."""
    if numbers := unlabelled(values):
        return numbers
    texts = [value.split() for value in values if isinstance(value, str)]
    numerals = (words for words in texts if all(map(_NUMERAL.fullmatch, words)))
    return [float(word.replace(",", ".")) for words in numerals for word in words]


def colors_in(values: Values) -> list[object]:
    """From the first colour in hex to the last: a label between them would shift the pixels."""
    texts = [_long_hex(value.strip()) for value in values if isinstance(value, str)]
    places = [at for at, text in enumerate(texts) if HEX_COLOR.fullmatch(text)]
    return list(texts[places[0] : places[-1] + 1]) if places else []


def first(values: Values) -> object:
    """The value for what takes only one."""
    if not values:
        raise CommandError("it takes a value")
    return (numbers_in(values) or values)[0]


def percentage(value: object) -> float | None:
    """0.4 for "40%", and None for what is no percentage."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        with suppress(ValueError):
            return parse_fraction(value)
    return None


def is_level(values: Values) -> bool:
    """Whether they hold one number, and so no colour."""
    count = len(numbers_in(values)) or sum(percentage(value) is not None for value in values)
    return count == 1 and not colors_in(values)


def says_toggle(values: Values) -> bool:
    return isinstance(word := first(values), str) and word.strip().lower() == "toggle"


def _are_bytes(numbers: Values) -> bool:
    """As in the mapping, a colour is on the scale of 255 only if it cannot be on the scale of 1."""
    levels = [each for each in numbers if isinstance(each, int | float)]
    return any(each >= 2 for each in levels) and not any(0 < each < 1 for each in levels)


def _long_hex(text: str) -> str:
    short = _SHORT_HEX.fullmatch(text)
    return short.expand(r"#\1\1\2\2\3\3") if short else text
