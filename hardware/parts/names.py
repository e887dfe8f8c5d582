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

_SALES_WORDS = re.compile(r"\b(adafruit|worldsemi|btf|lighting|leds?|strips?|pixels?)\b")
_VOLTAGE = re.compile(r"\b(?:dc ?)?(\d{1,2}) ?v\b")
_LONGEST = 64


def traits(part: Part) -> str:
    """Such as "RGBW, 12 or 24 V"."""
    return ", ".join(filter(None, (colours_in(part.order), voltages(part))))


def voltages(part: Part) -> str:
    """Such as "5, 12 or 24 V". Empty if the profile has none."""
    listed = ", ".join(f"{each:g}" for each in part.volts)
    return listed and f"{' or '.join(listed.rsplit(', ', 1))} V"


def sold_as(name: str, parts: dict[str, Part]) -> Part | None:
    """Reads a name like "WS2812B RGB 5V strip", unless its colours or volts are another part's."""
    if len(name) > _LONGEST:
        return None
    text = re.sub(r"[_()/,]", " ", name.lower())
    volts = {int(each) for each in _VOLTAGE.findall(text)}
    word = bare(_SALES_WORDS.sub("", _VOLTAGE.sub("", text)))
    fitting = (each for each in _candidates(word, parts) if volts <= set(each.volts or volts))
    return next(fitting, None)


def _candidates(word: str, parts: dict[str, Part]) -> Iterator[Part]:
    """`parts` has bare names as its keys."""
    if word in parts:
        yield parts[word]
    for cut in range(max(len(word) - 5, 1), len(word)):
        if named := parts.get(word[:cut]):
            for part in (named, *parts.values()):
                colours = part.order, colours_in(part.order)
                if family(part) == family(named) and word[cut:].upper() in colours:
                    yield part


def family(part: Part) -> str:
    return part.name.partition("-")[0]
