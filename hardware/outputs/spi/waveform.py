"""Chooses a part's SPI encoder, and checks its clock. The simulator shares this with SPI."""

import math
from collections.abc import Iterator

from hardware.encoders import Encoder
from hardware.encoders.clocked import ClockedEncoder
from hardware.encoders.single_wire import SingleWireEncoder
from hardware.encoders.spi_code import derive_code
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip

_SLOWEST_CLOCK_HZ = 10_000  # a Pi 4 cannot divide much further


def spi_encoder(strip: Strip, clock_hz: int | None) -> Encoder:
    if clocked := strip.part.clocked:
        return ClockedEncoder(strip, clocked, clock_hz)
    assert strip.part.single_wire, "a part is one or the other"
    return SingleWireEncoder(strip, strip.part.single_wire, clock_hz)


def clock_problems(strip: Strip, clock_hz: int | None) -> Iterator[Problem]:
    part, key = strip.part, ("output", "clock_hz")
    if part.single_wire and (usual := derive_code(part.single_wire)).margin_ns < 0:
        yield strip_problem(
            strip.name,
            ("part",),
            f"no SPI code keeps the pulses of {part.name} inside its windows: the nearest misses "
            f"by {-usual.margin_ns:.0f} ns.",
            "Check the windows against the datasheet.",
        )
    elif clock_hz is None:
        return
    elif part.single_wire and (code := derive_code(part.single_wire, clock_hz)).margin_ns < 0:
        yield strip_problem(
            strip.name,
            key,
            f"at a clock of {_mhz(clock_hz)}, as a Raspberry Pi rounds it, pulses miss the windows "
            f"of {part.name} by {math.ceil(-code.margin_ns)} ns.",
            f"Remove clock_hz, which gives {_mhz(usual.clock_hz)}.",
        )
    elif part.clocked and clock_hz > (limit := part.clocked.max_clock_hz):
        cause = f"a clock of {_mhz(clock_hz)} is above the {_mhz(limit)} limit of {part.name}."
        yield strip_problem(strip.name, key, cause, f"Lower clock_hz to {limit} or less.")
    elif clock_hz < _SLOWEST_CLOCK_HZ:
        cause = f"a clock of {clock_hz} Hz is too slow for SPI."
        yield strip_problem(strip.name, key, cause, "Write it with its unit, like 8 MHz.")


def _mhz(clock_hz: int) -> str:
    return f"{clock_hz / 1e6:.9g} MHz"
