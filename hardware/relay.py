"""A supply's relay on a GPIO line, through gpiod."""

import errno
import os
from collections.abc import Hashable
from contextlib import suppress

from hardware.buses import import_driver
from hardware.errors import HardwareError
from hardware.supply import Relay

_CURES = {
    errno.EACCES: "Join the gpio group with `sudo usermod -aG gpio $USER`, and log in again.",
    errno.EBUSY: "Another program or overlay has that line: `gpioinfo` names it.",
}


def line_of(relay: Relay) -> Hashable:
    """A value that is equal for relays on the same GPIO line."""
    return os.path.normpath(relay.chip), relay.gpio


class RelayLine:
    """Holds the line from its making, with the relay off, until `close`."""

    def __init__(self, relay: Relay) -> None:
        self._gpio = relay.gpio
        self._name = f"GPIO {relay.gpio} of {relay.chip}"
        gpiod = import_driver("gpiod", "gpiod")
        self._values = {False: gpiod.line.Value.INACTIVE, True: gpiod.line.Value.ACTIVE}
        off = gpiod.LineSettings(
            direction=gpiod.line.Direction.OUTPUT, output_value=self._values[relay.active_low]
        )
        try:
            self._request = gpiod.request_lines(
                relay.chip, consumer="pixelgate", config={relay.gpio: off}
            )
        except (OSError, ValueError, OverflowError) as error:
            cure = _CURES.get(
                getattr(error, "errno", 0), "Check the relay's chip and gpio against `gpioinfo`."
            )
            raise HardwareError(
                f"cannot use {self._name} for the relay: {error}. {cure}"
            ) from error

    def drive(self, high: bool) -> None:
        try:
            self._request.set_value(self._gpio, self._values[high])
        except OSError as error:
            raise HardwareError(f"cannot switch the relay on {self._name}: {error}.") from error

    def close(self) -> None:
        with suppress(OSError):
            self._request.release()
