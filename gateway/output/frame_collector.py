"""Detects when each strip of a supply or a sync group has been given its part of one frame."""

import asyncio
import math
from collections.abc import Callable, Collection, Hashable
from typing import Generic, TypeVar

from hardware.strip import AnyFrame

QUIET_S = 0.005
"""A pause this long ends a frame. Senders leave up to 4 ms between universes."""
_ACTIVE_S = 0.25
"""A strip that changed this recently is expected to change again in the next frame."""


def scaled_for_strips(strips: int, seconds: float) -> float:
    """A time that suits 64 strips, stretched for more, since only one writer runs at a time."""
    return seconds * max(1, strips / 64)


class FrameBarrier:
    """Counts the strips that have their part of a frame, until all have or a pause ends it."""

    def __init__(self) -> None:
        self.present: set[Hashable] = set()
        """The strips that have their part of the frame that is coming in."""
        self.ends_at = math.inf
        """When the frame ends, even if some strips are missing."""
        self._expected = 0
        self._arrived_at: dict[Hashable, float] = {}
        self._closed_at = -math.inf

    def arrive(self, strip: Hashable, strips: Collection[Hashable], now: float) -> bool:
        """Counts a strip in, and says whether that completes the frame."""
        if now - self._closed_at > _ACTIVE_S or not self._expected:
            self._expected = len(strips)
        is_repeat = strip in self.present  # the next frame has begun, with no pause before it
        self.present.add(strip)
        self._arrived_at[strip] = now
        self.ends_at = now + scaled_for_strips(len(self.present), QUIET_S)
        return is_repeat or len(self.present) >= self._expected

    def close(self, now: float) -> None:
        since = now - _ACTIVE_S
        self._arrived_at = {strip: at for strip, at in self._arrived_at.items() if at > since}
        self._expected, self._closed_at = len(self._arrived_at), now
        self.present.clear()
        self.ends_at = math.inf


_Strip = TypeVar("_Strip", bound=Hashable)


class FrameCollector(Generic[_Strip]):
    """Collects the strips' parts of one frame, and delivers them together.

    A frame is what one turn of the event loop renders. With a barrier, it may span several.
    """

    def __init__(
        self,
        strips: Collection[_Strip],
        deliver: Callable[[dict[_Strip, AnyFrame]], None],
        barrier: FrameBarrier | None,
    ) -> None:
        self._strips, self._deliver, self._barrier = strips, deliver, barrier
        self._frames: dict[_Strip, AnyFrame] = {}
        self._is_whole = False
        self._closing: asyncio.Handle | None = None

    def add(self, strip: _Strip, frame: AnyFrame) -> None:
        """Adds a strip's part. The last part of a frame delivers it at once."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # there is no turn to wait for
            self._deliver({strip: frame})
            return
        self._frames[strip] = frame
        barrier, now = self._barrier, loop.time()
        completes = not barrier or barrier.arrive(strip, self._strips, now)
        if len(self._frames) >= len(self._strips) and completes:
            self._close(loop)
        elif completes and not self._is_whole:  # the rest of this turn may still add to it
            if self._closing:
                self._closing.cancel()
            self._is_whole, self._closing = True, loop.call_soon(self._close, loop)
        elif barrier and not self._closing:
            self._wait(loop, barrier)

    def _wait(self, loop: asyncio.AbstractEventLoop, barrier: FrameBarrier) -> None:
        """Closes the frame when the barrier's time is up. A timer that is early is set again."""
        ends_at = barrier.ends_at

        def on_timer() -> None:
            if barrier.ends_at > ends_at:
                self._wait(loop, barrier)
            else:
                self._close(loop)

        self._closing = loop.call_at(ends_at, on_timer)

    def _close(self, loop: asyncio.AbstractEventLoop) -> None:
        if self._closing:
            self._closing.cancel()
        frames, self._frames, self._closing, self._is_whole = self._frames, {}, None, False
        if self._barrier:
            self._barrier.close(loop.time())
        self._deliver(frames)
