"""Collects the strips' parts of one frame on the event loop, and hands them on whole."""

import asyncio
from collections.abc import Callable, Collection, Hashable
from typing import Generic, TypeVar

from gateway.output.roll_call import RollCall
from hardware.strip import AnyFrame

_Strip = TypeVar("_Strip", bound=Hashable)


class Gathering(Generic[_Strip]):
    """A frame is what one turn of the loop renders. With a roll call, it may span several."""

    def __init__(
        self,
        everyone: Collection[_Strip],
        deliver: Callable[[dict[_Strip, AnyFrame]], None],
        roll_call: RollCall | None,
    ) -> None:
        self._everyone, self._deliver, self._roll_call = everyone, deliver, roll_call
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
        roll_call, now = self._roll_call, loop.time()
        completes = not roll_call or roll_call.answer(strip, self._everyone, now)
        if len(self._frames) >= len(self._everyone) and completes:
            self._close(loop)
        elif completes and not self._is_whole:  # the rest of this turn may still add to it
            if self._closing:
                self._closing.cancel()
            self._is_whole, self._closing = True, loop.call_soon(self._close, loop)
        elif roll_call and not self._closing:
            self._wait(loop, roll_call)

    def _wait(self, loop: asyncio.AbstractEventLoop, roll_call: RollCall) -> None:
        """Its timer is not moved with every answer, but set again when it turns out early."""
        ends_at = roll_call.ends_at

        def look_again() -> None:
            if roll_call.ends_at > ends_at:
                self._wait(loop, roll_call)
            else:
                self._close(loop)

        self._closing = loop.call_at(ends_at, look_again)

    def _close(self, loop: asyncio.AbstractEventLoop) -> None:
        if self._closing:
            self._closing.cancel()
        frames, self._frames, self._closing, self._is_whole = self._frames, {}, None, False
        if self._roll_call:
            self._roll_call.close(loop.time())
        self._deliver(frames)
