"""Shares one thin slice of the event loop among all clients, however many there are."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from typing import TypeVar

Item = TypeVar("Item")

_SLICE_S = 500e-6
_REST_S = 1e-3


class Turns:
    """Clients work one at a time, so a crowd of them delays a frame no more than one does."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._left_s = _SLICE_S

    async def slices(self, work: Iterator[Item]) -> AsyncIterator[list[Item]]:
        """The items of each turn. A client that is slow to take them holds up no other."""
        is_done = False
        while not is_done:
            async with self._turn:
                if self._left_s <= 0:
                    await asyncio.sleep(_REST_S)
                    self._left_s = _SLICE_S
                items, ends_at = [], time.perf_counter() + self._left_s
                for item in work:
                    items.append(item)
                    if time.perf_counter() >= ends_at:
                        break
                else:
                    is_done = True
                self._left_s = ends_at - time.perf_counter()
            yield items

    async def finish(self, work: Iterator[None]) -> None:
        async for _ in self.slices(work):
            pass
