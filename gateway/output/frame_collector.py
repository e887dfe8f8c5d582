"""When the strips on a supply have all been given their part of one frame."""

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
    """A time that suits 64 strips, stretched for more, whose writers take turns on one core."""
    return seconds if strips <= 64 else seconds * strips / 64


class FrameBarrier:
    def __init__(self) -> None:
        self.present: set[Hashable] = set()
        """The strips that have their part of the frame that is coming in."""
        self.ends_at = math.inf
        """When the rest are given up on."""
        self._expected = 0
        self._heard_at: dict[Hashable, float] = {}
        self._closed_at = -math.inf

    def arrive(self, strip: Hashable, everyone: Collection[Hashable], now: float) -> bool:
        """Counts a strip in, and says whether that completes the frame."""
        if now - self._closed_at > _ACTIVE_S or not self._expected:
            self._expected = len(everyone)
        lapped = strip in self.present  # the next frame has begun, with no pause before it
        self.present.add(strip)
        self._heard_at[strip] = now
        self.ends_at = now + scaled_for_strips(len(self.present), QUIET_S)
        return lapped or len(self.present) >= self._expected

    def close(self, now: float) -> None:
        since = now - _ACTIVE_S
        self._heard_at = {strip: at for strip, at in self._heard_at.items() if at > since}
        self._expected, self._closed_at = len(self._heard_at), now
        self.present.clear()
        self.ends_at = math.inf


_Strip = TypeVar("_Strip", bound=Hashable)


class FrameCollector(Generic[_Strip]):
    """A frame is what one turn of the loop renders. With a roll call, it may span several."""

    def __init__(
        self,
        everyone: Collection[_Strip],
        deliver: Callable[[dict[_Strip, AnyFrame]], None],
        barrier: FrameBarrier | None,
    ) -> None:
        self._everyone, self._deliver, self._barrier = everyone, deliver, barrier
        self._frames: dict[_Strip, AnyFrame] = {}
        self._is_whole = False
        self._closing: asyncio.Handle | None = None

    def add(self, strip: _Strip, frame: AnyFrame) -> None:
        """Asks the loop for as little as it can, since a turn of it costs as much as a strip."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # there is no turn to wait for
            self._deliver({strip: frame})
            return
        self._frames[strip] = frame
        barrier, now = self._barrier, loop.time()
        completes = not barrier or barrier.arrive(strip, self._everyone, now)
        if len(self._frames) >= len(self._everyone) and completes:
            self._close(loop)
        elif completes and not self._is_whole:  # the rest of this turn may still add to it
            if self._closing:
                self._closing.cancel()
            self._is_whole, self._closing = True, loop.call_soon(self._close, loop)
        elif barrier and not self._closing:
            self._wait(loop, barrier)

    def _wait(self, loop: asyncio.AbstractEventLoop, barrier: FrameBarrier) -> None:
        """Its timer is not moved with every answer, but set again when it turns out early."""
        ends_at = barrier.ends_at

        def look_again() -> None:
            if barrier.ends_at > ends_at:
                self._wait(loop, barrier)
            else:
                self._close(loop)

        self._closing = loop.call_at(ends_at, look_again)

    def _close(self, loop: asyncio.AbstractEventLoop) -> None:
        if self._closing:
            self._closing.cancel()
        frames, self._frames, self._closing, self._is_whole = self._frames, {}, None, False
        if self._barrier:
            self._barrier.close(loop.time())
        self._deliver(frames)
