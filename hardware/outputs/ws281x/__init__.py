"""The `ws281x` output: single-wire parts on a Raspberry Pi up to the 4, through rpi_ws281x."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, Self

import numpy as np
from pydantic import Field

from hardware.boards import Board, board_of, boards, is_one_of, on_a
from hardware.chip_frame import ChipFrame, Mask
from hardware.encoders.base import Encoder, wire_columns
from hardware.encoders.stream import Stream
from hardware.errors import Objection, guess
from hardware.machine import Machine
from hardware.machine.findings import REBOOT, RUN_AND_REBOOT, Finding, ok, problem
from hardware.machine.pi import revision_of
from hardware.outputs.base import Output, Plugged, taken_twice
from hardware.outputs.ws281x.bus import PINS, Channel, Ws281xBus
from hardware.parts import SingleWire
from hardware.spi_code import margins_ns
from hardware.strip import Strip

_MOST_WORDS = {"PWM": 2700, "PCM": 5400}  # in 64 KiB of DMA, which the library does not check
_WORD_S = 32 * 1.25e-6  # it sends room for four colours a word, even on RGB strips
_RESET_US = 300
_SOUND_DRIVERS = {"PWM": ("snd_bcm2835", "analogue audio"), "PCM": ("snd_soc_bcm2835_i2s", "I2S")}
_USE_SPI = "Wire the strip to GPIO 10, and write in the mapping:", "output: {type: spi}"


class Ws281xOutput(Output):
    """A Raspberry Pi's PWM or PCM block, through rpi_ws281x."""

    type: Literal["ws281x"]
    gpio: int = 18
    dma: int = Field(10, ge=0, le=14)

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
        words, inverted = encoder.size // 4, _is_inverted(strip)
        return Ws281xBus(
            Channel(self.gpio, self.dma, words, _word_bytes(strip), encoder.wire_s, inverted)
        )

    def objections(self, strip: Strip) -> Iterator[Objection]:
        if strip.part.single_wire:
            yield from _to_waveform(strip, strip.part.single_wire)
        else:
            cause = f"{strip.part.name} needs a clock line, which ws281x does not have."
            yield Objection(strip.name, ("output", "type"), cause, "Use type: spi.")
        if self.gpio not in PINS:
            cure = "Use 12, 13, 18 or 19 (PWM) or 21 (PCM); for GPIO 10, use type: spi."
            cause = f"ws281x cannot drive GPIO {self.gpio}."
            yield Objection(strip.name, ("output", "gpio"), cause, cure)
        elif _is_inverted(strip) and PINS[self.gpio][0] == "PCM":
            cause = f"{strip.part.name} needs a line that rests high, which PCM cannot give."
            yield Objection(strip.name, ("output", "gpio"), cause, "Use GPIO 12, 13, 18 or 19.")
        elif strip.pixels > (most := _most_pixels(strip, PINS[self.gpio][0])):
            cause = f"ws281x can send {most} pixels on GPIO {self.gpio}, not {strip.pixels}."
            yield Objection(strip.name, ("pixels",), cause, "Split the strip over several outputs.")
        if self.dma == 5:
            cause = "DMA channel 5 can corrupt a Raspberry Pi's SD card."
            yield Objection(strip.name, ("output", "dma"), cause, "Use dma: 10.")
        yield from _to_unsafe_dma(strip, self.dma)

    @classmethod
    def clashes(cls, plugged: Plugged[Self]) -> Iterator[Objection]:
        usable = [(strip, output) for strip, output in plugged if output.gpio in PINS]
        for strip, output, both in taken_twice(usable, lambda output: PINS[output.gpio]):
            block, number = PINS[output.gpio]
            cause = f"{both} are both on {block} channel {number}."
            cure = "Use one of GPIO 12 and 18, one of 13 and 19, and 21."
            yield Objection(strip.name, ("output", "gpio"), cause, cure)
        yield from _to_shared_dma(usable)

    @classmethod
    def examine(cls, machine: Machine, plugged: Plugged[Self]) -> Iterator[Finding]:
        if not (board := board_of(machine)) or not board.ws281x:
            yield problem(
                "The ws281x output works only on a Raspberry Pi up to the Pi 4.", *_USE_SPI
            )
            return
        if (revision := f"{revision_of(machine) or 0:x}") in board.ws281x.unknown_revisions:
            text = f"rpi_ws281x 5.0.0 does not know this board's revision, {revision}."
            yield problem(text, *_USE_SPI)
        if machine.may_use("/dev/mem"):
            yield ok(f"{machine.user()} may use /dev/mem, which ws281x needs.")
        else:
            cure, line = _USE_SPI
            text = f"ws281x needs /dev/mem, which {machine.user()} may not use."
            as_root = "Run pixelgate and the doctor as root (the service needs deploy/ws281x.conf)"
            yield problem(text, f"{as_root}, or use SPI. {cure}", line)
        for block in sorted({PINS[output.gpio][0] for _, output in plugged}):
            yield _sound_conflict(machine, block)


