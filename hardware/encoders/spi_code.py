"""Derives the SPI bit patterns that imitate a single-wire part's pulses."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from hardware.parts import SingleWire

PI_SPI_SOURCES_HZ = (200_000_000, 250_000_000, 400_000_000, 500_000_000)
"""What each Raspberry Pi divides to get its SPI clock: Pi 5; Pi 1 to 3; Zero and 3; Pi 4."""

USUAL_BIT_RATE_HZ = 800_000
ENOUGH_MARGIN_NS = 10
_BIT_RATES_HZ = range(250_000, 1_250_000, 10_000)
# Four comes first because every byte then ends low, where a controller's pause does no harm.
# After it, shorter codes fit more pixels into a transfer.
_LENGTHS = (4, 3, 5, 8, 6, 7)


@dataclass(frozen=True)
class SpiCode:
    """The SPI bit patterns for an LED's 0 and 1, and the clock at which they fit."""

    zero: str
    """The SPI bits for an LED's 0, such as "1000"."""
    one: str
    clock_hz: int
    margin_ns: float
    """How near any pulse comes to the edge of its window, on any Pi. Negative is outside."""

    @property
    def survives_pauses(self) -> bool:
        """Whether every byte ends low, so that a pause after it stretches no pulse."""
        return 8 % len(self.zero) == 0


def pi_clocks_hz(requested_hz: int) -> list[float]:
    """The clock that each Raspberry Pi really gives. It rounds its divider up to an even number."""
    return [source / (2 * math.ceil(source / requested_hz / 2)) for source in PI_SPI_SOURCES_HZ]


def margins_ns(timing: SingleWire, t0h: float, t1h: float, period: float) -> dict[str, float]:
    """How far inside its window each of a waveform's times lies, by its datasheet name."""
    pulses = {
        "T0H": (t0h, timing.t0h_ns),
        "T0L": (period - t0h, timing.t0l_ns),
        "T1H": (t1h, timing.t1h_ns),
        "T1L": (period - t1h, timing.t1l_ns),
        "period": (period, (timing.min_period_ns, math.inf)),
    }
    return {name: min(ns - low, high - ns) for name, (ns, (low, high)) in pulses.items()}


@cache
def derive_code(timing: SingleWire, clock_hz: int | None = None) -> SpiCode:
    """The preferred code for these windows, at `clock_hz` if given.

    If none fits, this is the nearest miss, and its margin is negative.
    """
    tried = []
    for length in _LENGTHS:
        code = _best_code(timing, length, [clock_hz or length * USUAL_BIT_RATE_HZ])
        if code.margin_ns < ENOUGH_MARGIN_NS and clock_hz is None:
            code = _best_code(timing, length, [length * rate for rate in _BIT_RATES_HZ])
        if code.margin_ns >= ENOUGH_MARGIN_NS:
            return code
        tried.append(code)
    return max(tried, key=lambda code: code.margin_ns)


def clock_for_pauses(timing: SingleWire) -> int | None:
    """A `clock_hz` whose code fits the windows and survives pauses, if there is one."""
    for length in 4, 8:
        best = _best_code(timing, length, [length * rate for rate in _BIT_RATES_HZ])
        code = derive_code(timing, best.clock_hz)
        if code.margin_ns >= 0 and code.survives_pauses:
            return code.clock_hz
    return None


def _best_code(timing: SingleWire, length: int, clocks_hz: list[int]) -> SpiCode:
    codes = (
        _code(timing, length, highs, clock_hz)
        for clock_hz in clocks_hz
        for highs in combinations(range(1, length), 2)
    )
    return max(codes, key=lambda code: code.margin_ns)


def _code(timing: SingleWire, length: int, highs: tuple[int, int], clock_hz: int) -> SpiCode:
    # Other boards may give exactly the clock that was asked for. Margins are worst at the extremes.
    bit_times_ns = (1e9 / clock_hz, 1e9 / min(pi_clocks_hz(clock_hz)))
    margin_ns = min(
        min(margins_ns(timing, highs[0] * ns, highs[1] * ns, length * ns).values())
        for ns in bit_times_ns
    )
    zero, one = (("1" * high).ljust(length, "0") for high in highs)
    return SpiCode(zero, one, clock_hz, round(margin_ns, 3))
