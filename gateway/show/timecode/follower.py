"""Wakes the timecode's clock and the cues when something is due, and at no other time."""

import asyncio
import logging
import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from gateway.runtime.faults import Reporter
from gateway.show.desk import Desk
from gateway.show.timecode.cue_runner import CueRunner

log = logging.getLogger(__name__)

_SOONEST_S = 0.001
_SHARE_OF_THE_WAIT = 0.5
"""The clock may run nearly twice as fast, and no cue must be late."""


class Follower:
    """One timer on the event loop, for the clock's time-outs and the next cue."""

    def __init__(
        self, desk: Desk, cues: CueRunner, reporter: Reporter, loop: asyncio.AbstractEventLoop
    ) -> None:
        self._clock, self._cues, self._reporter, self._loop = desk.timecode, cues, reporter, loop
        self._timer: asyncio.TimerHandle | None = None

    @contextmanager
    def running(self) -> Iterator[None]:
        with ExitStack() as stack:
            stack.callback(self._wake_at, math.inf)
            stack.callback(self._clock.changed.connect(self.wake))
            stack.callback(self._clock.rescheduled.connect(self.wake))
            self.wake()
            yield

    def wake(self, _: object = None) -> None:
        self._wake_at(self._loop.time())

    def _step(self) -> None:
        clock, cues, now = self._clock, self._cues, self._loop.time()
        clock.tick(now)
        cues.step(now)
        if not cues.fault:
            self._reporter.clear()
        elif self._reporter.report(cues.fault):
            log.warning("Timecode: %s", cues.fault)
        wait_s = min(cues.wait_s(now) * _SHARE_OF_THE_WAIT, clock.due_at - now)
        self._wake_at(now + max(wait_s, _SOONEST_S))

    def _wake_at(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._loop.call_at(when, self._step) if when < math.inf else None
