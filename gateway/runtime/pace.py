"""Cuts long work into slices, because the event loop carries every frame."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable
from typing import TypeVar

Item = TypeVar("Item")

_SLICE_S = 250e-6
_REST_S = 1e-3
"""Long enough for the loop to fall idle, which is when the crew writes to the strips."""


class Pace:
    def __init__(self) -> None:
        self._rest_at = time.perf_counter() + _SLICE_S

    async def breathe(self) -> None:
        """Rests if the slice is used up."""
        if time.perf_counter() >= self._rest_at:
            await asyncio.sleep(_REST_S)
            self._rest_at = time.perf_counter() + _SLICE_S

    async def through(self, items: Iterable[Item]) -> AsyncIterator[Item]:
        """Goes through the items as they are now, with rests between them."""
        for item in tuple(items):
            await self.breathe()
            yield item
