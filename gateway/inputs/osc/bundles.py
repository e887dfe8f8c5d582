"""Bundles that wait for their time tag."""

import asyncio
import heapq
import itertools
import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from gateway.protocols.osc import Message, unix_time
from gateway.runtime.input_stats import InputStats

MAX_WAITING_BUNDLES = 1024
MAX_WAITING_BYTES = 1 << 20
MAX_WAIT_S = 3600
OTHER_EPOCH_S = 365 * 86_400
"""A tag this far ahead is not waited for. Its sender counts from its own start, or from 1970."""

_CLOCK_STEP_S = 0.005


class LimitError(Exception):
    """A well-formed packet asks for too much. The message says what."""


class Bundle(NamedTuple):
    """The messages of one packet that wait for the same moment."""

    deadline: float
    arrival: int
    """Keeps bundles with one deadline in their order."""
    held_bytes: int
    """The last bundle of a packet holds the size of all of it."""
    messages: list[Message]
    sender: str


class BundleQueue:
    """The waiting bundles, in the order of their deadlines.

    Deadlines are on the monotonic clock, so a wall clock that jumps does not move them.
    """

    def __init__(self) -> None:
        self.grown = asyncio.Event()
        self._waiting: list[Bundle] = []
        self._bytes = 0
        self._arrivals = itertools.count()
        self._wall_ahead_s = math.inf

    @property
    def waiting(self) -> Sequence[Bundle]:
        """The bundles as a heap, whose first is the next to run."""
        return self._waiting

    def sort(
        self, messages: Sequence[Message], now: float, wall: float
    ) -> tuple[list[Message], dict[float, list[Message]]]:
        """The messages that are due, and the others by their deadline."""
        # Kept steady between real steps, so that equal tags get equal deadlines and stay in order.
        if abs(wall - now - self._wall_ahead_s) > _CLOCK_STEP_S:
            self._wall_ahead_s = wall - now
        due: list[Message] = []
        later: dict[float, list[Message]] = {}
        for message in messages:
            moments = (unix_time(tag, wall) for tag in message.time_tags)
            moment = max((m for m in moments if m < wall + OTHER_EPOCH_S), default=-math.inf)
            deadline = moment - self._wall_ahead_s
            (due if deadline <= now else later.setdefault(deadline, [])).append(message)
        return due, later

    def add(self, later: dict[float, list[Message]], size: int, now: float, sender: str) -> None:
        """Takes all of a packet of `size` bytes, or raises `LimitError`."""
        if max(later) > now + MAX_WAIT_S:
            raise LimitError(
                "its time tag is more than an hour ahead. "
                "Check both clocks, or set time_tags: ignore"
            )
        if (
            len(self._waiting) + len(later) > MAX_WAITING_BUNDLES
            or self._bytes + size > MAX_WAITING_BYTES
        ):
            raise LimitError("too many bundles are waiting for their time")
        self._bytes += size
        last = max(later)
        for deadline, messages in later.items():
            held = size if deadline == last else 0
            bundle = Bundle(deadline, next(self._arrivals), held, messages, sender)
            heapq.heappush(self._waiting, bundle)
        self.grown.set()

    def pop_due(self, now: float) -> Bundle | None:
        if not self._waiting or self._waiting[0].deadline > now:
            return None
        bundle = heapq.heappop(self._waiting)
        self._bytes -= bundle.held_bytes
        return bundle


_TELL_EVERY_S = 1.0
_WORTH_TELLING_S = 1.0
"""Sequencers send everything a fraction of a second early, to even out the network."""
_MISSED_S = 60
"""A bundle that is this late, because a reload had switched OSC off, is not run any more."""


async def run_due_bundles(
    bundle_queue: BundleQueue,
    stats: InputStats,
    run: Callable[[Bundle], None],
    obeys_tags: Callable[[], bool],
) -> None:
    """Runs each bundle at its deadline until cancelled, and keeps a notice of those that wait."""
    while bundle := bundle_queue.pop_due(time.monotonic() - _MISSED_S):
        stats.drop("rejected", f"a bundle from {bundle.sender}, whose time came while OSC was off")
    has_notice = bool(bundle_queue.waiting)
    while True:
        bundle_queue.grown.clear()
        now = time.monotonic()
        if bundle := bundle_queue.pop_due(now if obeys_tags() else math.inf):
            run(bundle)
            await asyncio.sleep(0)
            continue
        wake_at = None
        if waiting := bundle_queue.waiting:
            wake_at = min(waiting[0].deadline, now + _TELL_EVERY_S)
            has_notice = has_notice or waiting[0].deadline - now > _WORTH_TELLING_S
        if has_notice:
            stats.notice(_what_waits(bundle_queue, now), about="time tags")
            has_notice = bool(waiting)
        with suppress(TimeoutError):
            async with asyncio.timeout_at(wake_at):
                await bundle_queue.grown.wait()


def _what_waits(bundle_queue: BundleQueue, now: float) -> str:
    if not (waiting := bundle_queue.waiting):
        return "the bundles that had a later time tag have all run"
    first, others = waiting[0], len(waiting) - 1
    return (
        f"{first.messages[0].address[:64]} from {first.sender} waits {first.deadline - now:.0f} s "
        f"for its time tag{f', and {others} more after it' if others else ''}. "
        "If it should not wait, check both clocks, or set time_tags: ignore"
    )
