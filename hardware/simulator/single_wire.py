"""A model of chips that read each bit from the length of a pulse."""

import math

import numpy as np
from numpy.typing import NDArray

from hardware.parts import SingleWire
from hardware.simulator.chain import Chain

Times = NDArray[np.float64]


class SingleWireChain(Chain):
    """It trusts the line to be low only during a transfer, so a frame must hold its own reset."""

    def __init__(self, wire: SingleWire, pixels: int, order: str) -> None:
        super().__init__(pixels, order)
        self._wire = wire

    def receive(self, data: bytes, clock_hz: float, start_s: float) -> None:
        line = np.unpackbits(np.frombuffer(data, np.uint8))
        if not line.any():
            return
        if line[0] or line[-1]:
            self._complain("the frame does not begin and end low")
            return
        edges = np.append(np.flatnonzero(line[1:] != line[:-1]) + 1, len(line))
        times_ns = np.diff(edges) * 1e9 / clock_hz
        high_ns, low_ns = times_ns[0::2], times_ns[1::2]
        if low_ns[-1] <= self._wire.reset_us * 1000:
            self._complain(f"the frame ends with {low_ns[-1] / 1000:.0f} µs low, which is no reset")
            return

        ones = high_ns > (self._wire.t0h_ns[1] + self._wire.t1h_ns[0]) / 2
        if violation := self._bad_pulse(high_ns, low_ns[:-1], ones):
            self._complain(violation)
            return
        channels = len(self._places)
        count = min(self.pixels, len(ones) // (8 * channels))
        if count < self.pixels:
            self._complain(f"data reached {count} of {self.pixels} pixels")
        values = np.packbits(ones[: count * 8 * channels]).reshape(count, channels)
        self._show(values[:, self._places] / 255)

    def _bad_pulse(self, high_ns: Times, low_ns: Times, ones: NDArray[np.bool_]) -> str | None:
        """`low_ns` lacks the last bit's low, which runs on into the reset."""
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
