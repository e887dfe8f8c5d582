"""Knows when a strip's frame is whole."""

LONGEST_WAIT_S = 0.012
"""The longest silence inside one frame. After it, the strip goes on without what is missing."""
_SHORTEST_WAIT_S = 0.002
_PATIENCE = 4
_CLEAR_PAUSE = 1.5
"""A pause this many times the usual one between feeds marks the start of a sender's frame."""


class Assembly:
    """Counts off the feeds of one frame, in whatever order they arrive."""

    __slots__ = ("_heard_at", "_opening", "_wait_s", "arrived", "deadline", "expected")

    def __init__(self) -> None:
        self.expected: frozenset[int] = frozenset()
        self.arrived: set[int] = set()
        self._heard_at = float("-inf")
        self.deadline = self._heard_at
        self._wait_s = LONGEST_WAIT_S
        self._opening = (0, 0.0, 0.0)
        """The frame's first feed, its time, and the pause before it."""

    def expect(self, feeds: frozenset[int], now: float) -> None:
        self.expected = feeds
        self.arrived &= feeds
        if not self.arrived:
            self.deadline = now + LONGEST_WAIT_S

    def add(self, feed: int, now: float) -> bool:
        """Says whether that made the frame whole."""
        if not self.arrived:
            # What follows hard on a whole frame may be the tail of the sender's. A short wait for
            # the rest brings the two back in step, where a long one would join halves for ever.
            pause_s = now - self._heard_at
            self._wait_s = min(max(pause_s * _PATIENCE, _SHORTEST_WAIT_S), LONGEST_WAIT_S)
            self._opening = feed, now, pause_s
        self._heard_at, self.deadline = now, now + self._wait_s
        self.arrived.add(feed)
        if len(self.arrived) < len(self.expected):
            return False
        if feed < self._opening[0] and self._joins_two_frames(feed, now):
            self.arrived = {each for each in self.arrived if each <= feed}
            self._opening = feed, now, 0.0
            return False
        return True

    def is_midway(self, now: float) -> bool:
        """Whether a frame began a moment ago, and the rest of it is still to come."""
        _, began_at, _ = self._opening
        return 0 < len(self.arrived) < len(self.expected) and 0 < now - began_at < LONGEST_WAIT_S

    def _joins_two_frames(self, last: int, now: float) -> bool:
        """A sender that never pauses has only its order to tell: 3, 4, 1, 2 is two halves."""
        first, began_at, pause_s = self._opening
        usual_pause_s = (now - began_at) / max(1, len(self.arrived) - 1)
        if pause_s >= min(_CLEAR_PAUSE * usual_pause_s, LONGEST_WAIT_S):
            return False
        return not any(last < feed < first for feed in self.arrived)
