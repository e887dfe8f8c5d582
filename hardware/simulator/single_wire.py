"""A model of chips that read each bit from the length of a pulse."""

import math

import numpy as np
from numpy.typing import NDArray

from hardware.parts import SingleWire
from hardware.simulator.chain import Chain

Times = NDArray[np.float64]


class SingleWireChain(Chain):
    """Simulated single-wire chips.

    They trust the line to rest only during a transfer, so a frame must hold its own reset.
    """

    def __init__(self, wire: SingleWire, pixels: int, order: str) -> None:
        super().__init__(pixels, order)
        self._wire = wire
        self._pixel_bytes = len(order)
        self._heard_at_s = math.inf
        self.currents_ma: list[float] = []
        """What the last preamble set, for each output."""

    def receive(self, data: bytes, clock_hz: float, start_s: float) -> None:
        line = np.unpackbits(np.frombuffer(data, np.uint8)) ^ self._wire.inverted
        rest = "high" if self._wire.inverted else "low"
        if not line.any():
            return
        silence_ms, self._heard_at_s = (start_s - self._heard_at_s) * 1000, start_s
        if silence_ms > (self._wire.timeout_ms or math.inf):
            self._complain(
                f"after {silence_ms:.0f} ms without data, the chips ran their own pattern"
            )
        if line[0] or line[-1]:
            self._complain(f"the frame does not begin and end {rest}")
            return
        edges = np.append(np.flatnonzero(line[1:] != line[:-1]) + 1, len(line))
        times_ns = np.diff(edges) * 1e9 / clock_hz
        high_ns, low_ns = times_ns[0::2], times_ns[1::2]
        if low_ns[-1] <= self._wire.reset_us * 1000:
            rest_us = low_ns[-1] / 1000
            self._complain(f"the frame ends with {rest_us:.0f} µs {rest}, which is no reset")
            return

        ones = high_ns > (self._wire.t0h_ns[1] + self._wire.t1h_ns[0]) / 2
        if violation := self._bad_pulse(high_ns, low_ns[:-1], ones):
            self._complain(violation)
            return
        values = np.packbits(ones[: len(ones) // 8 * 8])
        if not self._wire.preamble:
            self._take_colours(values)
        elif self._take_currents(values[:4].tolist(), values[4:8].tolist()):
            self._take_colours(values[8:])

    def _take_currents(self, steps: list[int], check: list[int]) -> bool:
        if check != [255 - step for step in steps] or max(steps, default=64) > 63:
            self._complain("the frame does not begin with four currents and their complement")
            return False
        self.currents_ma = [6.5 + step / 2 for step in steps]
        return True

    def _take_colours(self, values: NDArray[np.uint8]) -> None:
        size, per_chip = self._pixel_bytes, self._wire.pixels_per_chip
        count = min(self.pixels, len(values) // (size * per_chip) * per_chip)
        if count < self.pixels:
            self._complain(f"data reached {count} of {self.pixels} pixels")
        self._show(values[: count * size].reshape(count, size)[:, self._places] / 255)

    def _bad_pulse(self, high_ns: Times, low_ns: Times, ones: NDArray[np.bool_]) -> str | None:
        """Describes a pulse that is outside its window, if there is one.

        `low_ns` lacks the last bit's low, which runs on into the reset.
        """
        wire = self._wire
        for name, times_ns, (shortest, longest) in (
            ("T0H", high_ns[~ones], wire.t0h_ns),
            ("T1H", high_ns[ones], wire.t1h_ns),
            ("T0L", low_ns[~ones[:-1]], wire.t0l_ns),
            ("T1L", low_ns[ones[:-1]], wire.t1l_ns),
            ("period", high_ns[:-1] + low_ns, (wire.min_period_ns, math.inf)),
        ):
            if (outside := times_ns[(times_ns < shortest) | (times_ns > longest)]).size:
                return f"a {name} of {outside[0]:.0f} ns is outside {shortest:g} to {longest:g} ns"
        return None
