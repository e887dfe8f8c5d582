"""Reads a socket's packets in time slices, so that a flood cannot hold up the event loop."""

import asyncio
import time
from collections.abc import Callable, Iterator
from typing import Protocol

from gateway.network.datagrams import BATCH, Address, Datagrams
from gateway.network.read_ahead import HeaderShape, ReadAhead
from gateway.runtime.input_stats import InputStats

Handler = Callable[[bytes, Address, float], None]


class RepeatTaker(Protocol):
    """Takes the packets with levels that need no parsing."""

    shape: HeaderShape

    def take(self, batch: Datagrams, skipped: bytes, now: float) -> Iterator[int]:
        """Yields the index of every packet that it leaves, or that is marked as `skipped`."""


_TURN_S = 0.004
"""After this much reading, other sockets and the timers get their turn."""


class Intake:
    """Passes one socket's packets to its handlers in batches, and skips a stale backlog."""

    def __init__(
        self,
        batch: Datagrams,
        stats: InputStats,
        handle: Handler,
        after_batch: Callable[[bool, float], None],
        repeats: RepeatTaker | None,
    ) -> None:
        self._batch, self._stats, self._handle = batch, stats, handle
        self._after_batch, self._repeats = after_batch, repeats
        self._ahead: ReadAhead | None = None
        self._resuming: asyncio.Handle | None = None
        self._turn_s = _TURN_S

    def take_turn(self) -> None:
        batch, repeats, ahead = self._batch, self._repeats, self._ahead
        turn_s, self._turn_s = self._turn_s, _TURN_S
        began_at = now = time.monotonic()
        while count := (ahead or batch).read():
            self._stats.received += count
            skipped = ahead.skipped if ahead else b""
            for at in repeats.take(batch, skipped, now) if repeats else range(count):
                if skipped and skipped[at]:
                    self._stats.dropped["overload"] += 1
                else:
                    self._handle(*batch.take(at), now)
            if count < BATCH or (now := time.monotonic()) - began_at >= turn_s:
                break
        if (count < BATCH and not ahead) or not self._plan_another_turn():
            self._after_batch(True, now)
            if ahead and ahead.skips_any:  # then the next backlog is likely stale as well
                self._turn_s = 0
        elif not ahead:  # amid what was read ahead, a frame may join the two sides of a skip
            self._after_batch(False, now)

    def close(self) -> None:
        if self._resuming:
            self._resuming.cancel()
        self._resuming = None

    def _plan_another_turn(self) -> bool:
        """Reads any backlog ahead and schedules its handling. Says whether packets are left."""
        if not self._repeats:
            return self._batch.has_more()
        self.close()
        ahead = self._ahead or ReadAhead(self._batch, self._repeats.shape)
        self._ahead = ahead if ahead.waiting else None
        if self._ahead:  # the socket may have nothing more to wake the loop with
            self._resuming = asyncio.get_running_loop().call_soon(self.take_turn)
        return self._ahead is not None
