"""Tells late and repeated packets from those of a sender that counts in its own way."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

REORDER_WINDOW_S = 0.25
"""A packet that was overtaken or copied on its way arrives within this time of the other."""


class SequenceRules(NamedTuple):
    """How a protocol numbers its packets."""

    modulus: int
    window: int
    """A number up to this far behind may be late. Any other is a loss or a restart."""
    strict: bool = False
    """As in E1.31: a repeated number is late too, and 0 is a number like any other. Once a source
    has been seen to count, a pause no longer makes an old number acceptable."""


SACN = SequenceRules(256, 19, strict=True)
ARTNET = SequenceRules(256, 19)
DDP = SequenceRules(16, 6)


@cache
def followers(rules: SequenceRules) -> list[bytes]:
    """Whether a number may plainly follow another, as `followers(rules)[earlier][later]`."""
    size = rules.modulus
    steps = bytes(0 < step < size // 2 for step in range(size))
    table = [steps[size - earlier :] + steps[: size - earlier] for earlier in range(size)]
    if not rules.strict:  # a sender that does not count
        table[0] = b"\1" + table[0][1:]
    return table


@dataclass(slots=True)
class SequenceFilter:
    """Rejects one stream's late and repeated packets by their sequence numbers."""

    rules: SequenceRules
    newest: int | None = None
    """The last number that was accepted."""
    _accepted_at: float = -math.inf
    _previous: int = 0
    """The last number that arrived."""
    _has_counted: bool = False
    _is_stuck: bool = False
    """Whether it sends new levels under the same number."""
    _repeats: int = 0
    _falls: int = 0
    """Steps back, in a row."""
    _rises: int = 0
    """Steps forward, in a row."""
    _last_fall: tuple[int, int] | None = None
    """The numbers before and after the latest step back."""

    @property
    def is_in_step(self) -> bool:
        """Whether the last packet was accepted, so that any of its `followers` would be."""
        return self._previous == self.newest

    def accepts(self, number: int, now: float, *, is_copy: bool = False) -> bool:
        """Whether to use a packet. `is_copy` says that it adds nothing to the last one."""
        if self.newest is not None and (self.rules.strict or (number and self.newest)):
            behind = (self.newest - number) % self.rules.modulus
            is_own_counting = self._follow(number, is_news=not is_copy or self._has_waited(now))
            if behind <= self.rules.window and not is_own_counting and self._is_late(behind, now):
                return False
        self.newest = self._previous = number
        self._accepted_at = now
        return True

    def advance(self, number: int, packets: int, now: float) -> None:
        """Takes note of packets up to this number, each among the `followers` of the one before."""
        self.newest = self._previous = number
        self._repeats, self._is_stuck, self._falls, self._has_counted = 0, False, 0, True
        self._rises += packets
        self._accepted_at = now

    def _has_waited(self, now: float) -> bool:
        return now - self._accepted_at > REORDER_WINDOW_S

    def _is_late(self, behind: int, now: float) -> bool:
        if self.rules.strict:
            return self._has_counted or not self._has_waited(now)
        return behind > 0 and not self._has_waited(now)

    def _follow(self, number: int, *, is_news: bool) -> bool:
        """Notes the step to this number, and says whether it is the sender's way of counting."""
        previous, self._previous = self._previous, number
        back = (previous - number) % self.rules.modulus
        if not back:
            self._repeats += 1
            self._is_stuck |= self._repeats > 1 and is_news
            return self._is_stuck and (self.rules.strict or number == self.newest)
        self._repeats, self._is_stuck = 0, False
        if back > self.rules.modulus // 2:
            self._falls, self._rises, self._has_counted = 0, self._rises + 1, True
            return False
        # A short counter falls back at the same place each time, and climbs all the way between.
        wraps = self._last_fall == (previous, number) and self._rises == back > 1
        self._falls, self._rises, self._last_fall = self._falls + 1, 0, (previous, number)
        # One counter for many streams may seem to run backwards, for longer than late packets can.
        return wraps or self._falls > self.rules.window