class Ws281xEncoder(Encoder):
    """32-bit words, each with the wire's next three or four bytes from its lowest upwards.

    The library takes a word for a pixel, and sends them with no gap. So any part fits.
    """

    def __init__(self, strip: Strip) -> None:
        size = _word_bytes(strip)
        self._stream = Stream(strip, size)
        self._source = self._stream.data.reshape(-1, size)
        self._buffer = bytearray(4 * len(self._source))
        self._words = np.frombuffer(self._buffer, np.uint8).reshape(-1, 4)[:, :size]
        self._columns = None
        if len(self._source) == strip.pixels and strip.channels == size == len(strip.order):
            self._columns = wire_columns(strip.order)  # a word is a pixel, which spares a copy
        self.size = len(self._buffer)
        self.wire_s = len(self._source) * _WORD_S + _RESET_US / 1e6

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytearray:
        if self._columns:
            self._words[:] = frame.values[:, self._columns]
        else:
            self._stream.pixels[:, self._stream.places] = frame.values
            self._words[:] = self._source
        return self._buffer


def _word_bytes(strip: Strip) -> int:
    return 3 if len(strip.order) == 3 else 4


def _is_inverted(strip: Strip) -> bool:
    return bool(strip.part.single_wire and strip.part.single_wire.inverted)


def _most_pixels(strip: Strip, block: str) -> int:
    stream = Stream(strip)
    beside_pixels = stream.data.size - stream.pixels.size
    return (_MOST_WORDS[block] * _word_bytes(strip) - beside_pixels) // len(strip.order)


def _to_waveform(strip: Strip, timing: SingleWire) -> Iterator[Objection]:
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
    elif timing.reset_us > _RESET_US:
        cause = f"ws281x pauses {_RESET_US} µs between frames, less than {name} needs."
    else:
        return
    cure = "If colours come out wrong, use type: spi, which keeps to the part's timing."
    too_brief = timing.reset_us > _RESET_US
    fits = is_one_of(b for b in boards() if b.ws281x and nearest[b.name][0] >= 0 and not too_brief)
    yield guess(strip.name, ("output", "type"), cause, cure, lambda machine: not fits(machine))


def _margins_ns(timing: SingleWire, third_ns: float) -> dict[str, float]:
    margins = margins_ns(timing, third_ns, 2 * third_ns, 3 * third_ns)
    return {pulse: round(margin, 1) for pulse, margin in margins.items()}


def _to_unsafe_dma(strip: Strip, dma: int) -> Iterator[Objection]:
    by_reason: dict[str, list[Board]] = {}
    for board in boards():
        for reason, channels in board.ws281x.unsafe_dma.items() if board.ws281x else ():
            if dma in channels:
                by_reason.setdefault(reason, []).append(board)
    for reason, where in by_reason.items():
        cause = f"{on_a(where)}, DMA channel {dma} {reason}, and sharing it can hang the Pi."
        cure = "Use dma: 10, or 9 for a second block."
        yield guess(strip.name, ("output", "dma"), cause, cure, is_one_of(where))


def _to_shared_dma(plugged: Plugged[Ws281xOutput]) -> Iterator[Objection]:
    earlier: dict[str, tuple[str, int]] = {}
    for strip, output in plugged:
        block = PINS[output.gpio][0]
        for other_block, (other, dma) in earlier.items():
            both = f'strips "{other}" and "{strip.name}"'
            if other_block == block and dma != output.dma:
                cause = f"{both} share the {block} block, which has one DMA channel."
                yield Objection(strip.name, ("output", "dma"), cause, f"Use dma: {dma} for both.")
            elif other_block != block and dma == output.dma:
                cause = f"{both} are on PWM and PCM, which cannot share DMA channel {dma}."
                yield Objection(strip.name, ("output", "dma"), cause, "Give them 10 and 9.")
        earlier.setdefault(block, (strip.name, output.dma))


def _sound_conflict(machine: Machine, block: str) -> Finding:
    module, sound = _SOUND_DRIVERS[block]
    if not re.search(f"^{module} ", machine.read("/proc/modules") or "", re.MULTILINE):
        return ok(f"No sound driver uses the {block} block.")
    text = f"The {block} block drives both the LEDs and {sound}, whose driver is loaded."
    files = (name for name in machine.names("/etc/modprobe.d") if name.endswith(".conf"))
    rules = "\n".join(machine.read(f"/etc/modprobe.d/{name}") or "" for name in files)
    if re.search(rf"^\s*blacklist\s+{module}\b", rules.replace("-", "_"), re.MULTILINE):
        return problem(text, *REBOOT)
    command = f"echo 'blacklist {module}' | sudo tee -a /etc/modprobe.d/pixelgate.conf"
    return problem(text, RUN_AND_REBOOT, command)
