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
        self._this_turn: dict[_Strip, AnyFrame] = {}
        self._frames: dict[_Strip, AnyFrame] = {}
        self._timer: asyncio.TimerHandle | None = None

    def add(self, strip: _Strip, frame: AnyFrame) -> None:
        if not self._this_turn:
            try:
                loop = asyncio.get_running_loop()
            except RuntimeError:  # there is no turn to wait for
                self._deliver({strip: frame})
                return
            loop.call_soon(self._end_turn, loop)
        self._this_turn[strip] = frame

    def _end_turn(self, loop: asyncio.AbstractEventLoop) -> None:
        new, self._this_turn = self._this_turn, {}
        self._frames |= new
        if roll_call := self._roll_call:
            now = loop.time()
            answers = [roll_call.answer(strip, self._everyone, now) for strip in new]
            if not any(answers):
                if self._timer:
                    self._timer.cancel()
                self._timer = loop.call_at(roll_call.ends_at, self._close, loop)
                return
        self._close(loop)

    def _close(self, loop: asyncio.AbstractEventLoop) -> None:
        if self._timer:
            self._timer.cancel()
        frames, self._frames, self._timer = self._frames, {}, None
        if self._roll_call:
            self._roll_call.close(loop.time())
        self._deliver(frames)
