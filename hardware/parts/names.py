"""The names that parts are sold under, and what tells similar ones apart."""

import re
from collections.abc import Iterator

from hardware.emitters import colours_in
from hardware.parts.profile import Part
from hardware.settings import bare

TRADE_NAMES = {
    "neopixel": "WS2812B",
    "neopixels": "WS2812B",
    "neopixelrgbw": "SK6812-RGBW",
    "neopixelgrbw": "SK6812-RGBW",
    "dotstars": "APA102",
    "ws2812beco": "WS2812B",
    "ws2812v5": "WS2812B-V5",
    "ws2813b": "WS2813",
    "ws2815b": "WS2815",
    "ws2814a": "WS2814",
    "sk6812mini": "SK6812",
    "sk6812rgbww": "SK6812-RGBW",
    "sk6812rgbnw": "SK6812-RGBW",
    "sk6812rgbcw": "SK6812-RGBW",
    "ws2805rgbcct": "WS2805",
}
"""After SK6812, sellers write WW, NW or CW for the tint of its one white."""

_VOLTS = {
    "WS2805": (12, 24),
    "WS2811": (5, 12, 24),
    "WS2814": (12, 24),
    "WS2815": (12,),
    "TM1814": (12, 24),
}
"""What a family's strips are commonly sold for, where that is not 5 V alone."""
_SALES_WORDS = re.compile(r"\b(adafruit|worldsemi|btf|lighting|leds?|strips?|pixels?)\b")
_VOLTAGE = re.compile(r"\b(?:dc ?)?(\d{1,2}) ?v\b")
_LONGEST = 64


def traits(part: Part) -> str:
    """Such as "RGBW, 12 or 24 V"."""
    *lower, highest = _volts(part)
    others = f"{', '.join(map(str, lower))} or " if lower else ""
    return f"{colours_in(part.order)}, {others}{highest} V"


def sold_as(name: str, parts: dict[str, Part]) -> Part | None:
    """Reads a name like "WS2812B RGB 5V strip", unless its colours or volts are another part's."""
    if len(name) > _LONGEST:
        return None
    text = re.sub(r"[_()/,]", " ", name.lower())
    volts = {int(each) for each in _VOLTAGE.findall(text)}
    word = bare(_SALES_WORDS.sub("", _VOLTAGE.sub("", text)))
    return next((part for part in _candidates(word, parts) if volts <= set(_volts(part))), None)


def _candidates(word: str, parts: dict[str, Part]) -> Iterator[Part]:
    """`parts` has bare names as its keys."""
    if word in parts:
        yield parts[word]
    for cut in range(max(len(word) - 5, 1), len(word)):
        if named := parts.get(word[:cut]):
            for part in (named, *parts.values()):
                colours = part.order, colours_in(part.order)
                if _family(part) == _family(named) and word[cut:].upper() in colours:
                    yield part


def _family(part: Part) -> str:
    return part.name.partition("-")[0]


def _volts(part: Part) -> tuple[int, ...]:
    return _VOLTS.get(_family(part), (5,))
