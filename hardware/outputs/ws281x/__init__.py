"""The `ws281x` output: single-wire parts on a Raspberry Pi up to the 4, through rpi_ws281x."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, Self

from pydantic import Field

from hardware.boards import Board, board_of, boards, is_one_of, on_a
from hardware.encoders import Encoder
from hardware.encoders.spi_code import margins_ns
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from hardware.outputs.base import Output, StripsOnOutput, taken_twice
from hardware.outputs.ws281x import doctor
from hardware.outputs.ws281x.bus import PINS, Channel, Ws281xBus
from hardware.outputs.ws281x.encoder import (
    RESET_US,
    Ws281xEncoder,
    is_inverted,
    most_pixels,
    word_bytes,
)
from hardware.parts import SingleWire
from hardware.pins.header import HEADER_PINS
from hardware.problems import Problem, machine_warning, strip_problem
from hardware.strip import Strip


class Ws281xOutput(Output):
    """The PWM or PCM block of a Raspberry Pi up to the 4, for single-wire parts. It needs root."""

    type: Literal["ws281x"]
    """Selects this kind of output."""
    gpio: int = 18
    """The data pin's GPIO number: 12, 13, 18 or 19 for PWM, or 21 for PCM."""
    dma: int = Field(10, ge=0, le=14)
    """The DMA channel. With strips on both PWM and PCM, give one block 10 and the other 9."""

    has_pins = True
    package = "rpi_ws281x"
    starter = "{type: ws281x, gpio: 18}  # needs root, and a Pi 4 or older"

    @property
    def bus_name(self) -> str:
        return f"ws281x GPIO {self.gpio}"

    @property
    def pins(self) -> tuple[int, ...]:
        return (self.gpio,)

    def pins_on(self, board: Board, machine: Machine | None) -> tuple[int, ...]:
        return self.pins if board.ws281x else ()

    def devices(self) -> list[str | Path]:
        return [*super().devices(), PINS[self.gpio][0], f"DMA {self.dma}"]

    def wire(self, strip: Strip) -> int:
        return self.gpio

    def encoder(self, strip: Strip) -> Encoder:
        return Ws281xEncoder(strip)

    def bus(self, strip: Strip, encoder: Encoder) -> Ws281xBus:
        words, inverted = encoder.size // 4, is_inverted(strip)
        return Ws281xBus(
            Channel(self.gpio, self.dma, words, word_bytes(strip), encoder.wire_s, inverted)
        )

    def problems(self, strip: Strip) -> Iterator[Problem]:
        if strip.part.single_wire:
            yield from _waveform_problems(strip, strip.part.single_wire)
        else:
            cause = f"{strip.part.name} needs a clock line, which ws281x does not have."
            yield strip_problem(strip.name, ("output", "type"), cause, "Use type: spi.")
        if self.gpio not in PINS:
            cure = "Use 12, 13, 18 or 19 (PWM) or 21 (PCM); for GPIO 10, use type: spi."
            cause = f"ws281x cannot drive GPIO {self.gpio}."
            yield strip_problem(strip.name, ("output", "gpio"), cause, cure)
        elif is_inverted(strip) and PINS[self.gpio][0] == "PCM":
            cause = f"{strip.part.name} needs a line that rests high, which PCM cannot give."
            yield strip_problem(strip.name, ("output", "gpio"), cause, "Use GPIO 12, 13, 18 or 19.")
        elif strip.pixels > (most := most_pixels(strip, PINS[self.gpio][0])):
            cause = f"ws281x can send {most} pixels on GPIO {self.gpio}, not {strip.pixels}."
            yield strip_problem(
                strip.name, ("pixels",), cause, "Split the strip over several outputs."
            )
        if self.dma == 5:
            cause = "DMA channel 5 can corrupt a Raspberry Pi's SD card."
            yield strip_problem(strip.name, ("output", "dma"), cause, "Use dma: 10.")
        yield from _unsafe_dma_problems(strip, self.dma)

    @classmethod
    def on_machine(cls, machine: Machine) -> list[Self]:
        if not (board := board_of(machine)) or not board.ws281x:
            return []
        return [
            cls(type="ws281x", gpio=gpio, dma=9 if block == "PCM" else 10)
            for gpio, (block, _) in PINS.items()
            if gpio in HEADER_PINS
        ]

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterator[Problem]:
        usable = [(strip, output) for strip, output in plugged if output.gpio in PINS]
        for strip, output, both in taken_twice(usable, lambda output: PINS[output.gpio]):
            block, number = PINS[output.gpio]
            cause = f"{both} are both on {block} channel {number}."
            cure = "Use one of GPIO 12 and 18, one of 13 and 19, and 21."
            yield strip_problem(strip.name, ("output", "gpio"), cause, cure)
        yield from _shared_dma_problems(usable)

    @classmethod
    def examine(cls, machine: Machine, plugged: StripsOnOutput[Self]) -> Iterator[CheckResult]:
        return doctor.examine(machine, {PINS[output.gpio][0] for _, output in plugged})


