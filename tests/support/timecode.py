"""Timecode as its senders make it: `mido` builds the MIDI, and the `timecode` package counts."""

from mido import Message
from timecode import Timecode

RATES = "24", "25", "29.97", "30"
"""In the order of their codes. The `timecode` package takes 29.97 as drop-frame."""
FPS = {"24": 24, "25": 25, "29.97": 30_000 / 1001, "30": 30}


def label_of(frame, rate="25"):
    """The package counts frames from 1."""
    return str(Timecode(rate, frames=frame + 1))


def frame_of(label, rate="25"):
    return Timecode(rate, label).frames - 1


def _fields(label):
    return map(int, label.replace(";", ":").split(":"))


def art_timecode(label, rate="25", stream=0):
    hours, minutes, seconds, frames = _fields(label)
    fields = [0, stream, frames, seconds, minutes, hours, RATES.index(rate)]
    return b"Art-Net\0\x00\x97\x00\x0e" + bytes(fields)


def full_frame(label, rate="25"):
    hours, *rest = _fields(label)
    return bytes(
        Message("sysex", data=[0x7F, 0x7F, 1, 1, RATES.index(rate) << 5 | hours, *rest]).bin()
    )


def quarter_frames(label, rate="25"):
    hours, minutes, seconds, frames = _fields(label)
    values = frames, seconds, minutes, RATES.index(rate) << 5 | hours
    nibbles = [nibble for each in values for nibble in (each & 15, each >> 4)]
    return [
        bytes(Message("quarter_frame", frame_type=piece, frame_value=nibble).bin())
        for piece, nibble in enumerate(nibbles)
    ]
