"""Reads the messages to `/timecode`, and works out the rate that they do not state."""

import math
import re
from collections.abc import Sequence

from gateway.show.errors import CommandError
from gateway.show.timecode.readings import Reading, Source
from hardware.values.settings import MAX_SECONDS
from mappings.model.timecode import FrameRate, Label, parse_label

_FORMS = 'give a time like "01:00:10:00", or its four numbers, or seconds. A rate may follow'
_RATE = re.compile(r"(\d\d(?:\.\d+)?) ?(?:fps)? ?(df|drop|nd|ndf)?")
_UNSTATED_RATES = FrameRate.FILM, FrameRate.EBU, FrameRate.SMPTE
_MEASURING_S = 0.15
_PAUSE_S = 2.0
_MAX_SENDERS = 32


class RateMeter:
    """Tells one sender's rate from how fast its frames count, and how high."""

    def __init__(self) -> None:
        self.rate = FrameRate.SMPTE
        self._last, self._last_at = Label(0, 0, 0, 0), -math.inf
        self._frames, self._seconds, self._highest = 0, 0.0, 0

    def rate_of(self, label: Label, now: float) -> FrameRate:
        if label != self._last:
            self._measure(label, now)
        if label.is_drop_frame:
            return FrameRate.DROP_FRAME
        return self.rate if self.rate.has(label) else self._nearest(label.frames)

    def _measure(self, label: Label, now: float) -> None:
        """Counts only within a second, so a wild reading counts for nothing."""
        frames, seconds = label.frames - self._last.frames, now - self._last_at
        if seconds > _PAUSE_S:  # the next show may have another rate
            self._frames, self._seconds, self._highest = 0, 0.0, 0
        elif label[:3] == self._last[:3] and 0 < frames <= seconds * 30 + 2 and seconds < 0.5:
            self._frames, self._seconds = self._frames + frames, self._seconds + seconds
            self._highest = max(self._highest, label.frames)
            self.rate = self._nearest(self._highest)
        self._last, self._last_at = label, now

    def _nearest(self, frame: int) -> FrameRate:
        """The rate that fits best, of those that count as far as this frame."""
        fps = self._frames / self._seconds if self._seconds >= _MEASURING_S else self.rate.fps
        possible = (each for each in _UNSTATED_RATES if frame < each.labels_a_second)
        return min(possible, key=lambda each: abs(each.fps - fps))


class TimecodeReader:
    """Turns the values of a message into a reading."""

    def __init__(self) -> None:
        self._meters: dict[str, RateMeter] = {}

    def read(self, values: Sequence[object], host: str, now: float) -> Reading:
        """Raises `CommandError`. A sender is its host, since some use a new port each time."""
        if host not in self._meters and len(self._meters) == _MAX_SENDERS:
            del self._meters[next(iter(self._meters))]
        meter, source = self._meters.setdefault(host, RateMeter()), Source("osc", host)
        match values:
            case [int() | float() as seconds, *rest] if len(rest) < 2:
                if isinstance(seconds, bool) or not 0 <= seconds < MAX_SECONDS:
                    raise CommandError(_FORMS)
                return Reading(source, seconds, _rate(*rest) if rest else meter.rate, now)
            case [str(text), *rest] if len(rest) < 2:
                label = _label(text)
            case [_, _, _, _, *rest] if len(rest) < 2:
                label = _label(":".join(str(each).removesuffix(".0") for each in values[:4]))
            case _:
                raise CommandError(_FORMS)
        rate = _rate(*rest) if rest else meter.rate_of(label, now)
        if label.is_drop_frame and rate is FrameRate.SMPTE:
            rate = FrameRate.DROP_FRAME
        if not rate.has(label):
            raise CommandError(f"this frame does not exist at {rate.fps:.4g} fps")
        return Reading(source, rate.seconds_at(label), rate, now)


def _label(text: str) -> Label:
    try:
        return parse_label(text)
    except ValueError as error:
        raise CommandError(str(error).rstrip(".")) from None


def _rate(value: object) -> FrameRate:
    """23.976, and 29.97 that drops no frames, count as 24 and 30 that run a little slow."""
    if found := _RATE.fullmatch(str(value).strip().lower()):
        fps, kind = float(found[1]), found[2] or ""
        if round(fps) == 30 and (kind.startswith("d") or (fps < 30 and not kind)):
            return FrameRate.DROP_FRAME
        for rate in _UNSTATED_RATES:
            if round(fps) == rate.fps:
                return rate
    raise CommandError("the rate must be 24, 25, 29.97 or 30")
