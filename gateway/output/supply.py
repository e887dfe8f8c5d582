"""Shares out a supply's current, so that what all its strips hold never adds up to more.

Each frame goes through three steps:

1. The event loop `announce`s what each strip wants. Once it has done so for all, one common scale
   is set. That is the only step that visits every strip.
2. Each strip's writer `claim`s its share. One that needs more than is free waits in a queue.
3. A strip `settle`s once its frame is out, and what it no longer needs goes to the queue.

No lock is held while a frame is on a bus.
"""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass

from gateway.output.roll_call import RollCall, allowing_for

PATIENCE_S = 0.025
"""How long a frame is held back for its full share. Then it goes out with what is free."""
STUCK_S = 0.5
"""A strip that has not settled a claim for this long is taken as a fixed load."""
_NEW_SCALE, _LOWEST_SCALE = 0.998, 0.995
"""As shares of the scale that would just fill the limit. The slack absorbs dithering."""
_ROUNDING_MA = 1e-6


@dataclass(eq=False, slots=True)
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
    retry_at: float = math.inf
    """When to repeat a refused claim, if no nudge comes first."""
    patient_until: float = math.inf
    """Finite from a refused claim until the next grant."""
    short: bool = False
    """Whether its last grant was less than its share. It then waits for nobody to dim."""
    unsettled_since: float = math.inf
    stuck: bool = False


