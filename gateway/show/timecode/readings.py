"""One message of timecode, and what several in a row say of their sender."""

from collections import deque
from typing import Literal, NamedTuple

from gateway.protocols.timecode import Time
from mappings.model.timecode import FrameRate, Label

JUMP_S = 0.25
"""A smaller difference between two times is jitter or drift."""
CONFIRM_S = 0.15
"""How long readings must tell of another time. Those that a stall has bunched up take less."""
_PARKED_S = 0.11
"""A running source may send a frame twice, but not for this long."""
_BUNCHED_S = 0.004
"""Readings that arrive closer together than this have waited somewhere."""
_WINDING_SPEED = 30
"""Readings that lie further apart than a sender winds have nothing to do with each other."""


class Source(NamedTuple):
    """A sender of timecode."""

    protocol: Literal["artnet", "midi", "osc"]
    sender: str
    """Its address, or the MIDI device."""


class Reading(NamedTuple):
    """The time that a source has stated."""

    source: Source
    seconds: float
    """From 00:00:00:00."""
    rate: FrameRate
    at: float
    """When it arrived, by the monotonic clock."""
    only_locates: bool = False
    """Whether it says that the source stands there, as a MIDI full frame does."""

    @property
    def lead_s(self) -> float:
        """How far the timecode is ahead of the monotonic clock. A late reading has less."""
        return self.seconds - self.at

    def runs_on_from(self, earlier: "Reading") -> bool:
        """Whether the time between the two has passed at about its normal speed."""
        has_advanced = self.seconds - earlier.seconds > max(self.at - earlier.at, 0) / 2
        return has_advanced and abs(self.lead_s - earlier.lead_s) <= JUMP_S


def reading_of(stated: Time, source: Source, now: float, frames_since: float = 0) -> Reading:
    """The reading for a time from Art-Net or MIDI."""
    rate = FrameRate(stated.rate)
    label = Label(stated.hours, stated.minutes, stated.seconds, stated.frames)
    return Reading(source, rate.seconds_at(label) + frames_since / rate.fps, rate, now)


class History:
    """What one source has sent lately."""

    def __init__(self, first: Reading) -> None:
        self.latest = first
        self.interval_s = 0.0
        """The time between its last two readings."""
        self.moved_at = first.at
        """When it first stated its latest time."""
        self.repeats = 0
        """How often it has stated that time again."""
        self.unconfirmed: deque[Reading] = deque(maxlen=64)
        """Its latest readings that fit each other, but not the clock."""

    @property
    def has_parked(self) -> bool:
        has_stood = self.repeats > 1 and self.latest.at - self.moved_at >= _PARKED_S
        return has_stood and self.interval_s > _BUNCHED_S

    def add(self, reading: Reading) -> None:
        if reading.seconds == self.latest.seconds:
            self.repeats += 1
        else:
            self.moved_at, self.repeats = reading.at, 0
        self.interval_s, self.latest = reading.at - self.latest.at, reading

    def add_unconfirmed(self, reading: Reading, max_gap_s: float) -> None:
        if self.unconfirmed:
            last = self.unconfirmed[-1]
            gap_s, distance_s = reading.at - last.at, abs(reading.seconds - last.seconds)
            if gap_s > max_gap_s or distance_s > JUMP_S + gap_s * _WINDING_SPEED:
                self.unconfirmed.clear()
        self.unconfirmed.append(reading)
