"""Timecode as Art-Net and MIDI carry it."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from gateway.protocols import MalformedError

_LABELS_A_SECOND = (24, 25, 30, 30)
_DROP_FRAME = 2
_ART_TIMECODE_SIZE = 19

_STATUS, _SYSEX, _QUARTER_FRAME, _END_OF_SYSEX, _REAL_TIME = 0x80, 0xF0, 0xF1, 0xF7, 0xF8
_FULL_FRAME_SIZE = 9
"""Without its last byte."""
_FORWARD = list(range(8))
_SET_LASTS_FRAMES = 1.75
"""From a set's first quarter frame, whose time it states, to its last."""


class Time(NamedTuple):
    """The frame that a message names."""

    hours: int
    minutes: int
    seconds: int
    frames: int
    rate: int
    """0 is 24 fps, 1 is 25, 2 is 29.97 drop-frame, and 3 is 30."""

    @property
    def exists(self) -> bool:
        hours, minutes, seconds, frames, rate = self
        if rate == _DROP_FRAME and minutes % 10 and seconds == 0 and frames < 2:
            return False
        is_a_time = hours < 24 and minutes < 60 and seconds < 60
        return is_a_time and rate < len(_LABELS_A_SECOND) and frames < _LABELS_A_SECOND[rate]


class ArtTimeCode(NamedTuple):
    """ArtTimeCode: the frame that begins now."""

    time: Time
    stream: int
    """0 is the master."""


def parse_art_timecode(packet: bytes) -> ArtTimeCode:
    if len(packet) < _ART_TIMECODE_SIZE:
        raise MalformedError("an ArtTimeCode that is cut short")
    stream, frames, seconds, minutes, hours, rate = packet[13:_ART_TIMECODE_SIZE]
    if not (time := Time(hours, minutes, seconds, frames, rate)).exists:
        raise MalformedError("an ArtTimeCode with a time or a rate that does not exist")
    return ArtTimeCode(time, stream)


class MidiTime(NamedTuple):
    """A full frame, or a whole set of eight quarter frames."""

    time: Time
    frames_since: float = 0
    """How far the sender has moved on from `time`, as the message ends."""
    is_full_frame: bool = False


class MidiParser:
    """Finds the timecode in a MIDI byte stream, however that is cut up. It skips all else."""

    def __init__(self) -> None:
        self._message = bytearray()
        """The quarter frame or the system exclusive message that has begun."""
        self._quarters: deque[int] = deque(maxlen=8)
        self._last_set: Time | None = None

    def feed(self, data: bytes) -> Iterator[MidiTime]:
        for byte in data:
            # A real-time byte may come in the middle of any message.
            if byte < _REAL_TIME and (found := self._take(byte)) and found.time.exists:
                yield found

    def _take(self, byte: int) -> MidiTime | None:
        message = self._message
        if byte >= _STATUS:
            self._message = bytearray([byte] if byte in (_SYSEX, _QUARTER_FRAME) else [])
            return self._full_frame(message) if byte == _END_OF_SYSEX else None
        if message and message[0] == _QUARTER_FRAME:
            message.clear()
            return self._quarter_frame(byte)
        if 0 < len(message) <= _FULL_FRAME_SIZE:
            message.append(byte)
        return None

    def _full_frame(self, message: bytearray) -> MidiTime | None:
        match list(message):
            case [0xF0, 0x7F, _, 0x01, 0x01, hours, minutes, seconds, frames]:
                self._quarters.clear()
                self._last_set = None
                return MidiTime(_midi_time(frames, seconds, minutes, hours), is_full_frame=True)
        return None

    def _quarter_frame(self, byte: int) -> MidiTime | None:
        """A set counts only with all its pieces in order. In reverse, they come last first."""
        self._quarters.append(byte)
        pieces = [each >> 4 for each in self._quarters]
        if _FORWARD not in (pieces, pieces[::-1]):
            return None
        nibbles = [each & 0xF for each in sorted(self._quarters)]
        time = _midi_time(*(nibbles[at] | nibbles[at + 1] << 4 for at in range(0, 8, 2)))
        has_moved_on, self._last_set = pieces == _FORWARD and time != self._last_set, time
        return MidiTime(time, _SET_LASTS_FRAMES * has_moved_on)


def _midi_time(frames: int, seconds: int, minutes: int, hours: int) -> Time:
    """Receivers must ignore the bits that the specification reserves."""
    return Time(hours & 0x1F, minutes & 0x3F, seconds & 0x3F, frames & 0x1F, hours >> 5 & 3)
