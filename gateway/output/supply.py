"""What strips on one power supply share: its current, and its relay.

Each strip calls these from its own thread. No lock is held while a frame is on a bus.
"""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from hardware.outputs import Relay

_TOLERANCE = 0.005
"""How far a strip may be from its share before it is asked to render again."""
_ROUNDING_MA = 1e-6


@dataclass(eq=False)
class Account:
    """One strip's entry in a `Ledger`."""

    nudge: Callable[[], None]
    """Asks the strip to claim again. It must not block."""
    standby_ma: float
    """What it wants for its chips, which cannot be scaled."""
    held_ma: float
    """The most that it may be drawing at this instant."""
    light_ma: float = 0.0
    """What it wants for light."""
    granted_ma: float = 0.0
    starved: bool = False


class Ledger:
    """Shares out a supply's current, so that what all strips hold never adds up to more.

    Every strip's fair share is its light at one common scale. A strip gets its share only as far
    as the others have let go, which they do once a dimmer frame is out.
    """

    def __init__(self, limit_ma: float) -> None:
        self.limit_ma = limit_ma
        self._lock = threading.Lock()
        self._accounts: list[Account] = []

    def join(self, account: Account) -> None:
        with self._lock:
            if account not in self._accounts:
                self._accounts.append(account)

    def leave(self, account: Account) -> None:
        with self._lock:
            self._accounts.remove(account)
            self._nudge_others(account)

    def claim(self, account: Account, standby_ma: float, light_ma: float) -> float | None:
        """The current that the next frame's light may draw, or None if it must wait for a nudge."""
        with self._lock:
            account.standby_ma, account.light_ma = standby_ma, light_ma
            offer_ma = self._offers()[account]
            account.starved = standby_ma > offer_ma + _ROUNDING_MA
            if not account.starved:
                account.granted_ma = max(offer_ma, standby_ma)
                account.held_ma = max(account.held_ma, account.granted_ma)
            self._nudge_others(account)
            return None if account.starved else account.granted_ma - standby_ma

    def settle(self, account: Account) -> None:
        """The claimed frame is on the LEDs: lets go of what only the one before it needed."""
        with self._lock:
            account.held_ma = account.granted_ma
            self._nudge_others(account)

    def impose(self, account: Account, current_ma: float) -> None:
        """Records a current that flows whether or not it is free."""
        with self._lock:
            account.held_ma = max(account.held_ma, current_ma)

    def _offers(self) -> dict[Account, float]:
        accounts = self._accounts
        for_light_ma = max(0.0, self.limit_ma - sum(each.standby_ma for each in accounts))
        wanted_ma = sum(each.light_ma for each in accounts)
        scale = for_light_ma / wanted_ma if wanted_ma > for_light_ma else 1.0
        # After the limit is lowered, each strip steps down to its share without going dark first.
        free_ma = max(0.0, self.limit_ma - sum(each.held_ma for each in accounts))
        return {
            each: min(each.standby_ma + each.light_ma * scale, each.held_ma + free_ma)
            for each in accounts
        }

    def _nudge_others(self, caller: Account) -> None:
        tolerance = 0 if any(each.starved for each in self._accounts) else _TOLERANCE
        for account, offer_ma in self._offers().items():
            if account.starved:
                stale = offer_ma + _ROUNDING_MA >= account.standby_ma
            else:
                change_ma = abs(max(offer_ma, account.standby_ma) - account.granted_ma)
                stale = change_ma > tolerance * account.granted_ma + _ROUNDING_MA
            if stale and account is not caller:
                account.nudge()


class Line(Protocol):
    def drive(self, high: bool) -> None: ...
    def close(self) -> None: ...


class Load(Protocol):
    def power_returned(self) -> None:
        """Called, in any thread, as the supply comes on. It must not block."""


class Switch:
    """A supply's relay: on as soon as one strip has light to show, off once all are at rest."""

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
        """Adds a strip, which keeps the relay from opening until it first rests."""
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
