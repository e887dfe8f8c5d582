"""The queue in which requests wait, which limits the rate of answers.

A console sends its next request when it has an answer, so it is slowed and loses nothing. Only a
sender that does not wait overflows its share of the queue.
"""

import asyncio
from collections import Counter
from typing import Generic, TypeVar

Item = TypeVar("Item")

_MAX_WAITING, _MAX_WAITING_EACH = 128, 32


class FairQueue(Generic[Item]):
    """A queue that no one sender can fill."""

    def __init__(self) -> None:
        self._queue: asyncio.Queue[tuple[str, Item]] = asyncio.Queue(_MAX_WAITING)
        self._waiting: Counter[str] = Counter()

    def has_room_for(self, sender: str) -> bool:
        return not self._queue.full() and self._waiting[sender] < _MAX_WAITING_EACH

    def add(self, sender: str, item: Item) -> None:
        self._queue.put_nowait((sender, item))
        self._waiting[sender] += 1

    async def next(self) -> Item:
        await asyncio.sleep(0)  # frames come first, however long the queue
        sender, item = await self._queue.get()
        self._waiting -= Counter([sender])
        return item
