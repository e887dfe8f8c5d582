"""Time slices for long work on the event loop, which also carries every frame."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

_REST_S = 1e-3
"""Long enough for the loop to fall idle, which is when the writers get the interpreter."""


class TimeSlicer:
    """Lets the event loop rest whenever a piece of work has used up its slice."""

    def __init__(self, slice_s: float = 250e-6) -> None:
        self._slice_s = slice_s
        self._rest_at = time.perf_counter() + slice_s
        self._working = asyncio.Lock()

    async def yield_if_due(self) -> None:
        if self._is_due():
            await asyncio.sleep(_REST_S)
            self._rest_at = time.perf_counter() + self._slice_s

    async def through(self, items: Iterable[Item]) -> AsyncIterator[Item]:
        """Goes through the items as they are now, with rests between them."""
        for item in tuple(items):
            await self.yield_if_due()
            yield item

    async def slices(self, work: Iterator[Item]) -> AsyncIterator[list[Item]]:
        """Runs `work` a slice at a time, and yields the items that each slice makes.

        Tasks that share a slicer work one at a time, so many clients delay a frame no more
        than one does. One that is slow to take its items holds up no other.
        """
        is_done = False
        while not is_done:
            async with self._working:
                await self.yield_if_due()
                items = []
                for item in work:
                    items.append(item)
                    if self._is_due():
                        break
                else:
                    is_done = True
            yield items

    async def finish(self, work: Iterator[None]) -> None:
        async for _ in self.slices(work):
            pass

    def _is_due(self) -> bool:
        return time.perf_counter() >= self._rest_at
