"""The `pio` output: single-wire strips on any of a Raspberry Pi 5's header pins, all at once."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Literal, Self

from hardware.boards import Board
from hardware.chip_frame import ChipFrame, Mask
from hardware.encoders import Encoder
from hardware.encoders.stream import Stream
from hardware.errors import Objection
from hardware.machine import Machine
from hardware.machine.findings import Finding
from hardware.outputs.base import Output, Plugged, taken_twice
from hardware.outputs.pio import doctor
from hardware.outputs.pio.bus import PioBus
from hardware.outputs.pio.ribbons import Line, Ribbon, ribbons_of, round_s
from hardware.outputs.pio.timing import PIO, timing_for
from hardware.strip import Strip

_DMX_FPS = 44


class PioOutput(Output):
    """A header pin of a Raspberry Pi 5. All such strips are sent at once."""

    type: Literal["pio"]
    gpio: int
    """The GPIO number, from 0 to 27, and not the pin's place on the header."""

    has_pins = True
    starter = "{type: pio, gpio: 4}  # a Pi 5: each further strip takes any other GPIO"

    @property
    def bus_name(self) -> str:
        return f"pio GPIO {self.gpio}"

    @property
    def pins(self) -> tuple[int, ...]:
        return (self.gpio,)

    def pins_on(self, board: Board, machine: Machine | None) -> tuple[int, ...]:
        return self.pins if board.pio else ()

    def wire(self, strip: Strip) -> int:
        return self.gpio

    def encoder(self, strip: Strip) -> Encoder:
        return PioEncoder(strip, Line.of(strip, self.gpio))

    def bus(self, strip: Strip, encoder: Encoder) -> PioBus:
        return PioBus(Line.of(strip, self.gpio))

    def objections(self, strip: Strip) -> Iterator[Objection]:
        if not (wire := strip.part.single_wire):
            cause = f"{strip.part.name} needs a clock line, which pio does not have."
            yield Objection(strip.name, ("output", "type"), cause, "Use type: spi.")
        elif (margin_ns := timing_for(wire).margin_ns(wire)) < 0:
            cause = f"pio's nearest pulses miss a window of {strip.part.name} by {-margin_ns:g} ns."
            cure = "Check the part's windows against its datasheet."
            yield Objection(strip.name, ("part",), cause, cure)
        if self.gpio not in range(PIO.gpios):
            cause = f"the header has no GPIO {self.gpio}."
            cure = f"Give a GPIO number from 0 to {PIO.gpios - 1}, not a pin's place on the header."
            yield Objection(strip.name, ("output", "gpio"), cause, cure)

    @classmethod
    def clashes(cls, plugged: Plugged[Self]) -> Iterator[Objection]:
        for strip, output, both in taken_twice(plugged, lambda output: output.gpio):
            cause = f"{both} are both on GPIO {output.gpio}."
            cure = "Give each a pin of its own, or chain them as one strip with two segments."
            yield Objection(strip.name, ("output", "gpio"), cause, cure)
        strips = {output.gpio: strip for strip, output in plugged if strip.part.single_wire}
        ribbons = _ribbons(plugged)
        if len(ribbons) > PIO.machines:
            yield Objection(
                strips[ribbons[-1].pins[0]].name,
                ("part",),
                f"the parts on pio need {len(ribbons)} different timings, and it has "
                f"{PIO.machines} state machines.",
                "Use fewer kinds of part, or move this one to type: spi.",
            )
        elif ribbons:
            yield from _to_frame_rate(strips, ribbons)

    @classmethod
    def shared_fps(cls, plugged: Plugged[Self]) -> float:
        return 1 / round_s(ribbons) if (ribbons := _ribbons(plugged)) else math.inf

    @classmethod
    def examine(cls, machine: Machine, plugged: Plugged[Self]) -> Iterator[Finding]:
        yield doctor.device(machine)


class PioEncoder(Encoder):
    """The bytes that the chips read. The gang turns all strips' bytes into pulses together."""

    def __init__(self, strip: Strip, line: Line) -> None:
        self._stream = Stream(strip)
        self.size = line.size
        self.wire_s = round_s(ribbons_of([line]))

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytes:
        stream = self._stream
        stream.pixels[:, stream.places] = frame.values
        return stream.data.tobytes()


def _ribbons(plugged: Plugged[PioOutput]) -> list[Ribbon]:
    lines = {out.gpio: Line.of(strip, out.gpio) for strip, out in plugged if strip.part.single_wire}
    return ribbons_of(lines.values())


def _to_frame_rate(strips: dict[int, Strip], ribbons: list[Ribbon]) -> Iterator[Objection]:
    """Warns if strips hold each other below what a console sends."""
    fps = 1 / round_s(ribbons)
    alone_fps = {
        strip.name: 1 / round_s(ribbons_of([Line.of(strip, pin)])) for pin, strip in strips.items()
    }
    if all(0.95 * min(s.max_fps, alone_fps[s.name], _DMX_FPS) <= fps for s in strips.values()):
        return
    if fps < 1 / max(round_s([ribbon]) for ribbon in ribbons):
        pair = next(pair for pair in combinations(ribbons, 2) if pair[0].overlaps(pair[1]))
        first, second = (strips[ribbon.pins[0]] for ribbon in pair)
        cause = (
            f"{first.part.name} and {second.part.name} need different timings and their pins "
            f"interleave, so they take turns, and all pio strips get {fps:.0f} frames a second."
        )
        cure = "Put the strips of each part on neighbouring GPIO numbers."
        yield Objection(second.name, ("output", "gpio"), cause, cure, fatal=False)
    else:
        slowest = min(alone_fps, key=alone_fps.__getitem__)
        cause = f'strip "{slowest}" holds all pio strips to {fps:.0f} frames a second.'
        cure = f"Split it over several pins, or give the others max_fps: {math.floor(fps) or 1}."
        yield Objection(slowest, ("pixels",), cause, cure, fatal=False)
