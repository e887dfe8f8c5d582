"""The `simulator` output: SPI's bytes, read by a model of the chips."""

import logging
import time
from collections.abc import Iterator
from typing import Literal

from hardware.encoders import Encoder
from hardware.outputs.base import Output
from hardware.outputs.bus import Bus
from hardware.outputs.spi.waveform import clock_problems, spi_encoder
from hardware.problems import Problem
from hardware.simulator import Chain, chain_of
from hardware.strip import Strip
from hardware.values.settings import Hertz

log = logging.getLogger(__name__)


class SimulatorOutput(Output):
    """A model of the chips, with no hardware."""

    type: Literal["simulator"]
    """Selects this kind of output."""
    clock_hz: Hertz | None = None
    """The SPI clock to simulate. By default, the part's."""

    starter = "{type: simulator}  # for real LEDs: {type: spi, device: /dev/spidev0.0}"

    @property
    def bus_name(self) -> str:
        return "simulator"

    @property
    def simulated_clock_hz(self) -> int | None:
        return self.clock_hz

    def wire(self, strip: Strip) -> str:
        return strip.name

    def encoder(self, strip: Strip) -> Encoder:
        return spi_encoder(strip, self.clock_hz)

    def bus(self, strip: Strip, encoder: Encoder) -> Bus:
        return SimulatedBus(strip, encoder)

    def problems(self, strip: Strip) -> Iterator[Problem]:
        return clock_problems(strip, self.clock_hz)


class SimulatedBus(Bus):
    """A bus to simulated chips. A write takes its wire time, so frame rates are realistic."""

    chain: Chain

    def __init__(self, strip: Strip, encoder: Encoder) -> None:
        assert encoder.clock_hz, "the simulator stands in for SPI"
        self.chain = chain_of(strip.part, strip.pixels, strip.order)
        self._name = strip.name
        self._clock_hz = encoder.clock_hz

    def open(self) -> None:
        pass

    def write(self, data: bytes | bytearray) -> None:
        started, violations = time.monotonic(), self.chain.violations
        self.chain.receive(bytes(data), self._clock_hz, started)
        if self.chain.violations > violations:
            log.warning('simulated strip "%s": %s', self._name, self.chain.complaints[-1])
        time.sleep(max(0, started + len(data) * 8 / self._clock_hz - time.monotonic()))

    def close(self) -> None:
        pass
