"""The faults of one strip's bus, for the status and the log."""

import logging
import math

from hardware.errors import HardwareError
from hardware.strip import Strip

log = logging.getLogger(__name__)

HANG_S = 1.0
"""How much longer than its wire time a write may take before it counts as hanging."""


class Health:
    """A bus's error count, its present fault and whether it hangs. Each fault is logged once."""

    def __init__(self, strip: Strip, wire_s: float) -> None:
        self._strip, self._wire_s = strip, wire_s
        self._hang_logged_for = math.inf
        self.busy_since = math.inf
        """When the present wait for the bus began."""
        self.errors = 0
        self.fault: str | None = None

    def written(self, cause: str | None) -> None:
        """Notes a write that raised nothing. `cause` is why the frame may not have arrived."""
        if cause:
            self._note(cause)
        elif self.fault:
            log.info('strip "%s" works again', self._strip.name)
            self.fault = None

    def failed(self, error: Exception) -> None:
        if isinstance(error, OSError | HardwareError):
            self._note(str(error))
        else:
            self._note(repr(error), error)

    def hang(self, now: float) -> str | None:
        """Describes a write that hangs, if one does. The caller logs it: a stuck thread cannot."""
        since = self.busy_since
        if now - since < HANG_S + 2 * self._wire_s:
            return None
        fault = f"{self._strip.output.bus_name}: a write has hung for {now - since:.0f} s"
        if since != self._hang_logged_for:
            self._hang_logged_for = since
            log.error('strip "%s" is stuck. %s', self._strip.name, fault)
        return fault

    def _note(self, cause: str, bug: Exception | None = None) -> None:
        fault = f"{self._strip.output.bus_name}: {cause}"
        if fault != self.fault:
            log.error('strip "%s" failed; retrying. %s', self._strip.name, fault, exc_info=bug)
        self.errors += 1
        self.fault = fault
