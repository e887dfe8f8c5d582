"""Rate limits for a strip's writes: its frame rate, and the pauses after a failure."""

import math

_EARLY_SHARE = 0.25
FIRST_RETRY_S = 0.05
LONGEST_RETRY_S = 2.0


class Pacer:
    """Holds the average rate to `max_fps`.

    A frame may come a quarter of a period early, so that a sender at just that rate is not held
    up by its own jitter. One period that went unused may be made up for, at that pace. Otherwise
    one late frame, or a resend, would leave all of that sender's frames late.
    """

    def __init__(self, max_fps: float) -> None:
        self._period_s = 1 / max_fps
        self._early_s = self._period_s * _EARLY_SHARE
        self._slot = -math.inf

    def spend(self, now: float) -> float:
        """Counts a frame that starts now, and returns when the next may."""
        self._slot = max(now, self._slot + self._period_s)
        return max(now + self._period_s, self._slot) - self._early_s


class Backoff:
    """The pause before a retry. It doubles while failures keep coming, even between successes."""

    def __init__(self) -> None:
        self._pause_s = 0.0
        self._failed_at = -math.inf

    def retry_at(self, now: float) -> float:
        """Counts a failure, and returns when to try again."""
        again = now - self._failed_at < 2 * LONGEST_RETRY_S
        self._pause_s = min(2 * self._pause_s, LONGEST_RETRY_S) if again else FIRST_RETRY_S
        self._failed_at = now
        return now + self._pause_s
