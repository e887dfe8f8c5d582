"""Rate limits, which keep a flood of questions from becoming a flood of answers."""

import asyncio
import time
from functools import lru_cache

_REMEMBERED_HOSTS = 256


class TokenBucket:
    """A rate limit that holds up to `burst` tokens, and gains `per_second` of them."""

    def __init__(self, *, burst: int, per_second: float) -> None:
        self._burst = burst
        self._per_second = per_second
        self._tokens = float(burst)
        self._counted_at: float | None = None

    def spend(self, tokens: int, now: float) -> bool:
        """Takes the tokens, if there are enough."""
        if self._counted_at is not None:
            earned = (now - self._counted_at) * self._per_second
            self._tokens = min(self._burst, self._tokens + earned)
        self._counted_at = now
        if tokens > self._tokens:
            return False
        self._tokens -= tokens
        return True

    async def wait_for(self, tokens: int = 1) -> None:
        """Takes the tokens as they come."""
        for _ in range(tokens):
            while not self.spend(1, time.monotonic()):  # noqa: ASYNC110 (time has no event)
                await asyncio.sleep(1 / self._per_second)


class PerHostLimit:
    """A bucket for each host, and one for all, so that a forged sender can flood nobody."""

    def __init__(self, *, burst: int, per_second: float, total: TokenBucket) -> None:
        self._total = total
        self._bucket_of = lru_cache(_REMEMBERED_HOSTS)(
            lambda _host: TokenBucket(burst=burst, per_second=per_second)
        )

    def grants(self, host: str, now: float) -> bool:
        """Whether the host may have one more answer."""
        return self._bucket_of(host).spend(1, now) and self._total.spend(1, now)
