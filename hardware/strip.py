"""A strip, and the base class of the outputs that one can be plugged into.

They share a module because each refers to the other. The output types are in `hardware.outputs`.
"""

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Literal, Self, TypeVar

from hardware.boards import Board
from hardware.colour.chip_frame import AnyFrame, Frame, as_array
from hardware.colour.emitters import Emitters, colours_in, with_unused_outputs
from hardware.interfaces import Bus, Encoder
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from hardware.parts import Part
from hardware.power.supply import Supply
from hardware.problems import Problem
from hardware.values.settings import Settings

__all__ = ["AnyFrame", "Frame", "Output", "Strip", "StripsOnOutput", "as_array"]


@dataclass(frozen=True, kw_only=True)
class Strip:
    """A chain of LEDs on one output: all that the hardware side knows about it."""

    name: str
    part: Part
    pixels: int
    output: "Output"
    order: str
    """The colours in wire order, such as "GRB": the part's own unless the mapping overrides it."""
    end_frame: Literal["datasheet", "zeros"] = "datasheet"
    sleep_after_s: float | None = 30.0
    max_fps: float = 120.0
    max_current_ma: float | None = None
    white_balance: tuple[float, ...] | None = None
    white_kelvin: tuple[float, ...] | None = None
    """The temperatures of its whites, warmest first. By default, the part's."""
    hd: bool = False
    dither: bool = False
    supply_name: str | None = None
    supply: Supply | None = None

    @cached_property
    def colours(self) -> str:
        """The colours that the strip has, in the order R, G, B, W, C, A."""
        return colours_in(self.order)

    @cached_property
    def channels(self) -> int:
        return len(self.colours)

    @cached_property
    def emitters(self) -> Emitters:
        return Emitters.of(self.order, self.white_kelvin or self.part.white_kelvin)


_Kind = TypeVar("_Kind", bound="Output")
StripsOnOutput = Sequence[tuple[Strip, _Kind]]
"""One machine's strips on one type of output, each with its output."""


class Output(Settings):
    """Where a strip is plugged in. It makes the strip's encoder and bus, and checks its settings.

    A subclass's fields are the keys under a strip's `output`, and its docstring describes them in
    the schema. Only a bus touches a device, and only once it is opened.
    """

    type: str

    remote: ClassVar[bool] = False
    """Whether a controller drives the chips. It gets 8-bit colours, and no sleep command."""
    has_pins: ClassVar[bool] = False
    """Whether it takes GPIO lines, which `pins` and `pins_on` then name."""
    package: ClassVar[str | None] = None
    """The library of the `pi` extra that the bus needs."""
    starter: ClassVar[str | None] = None
    """What `pixelgate init` writes after `output:`. None for a type that it does not offer."""
    usual_max_fps: ClassVar[float] = 120
    """The `max_fps` of a strip that names none."""
    repeats_s: ClassVar[tuple[float, ...]] = ()
    """The pauses after which an unchanged frame is sent again, the last one for ever. By default,
    a second."""

    @property
    @abstractmethod
    def bus_name(self) -> str:
        """The bus's name on the patch sheet and in the log, such as "spi /dev/spidev0.0"."""

    @property
    def needs_keep_alive(self) -> bool:
        """Whether even a long black is sent again, since silence starts a controller's effects."""
        return False

    def place_of(self, strip: Strip) -> str:
        """`bus_name`, and how much of the bus the strip takes, for the patch sheet."""
        return self.bus_name

    @property
    def pins(self) -> tuple[int, ...]:
        """The GPIO lines that it takes on every Raspberry Pi. Sharing one is an error."""
        return ()

    def pins_on(self, board: Board, machine: Machine | None) -> Iterable[int]:
        """The GPIO lines that it takes on this board, or may take if there is no machine to ask.

        The data line comes first, and then any clock. Sharing one is a warning.
        """
        return self.pins

    def devices(self) -> Iterable[str | Path]:
        """What no other gateway on this machine may use meanwhile: names, and files that exist."""
        return [f"GPIO {pin}" for pin in self.pins]

    def resolved(self) -> Self:
        """The same output, with any symbolic link in its settings followed on this machine."""
        return self

    @property
    def simulated_clock_hz(self) -> int | None:
        """The SPI clock of a simulator that stands in for it. None for the part's own."""
        return None

    def order_for(self, part: Part, written: str | None = None) -> str:
        """What each pixel is sent, given the strip's `order` if it has one."""
        return with_unused_outputs(written or part.order, part.order)

    @abstractmethod
    def wire(self, strip: Strip) -> Hashable:
        """A key that is equal, across reloads, for outputs of this type to the same LEDs."""

    @abstractmethod
    def encoder(self, strip: Strip) -> Encoder:
        """Makes the strip's encoder."""

    @abstractmethod
    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        """Makes the strip's own bus, not yet open. Several buses may lead to one device."""

    @abstractmethod
    def problems(self, strip: Strip) -> Iterable[Problem]:
        """Why the strip cannot work on this output, or may not."""

    @classmethod
    def on_machine(cls, machine: Machine) -> Iterable[Self]:
        """The outputs of this type that a strip can be wired to on a machine, the best first."""
        return ()

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterable[Problem]:
        """Why these strips cannot work side by side."""
        return ()

    @classmethod
    def shared_fps(cls, plugged: StripsOnOutput[Self]) -> float:
        """The frame rate that these strips hold each other to, while all of them change."""
        return math.inf

    @classmethod
    def fps_limits(cls, plugged: StripsOnOutput[Self]) -> dict[str, float]:
        """By name, a rate that a strip's `max_fps` is lowered to, since no more would be sent."""
        return {}

    @classmethod
    def examine(cls, machine: Machine, plugged: StripsOnOutput[Self]) -> Iterable[CheckResult]:
        """Checks what the machine has or lacks for these strips, for the doctor."""
        return ()
