"""Converts WLED's speed and intensity sliders to a look's properties.

Where it is known what a slider means in pixels or seconds, the look gets the same measure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from mappings.convert.wled.builder import Entry

_PACES = 64
"""How many times faster a look is at speed 1 than at 0."""
_SUNRISE_MINUTES = 15
_FRAMES_A_SECOND = 42
MOST_DASH_PIXELS = 16


@dataclass(frozen=True)
class Extent:
    """The size of the segment that an effect is converted for."""

    length: float
    """Its pixels in the mapping, or a matrix's columns."""
    group: float = 1
    """How many of those one of WLED's pixels covers."""


Slider = Callable[[int, Extent], Entry]
"""From a slider's place, 0 to 255, to properties. A number beyond 0 to 1 is clamped later."""


def unused(place: int, extent: Extent) -> Entry:
    """A slider of which WLED's effect takes no notice."""
    return {}


def linear(name: str, first: float = 0, last: float = 1) -> Slider:
    return lambda place, _: {name: first + (last - first) * place / 255}


def cycle(ours_s: float, wleds_s: Callable[[int], float]) -> Slider:
    """The speed at which a cycle that takes `ours_s` at a half takes as long as WLED's."""
    return lambda place, _: {"speed": 0.5 + math.log(ours_s / wleds_s(place), _PACES)}


def countdown(ours_s: float, slowest_s: float, fastest_s: float) -> Slider:
    """As `cycle`, where the slider shortens the time evenly."""
    return cycle(ours_s, lambda place: slowest_s + (fastest_s - slowest_s) * place / 255)


def rate(ours_s: float, slowest_s: float, fastest_s: float) -> Slider:
    """As `cycle`, where the slider raises the frequency evenly."""
    return cycle(ours_s, lambda place: 255 / ((255 - place) / slowest_s + place / fastest_s))


def width(at_half: float, span: float, pixels: Callable[[int], float]) -> Slider:
    """The size at which a shape is as many `pixels` wide as in WLED.

    At a half, ours is `at_half` times the root of the length. From 0 to 1 it grows `span` times.
    """

    def size(place: int, extent: Extent) -> Entry:
        usual = at_half * math.sqrt(extent.length)
        return {"size": 0.5 + math.log(pixels(place) * extent.group / usual, span)}

    return size


def scrolling(place: int, extent: Extent) -> Entry:
    """WLED moves on by at most a pixel a frame, and `waterfall` by three roots of its length."""
    pixels_a_second = min(2000 / (256 - place), _FRAMES_A_SECOND) * extent.group
    return {"speed": 0.5 + math.log(pixels_a_second / (3 * math.sqrt(extent.length)), _PACES)}


def marquee_gap(place: int, extent: Extent) -> Entry:
    """The lights of `chase` are 3 pixels apart at size 0, 6 at a half and 40 at 1."""
    apart = (3 + place // 16) * extent.group
    return {"size": (apart - 3) / 6 if apart < 6 else 0.5 + (apart - 6) / 68}


def rainbow_repeats(place: int, extent: Extent) -> Entry:
    """WLED doubles the repeats every 29 places, and fits one at the middle."""
    return {"size": 0.5 - (place // 29 - 4) / 6}


def palette_repeats(place: int, extent: Extent) -> Entry:
    repeats = max(place, 1) / 128 if place <= 128 else place / 16 - 7
    return {"size": 0.5 - math.log(repeats, 64)}


def spot_count(place: int, extent: Extent) -> Entry:
    spots = 1 + place * extent.length / extent.group // 1024
    return {"size": 0.5 - math.log(spots * 1.8 / math.sqrt(extent.length), 16)}


def brick_size(place: int, extent: Extent) -> Entry:
    """Tetrix's bricks are 1 to 8 pixels, or at 0 any of 1 to 4, and as much again for every 64."""
    pixels = (1 + place // 32 if place else 2.5) * (1 + extent.length / extent.group // 64)
    return {"size": 0.5 + math.log(pixels * extent.group * 3 / extent.length**0.7, 36)}


def dash(name: str) -> Slider:
    """The slider counts pixels from 1: those that are lit, or those between."""
    return lambda place, extent: {name: math.log((place + 1) * extent.group, MOST_DASH_PIXELS)}


def percentage(place: int, extent: Extent) -> Entry:
    """Above 100, the bar shrinks again, towards the far end."""
    return {"value": 1 - abs(place - 100) / 100} | (
        {"direction": "backward"} if place > 100 else {}
    )


def sunrise_minutes(place: int, extent: Extent) -> Entry:
    """Up to 60 is a sunrise, and up to 120 a sunset. The rest have no set time."""
    minutes = (place - 1) % 60 + 1 if 0 < place <= 120 else 1
    return {"speed": 0.5 + math.log(_SUNRISE_MINUTES / minutes, _PACES)}
