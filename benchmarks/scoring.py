"""Reads from the recording devices which frames the strips showed, and when."""

import math
from collections.abc import Iterable, Sequence

from tests.support import wire

BLACK = bytes(3)
_LEAD_S = 0.02
"""A device may show its part of the first frame before that frame's last packet has left."""


def stamp(frame: int) -> bytes:
    """A colour, never black, that tells this frame from its 440,000 neighbours."""
    return bytes([frame % 251 + 1, frame // 251 % 251 + 1, frame % 7 + 1])


def frames_of(device: wire.Device, since: float) -> list[wire.ClockedFrame]:
    """Unlike `device.frames()`, it does not keep the recording in memory."""
    frames = wire.clocked_frames(wire.transfers(device.path), device.pixels)
    return [frame for frame in frames if frame.start >= since]


def colour_of(body: bytes) -> bytes | None:
    """The red, green and blue that all of these pixels share, if they do."""
    return body[3:0:-1] if body == body[:4] * (len(body) // 4) else None


class Recording:
    """What became of stamped frames. `sent` holds the time at which each one left."""

    def __init__(self, devices: Iterable[wire.Device], sent: dict[int, float]) -> None:
        self.sent = sent
        self.torn_frames = 0
        self._starts: list[dict[bytes, float]] = []
        for device in devices:
            starts: dict[bytes, float] = {}
            for frame in frames_of(device, min(sent.values()) - _LEAD_S):
                if colour := colour_of(frame.body):
                    starts.setdefault(colour, frame.start)
                    if colour != BLACK:
                        starts.pop(BLACK, None)  # Only black that lasts is a blackout.
                else:
                    self.torn_frames += 1
            self._starts.append(starts)

    def shown_at(self, colour: bytes) -> float:
        """When the last of the devices first showed it: infinity, if one never did."""
        return max(starts.get(colour, math.inf) for starts in self._starts)

    def latencies_ms(self) -> list[float]:
        """One for each frame that every device showed."""
        every = (self.shown_at(stamp(number)) - left for number, left in self.sent.items())
        return [1e3 * each for each in every if each < math.inf]

    def lags_ms(self) -> list[float]:
        """For each frame, the time until every device showed it, a newer one, or a blackout."""
        lags_ms, caught_up = [], [starts.get(BLACK, math.inf) for starts in self._starts]
        for number, left in reversed(self.sent.items()):
            colour, pairs = stamp(number), zip(caught_up, self._starts, strict=True)
            caught_up = [min(newer, starts.get(colour, math.inf)) for newer, starts in pairs]
            lags_ms.append(1e3 * (max(caught_up) - left))
        return lags_ms[::-1]


def quantile(values: Sequence[float], share: float) -> float:
    return sorted(values)[int(len(values) * share)] if values else math.inf
