"""Ticks the banks that have something moving, as often as their strips and the processor allow."""

import asyncio
import math
from collections.abc import Callable

from gateway.render.bank import Bank

_SLICE_S = 0.004
"""After this much painting, the sockets get a turn."""


class Ticker:
    """Fades and effects drop frames rather than take more than half of the event loop's time."""

    def __init__(
        self, loop: asyncio.AbstractEventLoop, tick: Callable[[Bank, float], None]
    ) -> None:
        self._loop = loop
        self._tick = tick
        self._due: dict[Bank, float] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._timer_at = math.inf
        self._rested_at = -math.inf

    def soon(self, bank: Bank, now: float) -> None:
        """For a change: at once, unless the bank has just had a tick."""
        self._plan(bank, max(now, bank.ticked_at + bank.manner.interval_s))

    def keep_moving(self, bank: Bank, now: float) -> None:
        """On a common grid, so that the banks of one effect step together."""
        if bank not in self._due and bank.is_moving(now):
            interval_s = bank.manner.interval_s
            self._plan(bank, (math.floor(now / interval_s + 0.25) + 1) * interval_s)

    def keep_only(self, banks: list[Bank]) -> None:
        self._due = {bank: self._due[bank] for bank in banks if bank in self._due}
        self._set_timer(min(self._due.values(), default=math.inf))

    def _plan(self, bank: Bank, when: float) -> None:
        if self._due.setdefault(bank, when) < self._timer_at:
            self._set_timer(self._due[bank])

    def _set_timer(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer_at, self._timer = when, None
        if when < math.inf:
            self._timer = self._loop.call_at(max(when, self._rested_at), self._on_timer)

    def _on_timer(self) -> None:
        now = max(self._loop.time(), self._timer_at)
        self._timer, self._timer_at = None, -math.inf  # no new timer until the end
        try:
            for bank in sorted(self._due, key=self._due.__getitem__):
                if self._due[bank] > now or self._loop.time() - now >= _SLICE_S:
                    break
                del self._due[bank]
                self._tick(bank, now)
                self.keep_moving(bank, self._loop.time())
        finally:
            ended_at = self._loop.time()
            self._rested_at = ended_at + (ended_at - now)
            self._set_timer(min(self._due.values(), default=math.inf))
