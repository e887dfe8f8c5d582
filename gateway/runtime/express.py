"""An event loop that serves the lighting sockets without a turn of its own.

Between two frames the processor's caches go cold, and a turn of asyncio then costs about as much as
a strip. So while the loop has nothing else to do, its selector calls those sockets' readers itself.
"""

import asyncio
import math
import os
import select
import selectors
import socket
import sys
import time
from collections.abc import Callable
from typing import Any

Chore = Callable[[float], float]
"""It is given the time, and returns the earliest at which to do it again. It must not raise."""

_SLEEPLESS_S = 0.004
_LEAST_SLEEP_S = 0.00005
"""A poll that is back sooner has found its work waiting."""


class Deadline:
    """A time-out that most frames set and lift again, which must not cost them a timer.

    `start_timer` is given it when it has come, or at once on a loop that is not express.
    """

    __slots__ = ("_is_watched", "at", "start_timer")

    def __init__(
        self, loop: asyncio.AbstractEventLoop, start_timer: Callable[[float], None]
    ) -> None:
        self.at, self.start_timer, self._is_watched = math.inf, start_timer, False
        if isinstance(loop, ExpressLoop):
            loop.selector.deadlines.append(self)
            self._is_watched = True

    def set(self, at: float) -> None:
        """Infinity lifts it."""
        if self._is_watched:
            self.at = at
        elif at < math.inf:
            self.start_timer(at)


class _Selector(selectors.DefaultSelector):
    def __init__(
        self, report: Callable[[dict[str, Any]], None], give_way: Callable[[], None]
    ) -> None:
        super().__init__()
        self.readers: dict[int, Callable[[], None]] = {}
        self.deadlines: list[Deadline] = []
        self.chore: Chore = lambda _: math.inf
        self.chore_at = math.inf
        self.is_idle = False
        self._report, self._give_way = report, give_way
        self._epoll = select.epoll.fromfd(os.dup(self.fileno()))
        self._woke_at = time.monotonic()

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        until, self.is_idle = math.inf if timeout is None else time.monotonic() + timeout, True
        while True:
            if (now := time.monotonic()) - self._woke_at > _SLEEPLESS_S:
                self._give_way()
                now = time.monotonic()
            if now >= self.chore_at:
                self.chore_at, now = self.chore(now), time.monotonic()
            wake_at = until
            for deadline in self.deadlines:
                if deadline.at <= now:
                    deadline.start_timer(deadline.at)
                    deadline.at, wake_at = math.inf, now
                elif deadline.at < wake_at:
                    wake_at = deadline.at
            if not self.is_idle or wake_at <= now:
                break
            ready = self._epoll.poll(None if wake_at == math.inf else wake_at - now, 2)
            if (back_at := time.monotonic()) - now > _LEAST_SLEEP_S:
                self._woke_at = back_at
            if len(ready) != 1 or ready[0][0] not in self.readers:
                break
            try:
                self.readers[ready[0][0]]()
            except Exception as error:
                self._report({"message": "A socket's reader failed", "exception": error})
        return super().select(0)

    def close(self) -> None:
        self._epoll.close()
        super().close()


class ExpressLoop(asyncio.SelectorEventLoop):
    def __init__(self, give_way: Callable[[], None]) -> None:
        self.selector = _Selector(self.call_exception_handler, give_way)
        super().__init__(self.selector)

    def call_soon(self, *args: Any, **options: Any) -> asyncio.Handle:  # type: ignore[override]
        self.selector.is_idle = False
        return super().call_soon(*args, **options)

    def call_at(self, *args: Any, **options: Any) -> asyncio.TimerHandle:  # type: ignore[override]
        self.selector.is_idle = False
        return super().call_at(*args, **options)


def new_event_loop(give_way: Callable[[], None]) -> asyncio.AbstractEventLoop:
    """While the loop finds no time to sleep, it calls `give_way` between its pieces of work."""
    return ExpressLoop(give_way) if sys.platform == "linux" else asyncio.new_event_loop()


def while_awake(chore: Chore) -> None:
    """Has an express loop do it when it is awake anyway, which costs far less than a timer."""
    if isinstance(loop := asyncio.get_running_loop(), ExpressLoop):
        loop.selector.chore, loop.selector.chore_at = chore, -math.inf


def add_reader(source: socket.socket, read: Callable[[], None]) -> Callable[[], None]:
    """As the running loop's own, and on any loop. Returns the function that removes it again."""
    loop, descriptor = asyncio.get_running_loop(), source.fileno()
    express = loop.selector.readers if isinstance(loop, ExpressLoop) else {}
    loop.add_reader(descriptor, read)
    express[descriptor] = read

    def remove() -> None:
        del express[descriptor]
        loop.remove_reader(descriptor)

    return remove
