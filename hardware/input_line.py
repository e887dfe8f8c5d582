"""A GPIO line that is read, through gpiod's edge events."""

from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple

from hardware.errors import HardwareError
from hardware.machine import Machine
from hardware.outputs.bus import import_driver
from hardware.pins.chips import cure_for_line, find_chip
from hardware.pins.inputs import InputPin

_SPIKE = timedelta(milliseconds=2)
"""The kernel drops shorter pulses, so a noisy wire cannot wake us more often than this."""
_BIASES = {"up": "PULL_UP", "down": "PULL_DOWN", "none": "DISABLED"}


class Edge(NamedTuple):
    """A change of a line's level, and its time by the monotonic clock."""

    is_active: bool
    at: float


class InputLine:
    """An input's line, held from construction until `close`. Failures are `HardwareError`."""

    def __init__(self, pin: InputPin) -> None:
        gpiod = import_driver("gpiod", "gpiod")
        self._rising = gpiod.EdgeEvent.Type.RISING_EDGE
        self._chip = find_chip(Machine(), pin.chip)
        settings = gpiod.LineSettings(
            direction=gpiod.line.Direction.INPUT,
            edge_detection=gpiod.line.Edge.BOTH,
            bias=gpiod.line.Bias[_BIASES[pin.pull]],
            active_low=pin.active_low,
            debounce_period=_SPIKE,
        )
        try:
            self._request = gpiod.request_lines(
                self._chip, consumer="pixelgate", config={pin.gpio: settings}
            )
            self.began_active: bool = self._request.get_value(pin.gpio) == gpiod.line.Value.ACTIVE
        except (OSError, ValueError, OverflowError) as error:
            raise self._failure(error) from None
        self.fd: int = self._request.fd
        """Readable while edges wait."""

    def read(self) -> list[Edge]:
        """Blocks unless `fd` is readable. A full queue loses its oldest, so the last edge holds."""
        try:
            events = self._request.read_edge_events()
        except OSError as error:
            raise self._failure(error) from None
        return [Edge(each.event_type == self._rising, each.timestamp_ns / 1e9) for each in events]

    def close(self) -> None:
        with suppress(OSError):
            self._request.release()

    def _failure(self, error: Exception) -> HardwareError:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        cure = cure_for_line(
            error, "Check its chip and gpio with `pixelgate doctor` and `gpioinfo`."
        )
        return HardwareError(f"cannot read it from {self._chip}: {cause}. {cure}")
