"""A player's clock. A pause, a seek and timecode each just give a player another one."""

import math
from dataclasses import dataclass

from gateway.show.timecode.clock import TimecodeClock
from mappings.model.timecode import Label

ROUNDING_S = 1e-6
"""A position this close to another has reached it."""
_SHORTEST_WAIT_S, _LONGEST_WAIT_S = 0.001, 0.1


@dataclass(frozen=True)
class SteadyClock:
    """A position in seconds that runs with the monotonic clock, or is held."""

    position_s: float
    at: float
    """When it has that position, by the monotonic clock."""
    is_held: bool = False

    def position(self, now: float) -> float:
        return self.position_s if self.is_held else self.position_s + (now - self.at)

    def time_of(self, position_s: float, now: float) -> float:
        """When it reaches a later position. A held clock never does."""
        return math.inf if self.is_held else self.at + (position_s - self.position_s)


@dataclass(frozen=True)
class ChasingClock:
    """The seconds of timecode since a clip's start."""

    timecode: TimecodeClock
    start: Label

    @property
    def is_held(self) -> bool:
        return not self.timecode.is_running

    def position(self, now: float) -> float:
        position_s = self.timecode.since(self.start, now)
        return -math.inf if position_s is None else position_s

    def time_of(self, position_s: float, now: float) -> float:
        """When to look again for a later position. Timecode's speed varies, so that is soon."""
        if self.is_held:
            return math.inf
        return now + min(max(position_s - self.position(now), _SHORTEST_WAIT_S), _LONGEST_WAIT_S)


Clock = SteadyClock | ChasingClock
