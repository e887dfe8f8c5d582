"""A running time that is steered towards its readings, and never steps."""

import math
from collections import deque
from collections.abc import Iterable

from gateway.show.timecode.readings import CONFIRM_S, Reading

_MAX_SLEW, _SETTLING_S = 0.1, 0.5
"""The most by which it runs fast or slow against drift, and the time that it aims to take."""
_MAX_SLEW_IN_A_SHIFT, _SHIFT_S = 0.9, 0.28
"""The same after the sender has shifted its time."""
_READINGS, _KEPT_READINGS = 16, 48
"""Those that it aims by, and those in which it looks for a shift."""
_READING_COUNTS_S = 4.0
_LEAST_BEFORE, _LEAST_AFTER = 5, 3
"""Fewer readings on the two sides of a shift could be chance."""


class SlewedTime:
    """The timecode's position while it runs: the monotonic clock, and a lead that changes slowly.

    The network only ever delays a reading, so the earlier arrivals are the truer ones. It aims at
    their upper quartile, which neither late readings nor one wrong one can move. A shift is a jump
    too small to step for. It stands out from the jitter, and is caught up with quickly.
    """

    def __init__(self, readings: Iterable[Reading]) -> None:
        self._readings = deque(readings, maxlen=_KEPT_READINGS)
        self._lead_s = max(each.lead_s for each in self._readings)
        self._error_s, self._slew, self._steered_at = 0.0, 0.0, self._readings[-1].at
        self._shift_ends_at = -math.inf

    def at(self, now: float) -> float:
        corrected_s = min(self._slew * max(now - self._steered_at, 0), abs(self._error_s))
        return now + self._lead_s + math.copysign(corrected_s, self._error_s)

    def steer(self, reading: Reading) -> None:
        now, readings = reading.at, self._readings
        readings.append(reading)
        while now - readings[0].at >= _READING_COUNTS_S:
            readings.popleft()
        self._lead_s, self._steered_at = self.at(now) - now, now
        if outdated := self._count_before_a_shift():
            self._shift_ends_at = now + _SHIFT_S
            for _ in range(outdated):
                readings.popleft()
        leads = sorted(each.lead_s for each in list(readings)[-_READINGS:])
        self._error_s = leads[(len(leads) - 1) * 3 // 4] - self._lead_s
        self._slew = min(abs(self._error_s) / _SETTLING_S, _MAX_SLEW)
        if (left_s := self._shift_ends_at - now) > 0:
            self._slew = min(abs(self._error_s) / left_s, _MAX_SLEW_IN_A_SHIFT)

    def _count_before_a_shift(self) -> int:
        """How many readings lie further from all later ones than either kind is scattered."""
        latest, frame_s = self._readings[-1], 1 / self._readings[-1].rate.fps
        has_changed_over = self._readings[0].source != latest.source  # each has its own latency
        if has_changed_over or abs(latest.lead_s - self._lead_s) < frame_s / 2:
            return 0
        leads = [each.lead_s for each in self._readings]
        for count in range(_LEAST_BEFORE, len(leads) - _LEAST_AFTER + 1):
            if latest.at - self._readings[count].at < CONFIRM_S:
                break
            before, after = leads[:count][-_READINGS:], leads[count:]
            gap_s = max(min(after) - max(before), min(before) - max(after))
            if gap_s > max(max(before) - min(before), max(after) - min(after), frame_s / 2):
                return count
        return 0
