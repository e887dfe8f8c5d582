"""Learns in which order a sender sends its universes, and so where its frames begin."""

from collections.abc import Iterable
from itertools import pairwise
from operator import attrgetter
from typing import Generic

from gateway.live.streams import S

LONGEST_WAIT_S = 0.012
SHORTEST_WAIT_S = 0.002
_CLEAR_PAUSE = 1.5
"""A pause this many times the usual one between packets marks the start of a frame."""
_FRAMES_TO_LEARN_AN_ORDER = 3


class UniverseOrder(Generic[S]):
    """The order of a sender's universes in a frame: ascending, until its pauses show another."""

    def __init__(self, streams: Iterable[S]) -> None:
        self.order = sorted(streams, key=attrgetter("universe"))
        self.is_ascending = True
        self._seen: list[S] = []
        self._times_seen = 0

    def start_in(self, arrived: list[S], pause_s: float) -> int:
        """Where a frame begins among all the sender's streams, which came after this pause.

        It is 0 unless they are the halves of two frames, such as 3, 4, 1, 2.
        """
        gaps_s = [later.heard_at - earlier.heard_at for earlier, later in pairwise(arrived)]
        if not gaps_s:
            return 0
        self._learn(arrived, [pause_s, *gaps_s])
        if pause_s > min(_CLEAR_PAUSE * sum(gaps_s) / len(gaps_s), LONGEST_WAIT_S):
            return 0
        start = arrived.index(self.order[0])
        return start if _rotated(start, arrived) == self.order else 0

    def _learn(self, arrived: list[S], pauses_s: list[float]) -> None:
        *_, next_longest_s, longest_s = sorted(pauses_s)
        if longest_s < max(_CLEAR_PAUSE * next_longest_s, SHORTEST_WAIT_S):
            self._times_seen = 0
            return
        seen = _rotated(pauses_s.index(longest_s), arrived)
        self._seen, self._times_seen = seen, self._times_seen + 1 if seen == self._seen else 1
        if self._times_seen == _FRAMES_TO_LEARN_AN_ORDER:
            self.order = seen
            self.is_ascending = all(a.universe < b.universe for a, b in pairwise(seen))


def _rotated(start: int, streams: list[S]) -> list[S]:
    return streams[start:] + streams[:start]
