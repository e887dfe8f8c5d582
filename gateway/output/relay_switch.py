"""The relay that strips on one supply share. Any of the pool's threads may call it."""

import math
import threading
import time
from collections.abc import Callable
from typing import Protocol

from hardware.power.supply import Relay


class Line(Protocol):
    """The GPIO line that drives a relay."""

    def drive(self, high: bool) -> None: ...
    def close(self) -> None: ...


class Load(Protocol):
    """A strip that a relay powers."""

    def power_returned(self) -> None:
        """Called, in any thread, as the supply comes on. It must not block."""


class RelaySwitch:
    """A supply's relay: on as soon as one strip has light to show, off once all are idle."""

    def __init__(
        self, relay: Relay, line: Line, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._clock = clock  # not a `now`: settling counts from when the line has really changed
        self._relay = relay
        self._line: Line | None = line
        self._lock = threading.Lock()
        self._loads: set[Load] = set()
        self._busy: set[Load] = set()
        self._ready_at = math.inf
        self.on = False

    def configure(self, relay: Relay) -> None:
        with self._lock:
            inverted, self._relay = relay.active_low != self._relay.active_low, relay
            if inverted:
                self._set(self.on)

    def join(self, load: Load) -> None:
        """Adds a strip, which keeps the relay from opening until it is first idle."""
        with self._lock:
            self._loads.add(load)
            self._busy.add(load)

    def leave(self, load: Load) -> None:
        with self._lock:
            self._loads.discard(load)
        self.rest(load)

    def hold(self, load: Load, switch_on: bool) -> float | None:
        """Keeps the supply on. Returns from when it can take data, or None if it stays off."""
        with self._lock:
            if not self.on and switch_on and self._line:
                self._set(True)
                self._ready_at = self._clock() + self._relay.settle
                # Chips power up awake, so even the idle strips have something to send.
                self._busy |= self._loads
                for each in self._loads:
                    each.power_returned()
            if not self.on:
                return None
            self._busy.add(load)
            return self._ready_at

    def rest(self, load: Load) -> None:
        """Marks a strip as idle. The relay opens once all are."""
        with self._lock:
            self._busy.discard(load)
            if self.on and not self._busy:
                self._set(False)

    def close(self) -> None:
        """Switches off for good, whoever is still busy."""
        with self._lock:
            try:
                if self.on:
                    self._set(False)
            finally:
                if self._line:
                    self._line.close()
                self._line, self.on = None, False

    def _set(self, on: bool) -> None:
        if self._line:
            self._line.drive(on != self._relay.active_low)
            self.on = on
