"""The `pio` output: single-wire strips on any of a Raspberry Pi 5's header pins, all at once."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Literal, Self

from hardware.boards import Board, board_of
from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.encoders import Encoder
from hardware.encoders.stream import Stream
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from hardware.outputs.base import Output, StripsOnOutput, taken_twice
from hardware.outputs.pio import doctor
from hardware.outputs.pio.bus import PioBus
from hardware.outputs.pio.pin_groups import PinGroup, PinStrip, pin_groups_of, round_s
from hardware.outputs.pio.timing import PIO, timing_for
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip

_DMX_FPS = 44


class PioOutput(Output):
    """A header pin of a Raspberry Pi 5. All such strips are sent at once."""

    type: Literal["pio"]
    """Selects this kind of output."""
    gpio: int
    """The data pin's GPIO number, from 0 to 27. This is not its place on the header."""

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
        return PioEncoder(strip, PinStrip.of(strip, self.gpio))

    def bus(self, strip: Strip, encoder: Encoder) -> PioBus:
        return PioBus(PinStrip.of(strip, self.gpio))

    def problems(self, strip: Strip) -> Iterator[Problem]:
        if not (wire := strip.part.single_wire):
            cause = f"{strip.part.name} needs a clock line, which pio does not have."
            yield strip_problem(strip.name, ("output", "type"), cause, "Use type: spi.")
        elif (margin_ns := timing_for(wire).margin_ns(wire)) < 0:
            cause = f"pio's nearest pulses miss a window of {strip.part.name} by {-margin_ns:g} ns."
            cure = "Check the part's windows against its datasheet."
            yield strip_problem(strip.name, ("part",), cause, cure)
        if self.gpio not in range(PIO.gpios):
            cause = f"the header has no GPIO {self.gpio}."
            cure = f"Give a GPIO number from 0 to {PIO.gpios - 1}, not a pin's place on the header."
            yield strip_problem(strip.name, ("output", "gpio"), cause, cure)

    @classmethod
    def on_machine(cls, machine: Machine) -> list[Self]:
        board = board_of(machine)
        gpios = range(board.pio.gpios) if board and board.pio else ()
        # GPIO 0 and 1 are meant for a HAT's EEPROM, and 2 and 3 have pull-up resistors.
        return [cls(type="pio", gpio=gpio) for gpio in sorted(gpios, key=lambda gpio: gpio < 4)]

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterator[Problem]:
        for strip, output, both in taken_twice(plugged, lambda output: output.gpio):
            cause = f"{both} are both on GPIO {output.gpio}."
            cure = "Give each a pin of its own, or chain them as one strip with two segments."
            yield strip_problem(strip.name, ("output", "gpio"), cause, cure)
        strips = {output.gpio: strip for strip, output in plugged if strip.part.single_wire}
        pin_groups = _pin_groups(plugged)
        if len(pin_groups) > PIO.machines:
            yield strip_problem(
                strips[pin_groups[-1].pins[0]].name,
                ("part",),
                f"the parts on pio need {len(pin_groups)} different timings, and it has "
                f"{PIO.machines} state machines.",
                "Use fewer kinds of part, or move this one to type: spi.",
            )
        elif pin_groups:
            yield from _frame_rate_problems(strips, pin_groups)

    @classmethod
    def shared_fps(cls, plugged: StripsOnOutput[Self]) -> float:
        return 1 / round_s(pin_groups) if (pin_groups := _pin_groups(plugged)) else math.inf

    @classmethod
    def examine(cls, machine: Machine, plugged: StripsOnOutput[Self]) -> Iterator[CheckResult]:
        yield doctor.device(machine)
        yield from doctor.room(machine, len(_pin_groups(plugged)))


class PioEncoder(Encoder):
    """Makes the bytes that the chips read. The sync group turns all strips' bytes into pulses."""

    def __init__(self, strip: Strip, pin_strip: PinStrip) -> None:
        self._stream = Stream(strip)
        self.size = pin_strip.size
        self.wire_s = round_s(pin_groups_of([pin_strip]))

    def encode(
        self, frame: ChipFrame, asleep: Mask | None = None, waking: Mask | None = None
    ) -> bytes:
        stream = self._stream
        stream.pixels[:, stream.places] = frame.values
        return stream.data.tobytes()


def _pin_groups(plugged: StripsOnOutput[PioOutput]) -> list[PinGroup]:
    pin_strips = {
        out.gpio: PinStrip.of(strip, out.gpio) for strip, out in plugged if strip.part.single_wire
    }
    return pin_groups_of(pin_strips.values())


def _frame_rate_problems(strips: dict[int, Strip], pin_groups: list[PinGroup]) -> Iterator[Problem]:
    """Warns if strips hold each other below what a console sends."""
    fps = 1 / round_s(pin_groups)
    alone_fps = {
        strip.name: 1 / round_s(pin_groups_of([PinStrip.of(strip, pin)]))
        for pin, strip in strips.items()
    }
    if all(0.95 * min(s.max_fps, alone_fps[s.name], _DMX_FPS) <= fps for s in strips.values()):
        return
    if fps < 1 / max(round_s([pin_group]) for pin_group in pin_groups):
        pair = next(pair for pair in combinations(pin_groups, 2) if pair[0].overlaps(pair[1]))
        first, second = (strips[pin_group.pins[0]] for pin_group in pair)
        cause = (
            f"{first.part.name} and {second.part.name} need different timings and their pins "
            f"interleave, so they take turns, and all pio strips get {fps:.0f} frames a second."
        )
        cure = "Put the strips of each part on neighbouring GPIO numbers."
        yield strip_problem(second.name, ("output", "gpio"), cause, cure, fatal=False)
    else:
        slowest = min(alone_fps, key=alone_fps.__getitem__)
        cause = f'strip "{slowest}" holds all pio strips to {fps:.0f} frames a second.'
        cure = f"Split it over several pins, or give the others max_fps: {math.floor(fps) or 1}."
        yield strip_problem(slowest, ("pixels",), cause, cure, fatal=False)
