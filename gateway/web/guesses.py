"""Slows down whoever guesses at tokens."""

import asyncio
import time
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from gateway.network.rate_limits import TokenBucket

FREE_GUESSES = 10
GUESSES_PER_S = 2.0
_REMEMBERED_ADDRESSES = 1024

Holder = TypeVar("Holder")


class _Address:
    def __init__(self) -> None:
        self.guesses = TokenBucket(burst=FREE_GUESSES, per_second=GUESSES_PER_S)
        self.turn = asyncio.Lock()
        self.must_wait = False
        self.proven: set[bytes] = set()
        """The right tokens that it has given."""


class GuessLimit:
    """Makes the tokens from an address wait in line, once it has given too many wrong ones.

    A right token waits too, or a guesser would learn from the delay alone. Nobody is turned away,
    and a token that the address has used before passes at once.
    """

    def __init__(self) -> None:
        self._address = lru_cache(_REMEMBERED_ADDRESSES)(lambda _: _Address())

    async def look_up(
        self, sender: str, token: bytes, holder_of: Callable[[bytes], Holder | None]
    ) -> Holder | None:
        """What `holder_of` says of the token, when its turn has come. None is a wrong guess."""
        address = self._address(sender)
        if token in address.proven and (holder := holder_of(token)):
            return holder
        async with address.turn:
            if address.must_wait:
                await address.guesses.wait_for()
                address.must_wait = False
            if holder := holder_of(token):
                address.proven.add(token)
            else:
                address.must_wait = not address.guesses.spend(1, time.monotonic())
            return holder
