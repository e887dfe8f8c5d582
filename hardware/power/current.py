"""Estimates the current that a frame draws, and dims the frame to draw less."""

import numpy as np
from numpy.typing import NDArray

from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.colour.quantiser import rounded_down, split_dimming
from hardware.parts import Part
from hardware.strip import Strip

_BYTES = np.arange(256.0)
_NEAR_ENOUGH = 0.96
"""The share of its allowance that a limited frame has to use: a little over the promised 95 %."""


def standby_ma(strip: Strip, asleep: Mask | None = None) -> float:
    """What the chips draw for themselves, whatever they show."""
    part = strip.part
    if asleep is None or part.sleep is None:
        return strip.pixels * part.idle_ma
    sleeping = int(np.count_nonzero(asleep))
    return (strip.pixels - sleeping) * part.idle_ma + sleeping * part.sleep.current_ma


def worst_case_ma(strip: Strip) -> float:
    """The current with every colour at full, before any limit or white balance."""
    currents = 1 if strip.part.colours_in_series else strip.channels
    return standby_ma(strip) + strip.pixels * currents * strip.part.channel_ma


def light_ma(part: Part, frame: ChipFrame) -> float:
    """What the LEDs draw: in proportion to each colour's duty cycle and its pixel's current."""
    if not part.colours_in_series:
        return frame.total() * part.channel_ma / frame.top
    light = frame.values if frame.dimming is None else frame.light()
    return float(light.max(axis=1).sum()) * part.channel_ma / frame.top


def dimmed(frame: ChipFrame, scale: float, *, in_series: bool = False) -> ChipFrame:
    """Scales every colour by `scale`, which is below 1. The total is never above that, nor far
    below.

    A black pixel stays black. The result depends on this frame alone, so it cannot oscillate.
    """
    if frame.is_bytes:
        floored = frame.mapped(rounded_down(_BYTES * scale, 255).tobytes())
        if floored.total() >= _NEAR_ENOUGH * scale * frame.total():
            return floored
    top = frame.top
    exact = light = frame.light() * scale
    dimming = None
    if frame.dimming is not None:
        exact, dimming = split_dimming(light, top)
    floored = ChipFrame(rounded_down(exact, top), dimming)
    if floored.light().sum() >= _NEAR_ENOUGH * light.sum():
        return floored
    # Above the lowest current a pixel's values are large, and rounding down loses little.
    coarse = slice(None) if dimming is None else dimming == 1
    carry = _carry_brightest if in_series else _carry_along
    exact[coarse] = carry(exact[coarse]).clip(max=top)
    return ChipFrame(rounded_down(exact, top), dimming)


def _carry_along(exact: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rounds down, handing what each pixel loses to the same colour of the next."""
    return np.diff(np.floor(np.cumsum(exact, axis=0)), axis=0, prepend=0)


def _carry_brightest(exact: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rounds as `_carry_along` does, but lets no colour pass its pixel's brightest."""
    brightest = exact.max(axis=1, keepdims=True)
    ceiling = _carry_along(brightest)
    return np.where(exact == brightest, ceiling, np.minimum(_carry_along(exact), ceiling))
