"""When the strips on a supply have all been given their part of one frame."""

import math
from collections.abc import Collection, Hashable

QUIET_S = 0.005
"""A pause this long ends a frame. Senders leave up to 4 ms between universes."""
_LIVELY_S = 0.25
"""A strip that changed this recently is expected to change again in the next frame."""


def allowing_for(strips: int, seconds: float) -> float:
    """A time that suits 64 strips, stretched for more, whose writers take turns on one core."""
    return seconds if strips <= 64 else seconds * strips / 64


class RollCall:
    def __init__(self) -> None:
        self.present: set[Hashable] = set()
        """The strips that have their part of the frame that is coming in."""
        self.ends_at = math.inf
        """When the rest are given up on."""
        self._expected = 0
        self._heard_at: dict[Hashable, float] = {}
        self._closed_at = -math.inf

    def answer(self, strip: Hashable, everyone: Collection[Hashable], now: float) -> bool:
        """Counts a strip in, and says whether that completes the frame."""
        if now - self._closed_at > _LIVELY_S or not self._expected:
            self._expected = len(everyone)
        lapped = strip in self.present  # the next frame has begun, with no pause before it
        self.present.add(strip)
        self._heard_at[strip] = now
        self.ends_at = now + allowing_for(len(self.present), QUIET_S)
        return lapped or len(self.present) >= self._expected

    def close(self, now: float) -> None:
        since = now - _LIVELY_S
        self._heard_at = {strip: at for strip, at in self._heard_at.items() if at > since}
        self._expected, self._closed_at = len(self._heard_at), now
        self.present.clear()
        self.ends_at = math.inf
