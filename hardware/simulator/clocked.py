"""A model of chips with a clock line."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from hardware.parts import Clocked
from hardware.simulator.chain import Chain, Light

Words = NDArray[np.uint8]
_Pixels = NDArray[np.bool_] | slice

_UNFLAGGED, _NO_COLOUR = re.compile(rb"[\0-\x7f]"), re.compile(rb"[\0-\xdf]")
"""A word's first byte, where it does not begin with a one, or with three."""


class ClockedChain(Chain):
    """Simulated APA102, HD108 or WS2801 chips."""

    def __init__(self, wire: Clocked, pixels: int, order: str) -> None:
        super().__init__(pixels, order)
        self._wire = wire
        self._word_bytes = {"apa102": 4, "hd108": 8, "ws2801": len(order)}[wire.format]
        self._quiet_since_s = -math.inf
        self._ready_at_s = np.full(pixels, -math.inf)
        self._all_ready_at_s = -math.inf
        # The worst case: an earlier run left them asleep.
        self.asleep = np.full(pixels, wire.sleep is not None)

    def receive(self, data: bytes, clock_hz: float, start_s: float) -> None:
        wire = self._wire
        pause_us = (start_s - self._quiet_since_s) * 1e6
        self._quiet_since_s = end_s = start_s + len(data) * 8 / clock_hz
        if clock_hz > wire.max_clock_hz:
            self._complain(f"a clock of {clock_hz:.0f} Hz is above {wire.max_clock_hz} Hz")
            return
        if wire.latch_us and pause_us <= wire.latch_us:
            self._complain(f"the clock paused for {pause_us:.0f} µs, too short to end a frame")
            return
        body = data if wire.format == "ws2801" else data.lstrip(b"\0")
        if (len(data) - len(body)) * 8 < wire.start_zeros:
            self._complain(f"the frame does not start with {wire.start_zeros} zeros")
            return

        words = self._words_that_arrive(body)
        if wire.format == "ws2801":
            self._show(len(words), lambda: words[:, self._places] / 255)
        elif wire.format == "hd108":
            self._show(len(words), lambda: self._read_hd108(words)[:, self._places])
        else:
            dark = self._take_commands(words, start_s, end_s)
            self._show(len(words), lambda: self._read_apa102(words, dark)[:, self._places])

    def _words_that_arrive(self, body: bytes) -> Words:
        """The words that reach a chip.

        Each chip delays the data, so later ones need extra clocks.
        """
        wire, size = self._wire, self._word_bytes
        clocks = len(body) * 8 - wire.end_zeros
        count = int(min(self.pixels, max(0, clocks // (size * 8 + wire.end_clocks_per_pixel))))
        words = np.frombuffer(body, np.uint8, count * size).reshape(count, size)
        if wire.format != "ws2801" and (unflagged := _UNFLAGGED.search(body[::size], 0, count)):
            words = words[: unflagged.start()]
        if len(words) < self.pixels:
            self._complain(f"data and clocks reached {len(words)} of {self.pixels} pixels")
        elif bytes(wire.end_zeros // 8) not in body[count * size :]:
            self._complain(f"the frame does not end with {wire.end_zeros} zeros")
            return words[:0]
        return words

    @staticmethod
    def _read_hd108(words: Words) -> Light:
        fields = words.view(">u2").astype(np.int64)
        gains = fields[:, :1] >> np.array([10, 5, 0]) & 0b11111
        light: Light = fields[:, 1:] / 65_535 * (gains / 31)
        return light

    @staticmethod
    def _read_apa102(words: Words, dark: _Pixels) -> Light:
        light: Light = words[:, 1:] / 255 * ((words[:, :1] & 0b11111) / 31)
        light[dark] = 0
        return light

    def _take_commands(self, words: Words, start_s: float, end_s: float) -> _Pixels:
        """Puts chips to sleep and wakes them. Returns the pixels that show no colour."""
        count, header = len(words), words[:, 0]
        are_awake = start_s >= self._all_ready_at_s and not np.count_nonzero(self.asleep)
        if are_awake and not _NO_COLOUR.search(header.tobytes()):
            return slice(0)
        coloured, understood = words[:, 1:].any(axis=1), header >> 5 == 0b111
        waking = np.zeros(count, np.bool_)
        if sleep := self._wire.sleep:
            to_sleep = (header == 0b101_00000) & ~coloured
            understood |= to_sleep
            woken = self.asleep[:count] & ~to_sleep
            self._ready_at_s[:count][woken] = end_s + sleep.wake_us * 1e-6
            self._all_ready_at_s = self._ready_at_s.max()
            waking = woken | (self._ready_at_s[:count] > start_s)
            if (early := np.flatnonzero(waking & coloured)).size:
                self._complain(f"pixel {early[0]} got a colour before it had woken")
            self.asleep = np.concatenate([to_sleep, self.asleep[count:]])
        if (unknown := np.flatnonzero(~understood)).size:
            self._complain(f"pixel {unknown[0]} got an unknown command, {header[unknown[0]]:02X}")
        return np.asarray(waking | ~understood)
