"""Limits answers to each host, so that questions with a forged sender cannot flood someone else."""

from functools import lru_cache

from gateway.network.budget import Budget

_REMEMBERED_HOSTS = 256


class Allowance:
    """`burst` and `per_second` are for one host, and `total` is for all of them together."""

    def __init__(self, *, burst: int, per_second: float, total: Budget) -> None:
        self._total = total
        self._budget_of = lru_cache(_REMEMBERED_HOSTS)(
            lambda _host: Budget(burst=burst, per_second=per_second)
        )

    def grants(self, host: str, now: float) -> bool:
        """Whether it may have one more answer."""
        return self._budget_of(host).spend(1, now) and self._total.spend(1, now)