def _waveform_problems(strip: Strip, timing: SingleWire) -> Iterator[Problem]:
    nearest = {
        board.name: min(
            (margin, pulse) for pulse, margin in _margins_ns(timing, board.ws281x.third_ns).items()
        )
        for board in boards()
        if board.ws281x
    }
    margin_ns, pulse = min(nearest.values())
    name = strip.part.name
    if margin_ns < 0:
        cause = f"the ws281x waveform misses the {pulse} window of {name} by {-margin_ns:.0f} ns."
    elif timing.reset_us > RESET_US:
        cause = f"ws281x pauses {RESET_US} µs between frames, less than {name} needs."
    else:
        return
    cure = "If colours come out wrong, use type: spi, which keeps to the part's timing."
    too_brief = timing.reset_us > RESET_US
    fits = is_one_of(b for b in boards() if b.ws281x and nearest[b.name][0] >= 0 and not too_brief)
    yield machine_warning(
        strip.name, ("output", "type"), cause, cure, lambda machine: not fits(machine)
    )


def _margins_ns(timing: SingleWire, third_ns: float) -> dict[str, float]:
    margins = margins_ns(timing, third_ns, 2 * third_ns, 3 * third_ns)
    return {pulse: round(margin, 1) for pulse, margin in margins.items()}


def _unsafe_dma_problems(strip: Strip, dma: int) -> Iterator[Problem]:
    by_reason: dict[str, list[Board]] = {}
    for board in boards():
        for reason, channels in board.ws281x.unsafe_dma.items() if board.ws281x else ():
            if dma in channels:
                by_reason.setdefault(reason, []).append(board)
    for reason, where in by_reason.items():
        cause = f"{on_a(where)}, DMA channel {dma} {reason}, and sharing it can hang the Pi."
        cure = "Use dma: 10, or 9 for a second block."
        yield machine_warning(strip.name, ("output", "dma"), cause, cure, is_one_of(where))


def _shared_dma_problems(plugged: StripsOnOutput[Ws281xOutput]) -> Iterator[Problem]:
    earlier: dict[str, tuple[str, int]] = {}
    for strip, output in plugged:
        block = PINS[output.gpio][0]
        for other_block, (other, dma) in earlier.items():
            both = f'strips "{other}" and "{strip.name}"'
            if other_block == block and dma != output.dma:
                cause = f"{both} share the {block} block, which has one DMA channel."
                yield strip_problem(
                    strip.name, ("output", "dma"), cause, f"Use dma: {dma} for both."
                )
            elif other_block != block and dma == output.dma:
                cause = f"{both} are on PWM and PCM, which cannot share DMA channel {dma}."
                yield strip_problem(strip.name, ("output", "dma"), cause, "Give them 10 and 9.")
        earlier.setdefault(block, (strip.name, output.dma))
