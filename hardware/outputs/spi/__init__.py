"""The `spi` output: any part, on a Linux spidev device."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, Self

from pydantic import Field

from hardware.boards import Board
from hardware.encoders import Encoder
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from hardware.outputs.base import Output, StripsOnOutput, taken_twice
from hardware.outputs.spi import controllers, doctor
from hardware.outputs.spi.bus import (
    DEFAULT_BUFSIZ,
    LARGEST_TRANSFER,
    SpiBus,
    bufsiz_cure,
    kernel_bufsiz,
)
from hardware.outputs.spi.waveform import clock_problems, spi_encoder
from hardware.problems import Problem, machine_warning, strip_problem
from hardware.strip import Strip
from hardware.values.settings import Hertz

_SPI_0_PINS = (10, 11)


class SpiOutput(Output):
    """An SPI bus, through a Linux spidev device. It drives any part."""

    type: Literal["spi"]
    """Selects this kind of output."""
    device: str = Field("/dev/spidev0.0", min_length=1)
    """The spidev device. Each strip needs a bus of its own."""
    clock_hz: Hertz | None = None
    """The SPI clock. By default, the part's: 8 MHz for most clocked parts. Lower it for a long
    cable, and leave it out for single-wire parts."""

    has_pins = True
    package = "spidev"
    starter = "{type: spi, device: /dev/spidev0.0}  # data on GPIO 10, any clock on GPIO 11"

    @property
    def bus_name(self) -> str:
        return f"spi {self.device}"

    @property
    def pins(self) -> tuple[int, ...]:
        return _SPI_0_PINS if _controller(self.device) == "/dev/spidev0" else ()

    def pins_on(self, board: Board, machine: Machine | None) -> list[int]:
        return controllers.pins(self.device, board, machine)

    def devices(self) -> Iterator[str | Path]:
        yield from super().devices()
        if os.path.exists(self.device):  # noqa: PTH110 (never raises)
            device = Path(self.resolved().device)
            yield (controller := _controller(device))
            yield device
            beside = sorted(device.parent.glob("spidev*.*"))
            yield from (each for each in beside if _controller(each) == controller)

    def resolved(self) -> Self:
        if not os.path.exists(self.device):  # noqa: PTH110 (never raises)
            return self
        return self.model_copy(update={"device": os.path.realpath(self.device)})

    @property
    def simulated_clock_hz(self) -> int | None:
        return self.clock_hz

    def wire(self, strip: Strip) -> str:
        return _controller(self.device)

    def encoder(self, strip: Strip) -> Encoder:
        return spi_encoder(strip, self.clock_hz)

    def bus(self, strip: Strip, encoder: Encoder) -> SpiBus:
        return SpiBus(self.device, encoder)

    def problems(self, strip: Strip) -> Iterator[Problem]:
        yield from clock_problems(strip, self.clock_hz)
        yield from _frame_size_problems(strip, self.encoder(strip))
        yield from controllers.problems(strip, self.device, self.clock_hz)

    @classmethod
    def on_machine(cls, machine: Machine) -> list[Self]:
        return [cls(type="spi", device=device) for device in controllers.devices(machine)]

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterator[Problem]:
        for strip, output, both in taken_twice(plugged, lambda each: _controller(each.device)):
            yield strip_problem(
                strip.name,
                ("output", "device"),
                f"{both} are both on the SPI bus of {output.device}, and LEDs have no chip select.",
                "Give each a bus of its own, or chain them as one strip with two segments.",
            )

    @classmethod
    def examine(cls, machine: Machine, plugged: StripsOnOutput[Self]) -> Iterator[CheckResult]:
        for strip, output in plugged:
            yield from doctor.device(machine, strip, output.device, output.clock_hz)
        strips = [strip for strip, _ in plugged]
        yield from doctor.buffer(machine, strips)
        yield from doctor.core_clock(machine, strips)


def _controller(device: str | Path) -> str:
    """A device's path without its chip select, which LEDs lack: spidev0.0 and 0.1 are one bus."""
    return re.sub(r"(spidev\d+)\.\d+$", r"\1", os.path.normpath(device))


def _frame_size_problems(strip: Strip, encoder: Encoder) -> Iterator[Problem]:
    if not encoder.one_write or (size := encoder.size) <= DEFAULT_BUFSIZ:
        return
    need = f'a frame of strip "{strip.name}" must go out in one write of {size} bytes'
    if size > LARGEST_TRANSFER:
        cause = f"{need}, but no spidev.bufsiz allows more than {LARGEST_TRANSFER}."
        yield strip_problem(strip.name, ("pixels",), cause, "Split the strip over several buses.")
    else:
        cause = f"{need}, and spidev's buffer holds {DEFAULT_BUFSIZ} unless it has been raised."
        yield machine_warning(
            strip.name,
            ("pixels",),
            cause,
            bufsiz_cure(size),
            lambda machine: size > kernel_bufsiz(machine),
        )
