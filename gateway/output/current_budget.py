"""A supply's current limit, divided among its strips so that together they never draw more.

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

from gateway.output.frame_collector import FrameBarrier, scaled_for_strips

PATIENCE_S = 0.025
"""How long a frame is held back for its full share. Then it goes out with what is free."""
STUCK_S = 0.5
"""A strip that has not settled a claim for this long is taken as a fixed load."""
_NEW_SCALE, _LOWEST_SCALE = 0.998, 0.995
"""As shares of the scale that would just fill the limit. The slack absorbs dithering."""
_ROUNDING_MA = 1e-6


@dataclass(eq=False)
class Allocation:
    """One strip's entry in a `CurrentBudget`."""

    wake_writer: Callable[[], None]
    """Asks the strip to claim again. It must not block."""
    standby_ma: float
    """What it wants for its chips, which cannot be scaled."""
    held_ma: float
    """The most that it may be drawing at this instant."""
    light_ma: float = 0.0
    """What it wants for light."""
    granted_ma: float = 0.0
    retry_at: float = math.inf
    """When to repeat a refused claim, unless the writer is woken first."""
    wait_until: float = math.inf
    """Finite from a refused claim until the next grant."""
    short: bool = False
    """Whether its last grant was less than its share. It then waits for nobody to dim."""
    unsettled_since: float = math.inf
    stuck: bool = False


