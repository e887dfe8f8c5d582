"""How a pixel's LEDs make a white. Every mix is in light, with a column for each of its colours."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gateway.show.looks.kelvin import STEPS_KELVIN, warmth_at
from hardware.colour.black_body import kelvin_to_light
from hardware.colour.emitters import USUAL_KELVIN, Emitters
from hardware.values.temperatures import MAX_KELVIN, MIN_KELVIN

Mix = NDArray[np.float64]


def kelvin_range(emitters: Emitters) -> tuple[float, float]:
    """What it can show. Red, green and blue reach beyond its whites."""
    if emitters.has_rgb:
        return MIN_KELVIN, MAX_KELVIN
    return emitters.kelvin[0], emitters.kelvin[-1]


def mix_at(emitters: Emitters, kelvin: float) -> Mix:
    """The two nearest whites share one LED's light, so that the brightness stays even.

    Beyond the whites, the nearest gives what it can, and any red, green and blue add the rest.
    """
    mix, rest = np.zeros(len(emitters.colours)), kelvin_to_light(kelvin)
    if emitters.whites:
        # In reciprocal temperature, a mix lies on a straight line between its two whites.
        own = -1 / np.array(emitters.kelvin)
        for letter, alone in zip(emitters.whites, np.eye(len(own)), strict=True):
            mix[emitters.colours.index(letter)] = np.interp(-1 / kelvin, own, alone)
        if not emitters.has_rgb:
            return mix
        white = kelvin_to_light(min(max(kelvin, emitters.kelvin[0]), emitters.kelvin[-1]))
        share = (rest[white > 0] / white[white > 0]).min()
        mix, rest = mix * share, rest - white * share
    mix[:3] = rest.clip(0)
    return mix


def own_kelvin(emitters: Emitters) -> float | None:
    """The temperature of its plain white: its W and C in equal shares, or else its amber."""
    whites = dict(zip(emitters.whites, emitters.kelvin, strict=True))
    if emitters.has_rgb or len(whites) > 1:
        whites.pop("A", None)
    return len(whites) / sum(1 / each for each in whites.values()) if whites else None


class Mixes:
    """All the whites of one kind of pixel, worked out beforehand."""

    def __init__(self, emitters: Emitters) -> None:
        kelvin = own_kelvin(emitters)
        self.plain: Mix = (
            mix_at(emitters, kelvin)
            if kelvin
            else np.array([float(letter in "RGB") for letter in emitters.colours])
        )
        own = dict(zip(emitters.whites, emitters.kelvin, strict=True))
        ends = own if {"W", "C"} <= own.keys() else USUAL_KELVIN
        self.warm, self.cool = mix_at(emitters, ends["W"]), mix_at(emitters, ends["C"])
        steps = sorted({*STEPS_KELVIN, *own.values()}, reverse=True)
        self._warmths = np.array([warmth_at(each) for each in steps])
        self._columns = np.array([mix_at(emitters, each) for each in steps]).T.copy()

    def at(self, warmth: NDArray[np.float32]) -> Mix:
        """A row for each warmth."""
        return np.stack([np.interp(warmth, self._warmths, each) for each in self._columns], axis=1)


mixes_of = lru_cache(maxsize=64)(Mixes)


@lru_cache(maxsize=64)
def tints_of(emitters: Emitters) -> Mix:
    """For a screen: the red, green and blue of each colour. A lone white is drawn neutral."""
    tints = dict(zip("RGB", np.eye(3), strict=True))
    for letter, kelvin in zip(emitters.whites, emitters.kelvin, strict=True):
        tints[letter] = np.ones(3) if emitters.whites == "W" else kelvin_to_light(kelvin)
    return np.array([tints[letter] for letter in emitters.colours])
