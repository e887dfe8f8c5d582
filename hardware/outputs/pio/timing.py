"""Derives a state machine's pulses from the windows of the parts that it drives."""

from dataclasses import dataclass
from functools import cache, reduce
from typing import cast

import numpy as np
from numpy.typing import NDArray

from hardware.boards import board_in
from hardware.boards.profile import Pio
from hardware.parts import SingleWire

PIO = cast(Pio, board_in("pi5").pio)
AMPLE_MARGIN_NS = 50
LONGEST_STEP = 32
"""The ticks that one instruction can last."""
_USUAL_PERIOD_NS = 1250
# Whole numbers, since a fractional divider jitters. The larger ones are for slow parts.
_DIVIDERS = (5, 10, 40)

Times = NDArray[np.float32]


@dataclass(frozen=True)
class Timing:
    """A bit's waveform: three steps, each a number of ticks of the divided clock."""

    divider: int
    high: int
    data: int
    """High for a 1, and low for a 0."""
    low: int

    @property
    def period_ns(self) -> float:
        return (self.high + self.data + self.low) * _tick_ns(self.divider)

    def margin_ns(self, wire: SingleWire) -> float:
        """How near any pulse comes to the edge of its window. Negative is outside."""
        steps = np.array([self.high, self.data, self.low], np.float32) * _tick_ns(self.divider)
        return min(float(_pulse_margin_ns(wire, *steps)), self.period_ns - wire.min_period_ns)


@cache
def timing_for(wire: SingleWire) -> Timing:
    """The best timing for one part. If nothing fits its windows, this is the nearest miss."""
    return _best({wire: AMPLE_MARGIN_NS})


@cache
def shared_timing(wires: frozenset[SingleWire]) -> Timing | None:
    """A timing that leaves each part an ample margin, or all that it would have alone; or None."""
    wanted = {wire: min(AMPLE_MARGIN_NS, timing_for(wire).margin_ns(wire)) for wire in wires}
    timing = _best(wanted)
    return timing if all(timing.margin_ns(wire) >= ns for wire, ns in wanted.items()) else None


def _best(wanted_ns: dict[SingleWire, float]) -> Timing:
    """The best timing: first for the wanted margins, then the usual bit rate, then spare margin."""
    # The low step is three instructions, of which two can wait.
    ticks = np.ogrid[1 : LONGEST_STEP + 1, 1 : LONGEST_STEP + 1, 3 : 2 * LONGEST_STEP + 2]
    found = []
    for divider in _DIVIDERS:
        high, data, low = ((step * _tick_ns(divider)).astype(np.float32) for step in ticks)
        period = high + data + low
        spares = (_pulse_margin_ns(wire, high, data, low) - ns for wire, ns in wanted_ns.items())
        spare = reduce(np.minimum, spares)
        shortest = max(wire.min_period_ns + ns for wire, ns in wanted_ns.items())
        shortfall = np.minimum(spare, period - shortest).clip(max=0)
        scores = shortfall, -abs(period - _USUAL_PERIOD_NS), spare
        best = np.ones(spare.shape, np.bool_)
        for score in scores:
            best &= score == score[best].max()
        at = tuple(np.argwhere(best)[0])
        steps = (int(step.flat[index]) for step, index in zip(ticks, at, strict=True))
        found.append(([score[at] for score in scores], Timing(divider, *steps)))
    return max(found, key=lambda each: each[0])[1]


def _pulse_margin_ns(wire: SingleWire, high: Times, data: Times, low: Times) -> Times:
    pulses = high, data + low, high + data, low
    windows = wire.t0h_ns, wire.t0l_ns, wire.t1h_ns, wire.t1l_ns
    margins = (
        np.minimum(ns - shortest, longest - ns)
        for ns, (shortest, longest) in zip(pulses, windows, strict=True)
    )
    return reduce(np.minimum, margins)


def _tick_ns(divider: int) -> float:
    return divider * 1000 / PIO.clock_mhz
