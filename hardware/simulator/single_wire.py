"""A model of chips that read each bit from the length of a pulse."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hardware.parts import SingleWire
from hardware.simulator.chain import Chain

_Shapes = tuple[tuple[int, int | None], ...]
"""Kinds of pulse: for how many SPI bits the line is high, and then low."""

_INVERTED = bytes(range(255, -1, -1))
_LONGEST_PULSE = 1000
"""In SPI bits. A longer one is far outside any window, and is reported as this long."""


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
        wire, rest = self._wire, "high" if self._wire.inverted else "low"
        data = data.translate(_INVERTED) if wire.inverted else data
        if data.count(0) == len(data):
            return
        silence_ms, self._heard_at_s = (start_s - self._heard_at_s) * 1000, start_s
        if silence_ms > (wire.timeout_ms or math.inf):
            self._complain(
                f"after {silence_ms:.0f} ms without data, the chips ran their own pattern"
            )
        if data[0] & 0x80 or data[-1] & 1:
            self._complain(f"the frame does not begin and end {rest}")
            return
        line, bit_ns = np.unpackbits(np.frombuffer(data, np.uint8)), 1e9 / clock_hz
        edges = (line[1:] != line[:-1]).nonzero()[0]
        if (rest_us := (len(line) - 1 - edges[-1]) * bit_ns / 1000) <= wire.reset_us:
            self._complain(f"the frame ends with {rest_us:.0f} µs {rest}, which is no reset")
            return

        lengths = np.minimum(edges[1:] - edges[:-1], _LONGEST_PULSE)
        highs, lows = lengths[0::2], lengths[1::2]
        if violation := _bad_pulse(wire, bit_ns, _shapes_of(highs, lows)):
            self._complain(violation)
            return
        ones = highs > _one_above_ns(wire) / bit_ns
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
        self._show(
            count, lambda: values[: count * size].reshape(count, size)[:, self._places] / 255
        )


def _one_above_ns(wire: SingleWire) -> float:
    return (wire.t0h_ns[1] + wire.t1h_ns[0]) / 2


def _shapes_of(highs: NDArray[np.intp], lows: NDArray[np.intp]) -> _Shapes:
    """The few kinds of pulse in a frame. The last one's low is left out: it is the reset."""
    base = int(lows.max(initial=0)) + 1
    kinds = np.bincount(highs[:-1] * base + lows).nonzero()[0]
    return *(divmod(each, base) for each in kinds.tolist()), (int(highs[-1]), None)


@lru_cache(maxsize=64)
def _bad_pulse(wire: SingleWire, bit_ns: float, shapes: _Shapes) -> str | None:
    """Describes a pulse that is outside its window, if there is one."""
    windows = {
        "T0H": wire.t0h_ns,
        "T1H": wire.t1h_ns,
        "T0L": wire.t0l_ns,
        "T1L": wire.t1l_ns,
        "period": (wire.min_period_ns, math.inf),
    }
    times = []
    for high, low in shapes:
        bit = int(high * bit_ns > _one_above_ns(wire))
        times.append((f"T{bit}H", high * bit_ns))
        if low is not None:
            times += (f"T{bit}L", low * bit_ns), ("period", (high + low) * bit_ns)
    for name, (shortest, longest) in windows.items():
        for ns in (ns for own, ns in times if own == name and not shortest <= ns <= longest):
            return f"a {name} of {ns:.0f} ns is outside {shortest:g} to {longest:g} ns"
    return None