class Ledger:
    def __init__(self, limit_ma: float) -> None:
        self.limit_ma = limit_ma
        self._lock = threading.Lock()
        self._accounts: dict[Account, None] = {}
        self._queue: OrderedDict[Account, None] = OrderedDict()
        self._roll_call = RollCall()
        self._fixed_ma = self._light_ma = self._held_ma = 0.0  # sums over the accounts
        self._scale = 1.0
        self._shared_at = -math.inf

    def join(self, account: Account) -> None:
        with self._lock:
            if account not in self._accounts:
                self._accounts[account] = None
                self._count(account, 1)

    def leave(self, account: Account) -> None:
        with self._lock:
            del self._accounts[account]
            self._queue.pop(account, None)
            self._count(account, -1)
            if not self._scale_holds():
                self._rescale()
            self._serve_queue()

    def announce(self, account: Account, light_ma: float, now: float) -> None:
        """Notes what a frame that has just been posted will claim."""
        with self._lock:
            if account not in self._accounts:
                return
            if now >= self._roll_call.ends_at:
                self._share_out(now)
            self._want(account, account.standby_ma, light_ma)
            if self._roll_call.answer(account, self._accounts, now):
                self._share_out(now)

    def claim(
        self, account: Account, standby_ma: float, light_ma: float, now: float, *, urgent: bool
    ) -> float | None:
        """The current that a frame's light may draw, or None until a nudge or `retry_at`.

        An urgent claim is refused only if not even the chips' own current is free.
        """
        with self._lock:
            self._want(account, standby_ma, light_ma)
            patience_s = 0 if urgent else allowing_for(len(self._accounts), PATIENCE_S)
            patient_until = min(account.patient_until, now + patience_s)
            roll_call = self._roll_call
            if not roll_call.present:
                if not self._scale_holds() or now - self._shared_at > STUCK_S:
                    self._share_out(now, account)
            elif now >= roll_call.ends_at:
                self._share_out(now, account)
            elif account in roll_call.present and min(self._scale, self._filling_scale()) < 1:
                if now < patient_until:
                    account.patient_until = patient_until
                    account.retry_at = min(patient_until, roll_call.ends_at)
                    return None
                self._share_out(now, account)
            return self._grant(account, patient_until, now)

    def settle(self, account: Account) -> None:
        """The claimed frame is on the LEDs: lets go of what only the one before it needed."""
        with self._lock:
            self._hold(account, account.granted_ma)
            account.unsettled_since = math.inf
            if account.stuck:
                self._count(account, -1)
                account.stuck = False
                self._count(account, 1)
                account.nudge()
            self._serve_queue()

    def impose(self, account: Account, current_ma: float) -> None:
        """Records a current that flows whether or not it is free."""
        with self._lock:
            self._hold(account, max(account.held_ma, current_ma))

    def _grant(self, account: Account, patient_until: float, now: float) -> float | None:
        share_ma = self._share_ma(account)
        # After the limit is lowered, each strip steps down to its share without going dark first.
        offer_ma = min(share_ma, account.held_ma + max(0.0, self.limit_ma - self._held_ma))
        short = offer_ma + _ROUNDING_MA < share_ma
        if short:
            self._queue[account] = None
            patient = now < patient_until and not account.short
            if patient or offer_ma + _ROUNDING_MA < account.standby_ma:
                account.patient_until = patient_until
                account.retry_at = patient_until if now < patient_until else math.inf
                return None
        else:
            self._queue.pop(account, None)
        account.short, account.patient_until = short, math.inf
        account.granted_ma = offer_ma if short else share_ma
        account.unsettled_since = min(account.unsettled_since, now)
        self._hold(account, max(account.held_ma, account.granted_ma))
        return max(0.0, account.granted_ma - account.standby_ma)

    def _serve_queue(self) -> None:
        """Sets free current aside for those who wait, so that each is woken only once."""
        while self._queue:
            account = next(iter(self._queue))
            needed_ma = max(0.0, self._share_ma(account) - account.held_ma)
            if needed_ma > max(0.0, self.limit_ma - self._held_ma) + _ROUNDING_MA:
                return
            del self._queue[account]
            self._hold(account, account.held_ma + needed_ma)
            account.nudge()

    def _share_out(self, now: float, caller: Account | None = None) -> None:
        self._roll_call.close(now)
        self._shared_at = now
        self._fixed_ma = self._light_ma = self._held_ma = 0.0  # so that rounding cannot pile up
        for account in self._accounts:
            account.stuck = now - account.unsettled_since > STUCK_S
            self._count(account, 1)
        self._rescale(caller)

    def _rescale(self, caller: Account | None = None) -> None:
        if not self._scale_holds():
            filling = self._filling_scale()
            self._scale = 1.0 if filling == 1 else filling * _NEW_SCALE
        for account in self._accounts:
            stale = abs(self._share_ma(account) - account.granted_ma) > _ROUNDING_MA
            if (stale or account.patient_until < math.inf) and account is not caller:
                account.nudge()

    def _filling_scale(self) -> float:
        for_light_ma = max(0.0, self.limit_ma - self._fixed_ma)
        return for_light_ma / self._light_ma if self._light_ma > for_light_ma + _ROUNDING_MA else 1

    def _scale_holds(self) -> bool:
        filling = self._filling_scale()
        return (1 if filling == 1 else filling * _LOWEST_SCALE) <= self._scale <= filling

    def _share_ma(self, account: Account) -> float:
        share_ma = account.standby_ma + account.light_ma * self._scale
        return (
            max(account.standby_ma, min(share_ma, account.held_ma)) if account.stuck else share_ma
        )

    def _want(self, account: Account, standby_ma: float, light_ma: float) -> None:
        if standby_ma != account.standby_ma or light_ma != account.light_ma:
            self._count(account, -1)
            account.standby_ma, account.light_ma = standby_ma, light_ma
            self._count(account, 1)

    def _hold(self, account: Account, held_ma: float) -> None:
        if held_ma != account.held_ma:
            self._count(account, -1)
            account.held_ma = held_ma
            self._count(account, 1)

    def _count(self, account: Account, sign: int) -> None:
        """Adds an account to the sums, or takes it out."""
        self._held_ma += sign * account.held_ma
        if account.stuck:
            self._fixed_ma += sign * max(account.held_ma, account.standby_ma)
        else:
            self._fixed_ma += sign * account.standby_ma
            self._light_ma += sign * account.light_ma
