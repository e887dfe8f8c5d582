"""Keeps a flood of questions from becoming a flood of answers."""


class Budget:
    """A token bucket."""

    def __init__(self, *, burst: int, per_second: float) -> None:
        self._burst = burst
        self._per_second = per_second
        self._tokens = float(burst)
        self._counted_at: float | None = None

    def spend(self, tokens: int, now: float) -> bool:
        if self._counted_at is not None:
            earned = (now - self._counted_at) * self._per_second
            self._tokens = min(self._burst, self._tokens + earned)
        self._counted_at = now
        if tokens > self._tokens:
            return False
        self._tokens -= tokens
        return True
