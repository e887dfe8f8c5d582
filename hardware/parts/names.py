"""The names that parts are sold under, and what tells similar ones apart."""

import re
from dataclasses import dataclass
from itertools import permutations
from typing import Self

from hardware.colour.emitters import colours_in
from hardware.parts.profile import Part
from hardware.values.settings import bare

TRADE_NAMES = {
    "neopixel": "WS2812B",
    "neopixels": "WS2812B",
    "neopixelrgbw": "SK6812-RGBW",
    "neopixelsrgbw": "SK6812-RGBW",
    "dotstars": "APA102",
    "ws2812v5": "WS2812B-V5",
    "ws2813b": "WS2813",
    "ws2815b": "WS2815",
    "ws2814a": "WS2814",
}

_LONGEST = 64
_VOLTAGE = re.compile(r"\b(?:dc ?)?(\d{1,2}) ?(?:v|vdc|volts?)\b")
_SALES_WORDS = re.compile(
    r"\b(\d+ ?(leds?|pixels?)? (per )?m|\d+ ?(m|leds?)|ip ?\d\d|f?cob|smd|5050|3535|2020|waterproof"
    r"|adafruit|worldsemi|btf|lighting|addressable|leds?|strips?|(?<!neo )pixels?|ring|matrix)\b"
    r"|(eco|mini)\b"
)
_ORDERS = ["".join(each) for letters in ("rgbw", "rgb") for each in permutations(letters)]
_TINT = r"(?:warm|cool|cold|natural|neutral) ?white|[wnc]w|\d{4} ?k"
_COLOUR_WORDS = re.compile(
    rf"(?:\b|(?<=\d)|(?<=\db))(?:{'|'.join(_ORDERS)}|rgb(?:cct|[wnc]w|wc)|{_TINT}"
    r"|cct|tune?able|dual|wwa|single|colou?r|mono|white|w)\b"
)
_MEANINGS = {
    "rgb(ww|cw)": ("RGBW", "RGBWC"),  # one warm or cool white, or one of each
    f"(rgbw?|grbw)({_TINT}|w|white)": ("RGBW",),
    "rgb(cct|wc|wwcw|cwww|tune?able(white)?)": ("RGBWC",),
    "cct|wwcw|cwww|(tune?able|dual)(white)?": ("WC",),
    "wwa": ("WCA",),
    f"(single|mono)(colou?r)?(white)?|white|w|{_TINT}": ("W",),
}
"""The colours that a seller's words may mean."""


@dataclass(frozen=True)
class Label:
    """The chip, colours and volts that a seller's name gives, as in "WS2812B RGB 5V strip"."""

    chip: str
    """The chip's name, in lower case and with nothing between its words."""
    colours: tuple[str, ...] | None
    """The colours that it may mean, if it names any."""
    order: str | None
    """The wire order, if the name has its colours in another order than RGB."""
    volts: frozenset[int]

    @classmethod
    def read(cls, name: str) -> Self:
        text = " ".join(re.sub(r"[-_()/,+]", " ", name[:_LONGEST].lower()).split())
        volts = frozenset(map(int, _VOLTAGE.findall(text)))
        text = _SALES_WORDS.sub("", _VOLTAGE.sub("", text))
        words = bare("".join(_COLOUR_WORDS.findall(text)))
        meanings = (colours for each, colours in _MEANINGS.items() if re.fullmatch(each, words))
        named = (colours_in(words.upper()),) if words in _ORDERS else next(meanings, ())
        order = words.upper() if words in _ORDERS and words.upper() not in named else None
        return cls(bare(_COLOUR_WORDS.sub("", text)), named if words else None, order, volts)

    def suits(self, part: Part) -> bool:
        """Whether the part has these colours and volts."""
        has_colours = self.colours is None or colours_in(part.order) in self.colours
        return has_colours and self.volts <= set(part.volts or self.volts)


def sold_as(name: str, parts: dict[str, Part]) -> Part | None:
    """The part that a seller's name stands for. `parts` has bare names as its keys."""
    if exact := parts.get(bare(name)):
        return exact
    label = Label.read(name)
    chips = (label.chip + "".join(label.colours or ()).lower(), label.chip, f"ws{label.chip}")
    if not (named := next((parts[each] for each in chips if each in parts), None)):
        return None
    relatives = (each for each in parts.values() if label.colours and family(each) == family(named))
    fitting = (each for each in (named, *relatives) if label.suits(each))
    return next((each for each in fitting if label.order in (None, each.order)), None)


def family(part: Part) -> str:
    return part.name.partition("-")[0]


def traits(part: Part) -> str:
    """A part's colours and voltages in words, such as "RGBW, 12 or 24 V"."""
    return ", ".join(filter(None, (colours_in(part.order), voltages(part))))


def voltages(part: Part) -> str:
    """A part's voltages in words, such as "5, 12 or 24 V". Empty if the profile has none."""
    listed = ", ".join(f"{each:g}" for each in part.volts)
    return listed and f"{' or '.join(listed.rsplit(', ', 1))} V"
