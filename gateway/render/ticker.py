"""The frame timer for fades and effects."""

import asyncio
import math
from collections.abc import Callable

from gateway.render.group import RenderGroup

_SLICE_S = 0.004
"""After this much painting, the sockets get a turn."""


class Ticker:
    """Ticks the groups that have something moving, as often as their strips allow.

    It drops frames rather than take more than half of the event loop's time.
    """

    def __init__(
        self, loop: asyncio.AbstractEventLoop, tick: Callable[[RenderGroup, float], None]
    ) -> None:
        self._loop = loop
        self._tick = tick
        self._due: dict[RenderGroup, float] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._timer_at = math.inf
        self._not_before = -math.inf

    def soon(self, group: RenderGroup, now: float) -> None:
        """Schedules a tick for a change: at once, unless the group has just had one."""
        self._schedule(group, max(now, group.ticked_at + group.settings.interval_s))

    def keep_moving(self, group: RenderGroup, now: float) -> None:
        """Schedules a moving group's next tick, on a common grid so that groups step together."""
        if group not in self._due and group.is_moving:
            interval_s = group.settings.interval_s
            self._schedule(group, (math.floor(now / interval_s + 0.25) + 1) * interval_s)

    def keep_only(self, groups: list[RenderGroup]) -> None:
        self._due = {group: self._due[group] for group in groups if group in self._due}
        self._set_timer(min(self._due.values(), default=math.inf))

    def _schedule(self, group: RenderGroup, when: float) -> None:
        if self._due.setdefault(group, when) < self._timer_at:
            self._set_timer(self._due[group])

    def _set_timer(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer_at, self._timer = when, None
        if when < math.inf:
            self._timer = self._loop.call_at(max(when, self._not_before), self._on_timer)

    def _on_timer(self) -> None:
        now = max(self._loop.time(), self._timer_at)
        self._timer, self._timer_at = None, -math.inf  # no new timer until the end
        try:
            for group in sorted(self._due, key=self._due.__getitem__):
                if self._due[group] > now or self._loop.time() - now >= _SLICE_S:
                    break
                del self._due[group]
                self._tick(group, now)
                self.keep_moving(group, self._loop.time())
        finally:
            ended_at = self._loop.time()
            self._not_before = ended_at + (ended_at - now)
            self._set_timer(min(self._due.values(), default=math.inf))
