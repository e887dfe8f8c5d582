"""Knows when a strip's frame is whole."""

LONGEST_WAIT_S = 0.012
"""The longest silence inside one frame. After it, the strip goes on without what is missing."""
_SHORTEST_WAIT_S = 0.002
_PATIENCE = 4


class Assembly:
    """Counts off the feeds of one frame, in whatever order they arrive."""

    __slots__ = ("_heard_at", "_wait_s", "arrived", "deadline", "expected")

    def __init__(self) -> None:
        self.expected: frozenset[int] = frozenset()
        self.arrived: set[int] = set()
        self._heard_at = float("-inf")
        self.deadline = self._heard_at
        self._wait_s = LONGEST_WAIT_S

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
        self._heard_at, self.deadline = now, now + self._wait_s
        self.arrived.add(feed)
        return len(self.arrived) == len(self.expected)
