"""A bus that leads to a model of the chips."""

import logging
import time

from hardware.buses.base import Bus
from hardware.encoders import Encoder
from hardware.simulator import Chain, chain_of
from hardware.strip import Strip

log = logging.getLogger(__name__)


class SimulatedBus(Bus):
    """A write takes as long as it would on the wire, so frame rates are those of a real strip."""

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
