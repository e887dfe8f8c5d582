"""Crossfades between a segment's owners."""

import math

import numpy as np
from numpy.typing import NDArray

from gateway.render.layers import as_run
from gateway.render.light import Light
from gateway.show.looks.fades import per_second, still_to_go
from gateway.show.owner import Owner
from mappings.plan import Index


class Crossfade:
    """What a strip's segments showed under their last owners, while it is held or fades out.

    A hold is treated as a fade that makes no progress.
    """

    def __init__(self, segment_of_led: NDArray[np.int32], segments: int, channels: int) -> None:
        """LEDs that belong to no segment have the number `segments`."""
        self.is_showing = False
        self.moves_until = -math.inf
        self._segment_of_led = segment_of_led
        self._ends_at, self._rates = np.zeros(segments + 1), np.zeros(segments + 1)
        self._before: Light = np.zeros((len(segment_of_led), channels), np.uint16)
        self._leds: Index | slice = slice(0)

    def begin(self, owners: dict[int, Owner], shown: Light, now: float) -> None:
        """Takes the new owners by segment number, and the whole strip as it looks now."""
        is_kept = np.zeros(len(self._ends_at), bool)
        for number, owner in owners.items():
            ends_at = math.inf if owner.kind == "hold" else max(owner.fade_ends_at, 0)
            rate = 1 if owner.kind == "hold" else per_second(ends_at - now + owner.faded_s)
            self._ends_at[number], self._rates[number] = ends_at, rate
            is_kept[number] = ends_at > now
        if is_kept.any():
            np.copyto(self._before, shown, where=is_kept[self._segment_of_led, None])
        self._update_leds(now)

    def covers(self, segment: int, now: float) -> bool:
        return bool(self._ends_at[segment] > now)

    def replace(self, leds: Index | slice, light: Light) -> None:
        """Updates the outgoing picture, for one that still moves."""
        self._before[leds] = light

    def cover(self, light: Light, now: float) -> None:
        """Mixes what was shown before into `light`."""
        if self.moves_until == -math.inf:
            light[self._leds] = self._before[self._leds]
            return
        left = still_to_go(self._ends_at, self._rates, now)[self._segment_of_led[self._leds], None]
        new = light[self._leds].astype(np.float32)
        light[self._leds] = new + (self._before[self._leds] - new) * left + np.float32(0.5)
        if now >= self.moves_until:
            self._update_leds(now)

    def _update_leds(self, now: float) -> None:
        showing = self._ends_at > now
        self.is_showing = bool(showing.any())
        fading = showing & (self._ends_at < math.inf)
        self.moves_until = float(self._ends_at.max(where=fading, initial=-math.inf))
        if self.is_showing:
            self._leds = as_run(np.flatnonzero(showing[self._segment_of_led]))
