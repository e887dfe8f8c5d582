"""All that the rest of pixelgate may ask of an output."""

import math
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import ClassVar, Self, TypeVar

from hardware.boards import Board
from hardware.colour.emitters import with_unused_outputs
from hardware.encoders import Encoder
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from hardware.outputs.bus import Bus
from hardware.parts import Part
from hardware.problems import Problem
from hardware.strip import Strip
from hardware.values.settings import Settings

_Kind = TypeVar("_Kind", bound="Output")
Plugged = Sequence[tuple[Strip, _Kind]]
"""One machine's strips on one type of output, each with its output."""


class Output(Settings):
    """A subclass's fields are the keys under a strip's `output`, and its docstring is the schema's.

    Only a bus touches a device, and only once it is opened.
    """

    type: str

    remote: ClassVar[bool] = False
    """Whether a controller drives the chips. It gets 8-bit colours, no sleep command, and a frame
    every second even when black, since silence could start its own effects."""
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
        """For the patch sheet and the log, such as "spi /dev/spidev0.0"."""

    def place_of(self, strip: Strip) -> str:
        """For the patch sheet: `bus_name`, and how much of the bus the strip takes."""
        return self.bus_name

    @property
    def pins(self) -> tuple[int, ...]:
        """The GPIO lines that it takes on every Raspberry Pi. Sharing one is an error."""
        return ()

    def pins_on(self, board: Board, machine: Machine | None) -> Iterable[int]:
        """All that it takes on this board, or without a machine may take. Sharing is a warning."""
        return self.pins

    def devices(self) -> Iterable[str | Path]:
        """What no other gateway on this machine may use meanwhile: names, and files that exist."""
        return [f"GPIO {pin}" for pin in self.pins]

    def resolved(self) -> Self:
        """The same output, with any link in its settings followed on this machine."""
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
        """Equal for outputs of this type that lead to the same LEDs, before and after a reload."""

    @abstractmethod
    def encoder(self, strip: Strip) -> Encoder: ...

    @abstractmethod
    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        """The strip's own bus, not yet open. Several buses may lead to one device."""

    @abstractmethod
    def problems(self, strip: Strip) -> Iterable[Problem]:
        """Why the strip cannot work on this output, or may not."""

    @classmethod
    def clashes(cls, plugged: Plugged[Self]) -> Iterable[Problem]:
        """Why these strips cannot work side by side."""
        return ()

    @classmethod
    def shared_fps(cls, plugged: Plugged[Self]) -> float:
        """The frame rate that these strips hold each other to, while all of them change."""
        return math.inf

    @classmethod
    def examine(cls, machine: Machine, plugged: Plugged[Self]) -> Iterable[CheckResult]:
        """The doctor's check: what the machine has or lacks for these strips."""
        return ()


def taken_twice(
    plugged: Plugged[_Kind], place: Callable[[_Kind], Hashable]
) -> Iterator[tuple[Strip, _Kind, str]]:
    """Each strip whose `place` an earlier one has, with the words that name them both."""
    owners: dict[Hashable, Strip] = {}
    for strip, output in plugged:
        if (owner := owners.setdefault(place(output), strip)) is not strip:
            yield strip, output, f'strips "{owner.name}" and "{strip.name}"'
