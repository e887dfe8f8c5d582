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

_SLEEPLESS_S = 0.004
_LEAST_SLEEP_S = 0.00005
"""A poll that is back sooner has found its work waiting."""


class _Selector(selectors.DefaultSelector):
    def __init__(
        self, report: Callable[[dict[str, Any]], None], give_way: Callable[[], None]
    ) -> None:
        super().__init__()
        self.readers: dict[int, Callable[[], None]] = {}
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
            if not self.is_idle or now >= until:
                break
            ready = self._epoll.poll(None if timeout is None else until - now, 2)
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