class CurrentBudget:
    """The current that each strip on one supply wants and holds. Any thread may call it."""

    def __init__(self, limit_ma: float) -> None:
        self.limit_ma = limit_ma
        self._lock = threading.Lock()
        self._allocations: dict[Allocation, None] = {}
        self._queue: OrderedDict[Allocation, None] = OrderedDict()
        self._barrier = FrameBarrier()
        self._fixed_ma = self._light_ma = self._held_ma = 0.0  # sums over the allocations
        self._scale = 1.0
        self._shared_at = -math.inf

    def join(self, allocation: Allocation) -> None:
        with self._lock:
            if allocation not in self._allocations:
                self._allocations[allocation] = None
                self._count(allocation, 1)

    def leave(self, allocation: Allocation) -> None:
        with self._lock:
            del self._allocations[allocation]
            self._queue.pop(allocation, None)
            self._count(allocation, -1)
            if not self._scale_fits():
                self._rescale()
            self._serve_queue()

    def announce(self, allocation: Allocation, light_ma: float, now: float) -> None:
        """Notes what a frame that has just been posted will claim."""
        with self._lock:
            if allocation not in self._allocations:
                return
            if now >= self._barrier.ends_at:
                self._share_out(now)
            self._want(allocation, allocation.standby_ma, light_ma)
            if self._barrier.arrive(allocation, self._allocations, now):
                self._share_out(now)

    def claim(
        self,
        allocation: Allocation,
        standby_ma: float,
        light_ma: float,
        now: float,
        *,
        urgent: bool,
    ) -> float | None:
        """The current that a frame's light may draw, or None until a wake or `retry_at`.

        An urgent claim is refused only if not even the chips' own current is free.
        """
        with self._lock:
            self._want(allocation, standby_ma, light_ma)
            wait_s = 0 if urgent else scaled_for_strips(len(self._allocations), PATIENCE_S)
            wait_until = min(allocation.wait_until, now + wait_s)
            barrier = self._barrier
            if not barrier.present:
                if not self._scale_fits() or now - self._shared_at > STUCK_S:
                    self._share_out(now, allocation)
            elif now >= barrier.ends_at:
                self._share_out(now, allocation)
            elif allocation in barrier.present and min(self._scale, self._scale_at_limit()) < 1:
                if now < wait_until:
                    allocation.wait_until = wait_until
                    allocation.retry_at = min(wait_until, barrier.ends_at)
                    return None
                self._share_out(now, allocation)
            return self._grant(allocation, wait_until, now)

    def settle(self, allocation: Allocation) -> None:
        """The claimed frame is on the LEDs: releases what only the frame before it needed."""
        with self._lock:
            self._hold(allocation, allocation.granted_ma)
            allocation.unsettled_since = math.inf
            if allocation.stuck:
                self._count(allocation, -1)
                allocation.stuck = False
                self._count(allocation, 1)
                allocation.wake_writer()
            self._serve_queue()

    def impose(self, allocation: Allocation, current_ma: float) -> None:
        """Records a current that flows whether or not it is free."""
        with self._lock:
            self._hold(allocation, max(allocation.held_ma, current_ma))

    def _grant(self, allocation: Allocation, wait_until: float, now: float) -> float | None:
        """Grants the strip's share, or what is free once it has waited. None means wait."""
        share_ma = self._share_ma(allocation)
        # After the limit is lowered, each strip steps down to its share without going dark first.
        offer_ma = min(share_ma, allocation.held_ma + max(0.0, self.limit_ma - self._held_ma))
        short = offer_ma + _ROUNDING_MA < share_ma
        if short:
            self._queue[allocation] = None
            may_wait = now < wait_until and not allocation.short
            if may_wait or offer_ma + _ROUNDING_MA < allocation.standby_ma:
                allocation.wait_until = wait_until
                allocation.retry_at = wait_until if now < wait_until else math.inf
                return None
        else:
            self._queue.pop(allocation, None)
        allocation.short, allocation.wait_until = short, math.inf
        allocation.granted_ma = offer_ma if short else share_ma
        allocation.unsettled_since = min(allocation.unsettled_since, now)
        self._hold(allocation, max(allocation.held_ma, allocation.granted_ma))
        return max(0.0, allocation.granted_ma - allocation.standby_ma)

    def _serve_queue(self) -> None:
        """Sets free current aside for those who wait, so that each is woken only once."""
        while self._queue:
            allocation = next(iter(self._queue))
            needed_ma = max(0.0, self._share_ma(allocation) - allocation.held_ma)
            if needed_ma > max(0.0, self.limit_ma - self._held_ma) + _ROUNDING_MA:
                return
            del self._queue[allocation]
            self._hold(allocation, allocation.held_ma + needed_ma)
            allocation.wake_writer()

    def _share_out(self, now: float, caller: Allocation | None = None) -> None:
        """Ends the frame that is coming in, and sets the common scale for it."""
        self._barrier.close(now)
        self._shared_at = now
        self._fixed_ma = self._light_ma = self._held_ma = 0.0  # so that rounding cannot pile up
        for allocation in self._allocations:
            allocation.stuck = now - allocation.unsettled_since > STUCK_S
            self._count(allocation, 1)
        self._rescale(caller)

    def _rescale(self, caller: Allocation | None = None) -> None:
        if not self._scale_fits():
            at_limit = self._scale_at_limit()
            self._scale = 1.0 if at_limit == 1 else at_limit * _NEW_SCALE
        for allocation in self._allocations:
            stale = abs(self._share_ma(allocation) - allocation.granted_ma) > _ROUNDING_MA
            if (stale or allocation.wait_until < math.inf) and allocation is not caller:
                allocation.wake_writer()

    def _scale_at_limit(self) -> float:
        for_light_ma = max(0.0, self.limit_ma - self._fixed_ma)
        return for_light_ma / self._light_ma if self._light_ma > for_light_ma + _ROUNDING_MA else 1

    def _scale_fits(self) -> bool:
        at_limit = self._scale_at_limit()
        return (1 if at_limit == 1 else at_limit * _LOWEST_SCALE) <= self._scale <= at_limit

    def _share_ma(self, allocation: Allocation) -> float:
        share_ma = allocation.standby_ma + allocation.light_ma * self._scale
        return (
            max(allocation.standby_ma, min(share_ma, allocation.held_ma))
            if allocation.stuck
            else share_ma
        )

    def _want(self, allocation: Allocation, standby_ma: float, light_ma: float) -> None:
        if standby_ma != allocation.standby_ma or light_ma != allocation.light_ma:
            self._count(allocation, -1)
            allocation.standby_ma, allocation.light_ma = standby_ma, light_ma
            self._count(allocation, 1)

    def _hold(self, allocation: Allocation, held_ma: float) -> None:
        if held_ma != allocation.held_ma:
            self._count(allocation, -1)
            allocation.held_ma = held_ma
            self._count(allocation, 1)

    def _count(self, allocation: Allocation, sign: int) -> None:
        """Adds an allocation to the sums, or takes it out."""
        self._held_ma += sign * allocation.held_ma
        if allocation.stuck:
            self._fixed_ma += sign * max(allocation.held_ma, allocation.standby_ma)
        else:
            self._fixed_ma += sign * allocation.standby_ma
            self._light_ma += sign * allocation.light_ma
