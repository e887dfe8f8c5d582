"""Datagrams wait here and are handled one at a time, so that a flood delays no frame."""

import asyncio
import time

from gateway.network.udp import Address, Handler
from gateway.runtime.input_stats import InputStats

MAX_PACKETS = 4096
MAX_BYTES = 2 << 20
MAX_WAIT_S = 2.0

_PAUSE_S = 0.001
"""A packet that comes after a pause of this length is handled at once."""
_FLOOD_PACKETS = 32
"""Fewer packets than this are no flood, and none of them is dropped for being late."""
_TOO_FAST = "packets that came faster than they could be handled"


class Backlog:
    """A bounded queue of datagrams in front of a handler."""

    def __init__(self, stats: InputStats, handle: Handler) -> None:
        self._handle = handle
        self._handled_at = 0.0
        self._stats = stats
        self._queue: asyncio.Queue[tuple[bytes, Address, float]] = asyncio.Queue()
        self._bytes = 0

    def add(self, packet: bytes, sender: Address, now: float) -> None:
        """Handles a packet at once, or queues it.

        A full queue drops its oldest, because a fader's last position is the one that matters.
        """
        if self._queue.empty() and now - self._handled_at >= _PAUSE_S:
            self._take(packet, sender, now)
            return
        self._queue.put_nowait((packet, sender, now))
        self._bytes += len(packet)
        while self._queue.qsize() > MAX_PACKETS or self._bytes > MAX_BYTES:
            self._bytes -= len(self._queue.get_nowait()[0])
            self._stats.drop("over_limit", _TOO_FAST)

    async def run(self) -> None:
        """Handles the queued packets until cancelled, and lets other tasks run between them."""
        while True:
            packet, sender, arrived_at = await self._queue.get()
            self._bytes -= len(packet)
            if self._queue.qsize() > _FLOOD_PACKETS and time.monotonic() - arrived_at > MAX_WAIT_S:
                self._stats.drop("over_limit", _TOO_FAST)
                continue
            self._take(packet, sender, arrived_at)
            await asyncio.sleep(0)

    def _take(self, packet: bytes, sender: Address, arrived_at: float) -> None:
        self._handle(packet, sender, arrived_at)
        self._handled_at = time.monotonic()
