"""Timecode as people write it, the four rates at which it runs, and its input's settings."""

import math
import re
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from hardware.values.settings import MAX_SECONDS, NUMBER_OR_TEXT, Seconds, Settings, parse_seconds

_LABEL = re.compile(r"(\d\d?)[:;.](\d\d?)[:;.](\d\d?)(?:[:;.,](\d\d?))?", re.ASCII)
_DECIMAL = re.compile(r"\d+:\d+:\d+[.,](\d|\d{3,})")
"""Seconds with a fraction. Two digits after the mark are frames, as some programs write them."""
_POSITION = re.compile(r"(?:(\d\d?):)?(\d{1,3}):([0-5]\d(?:\.\d{1,6})?)", re.ASCII)
_FRAMES = re.compile(r"(\d{1,4}) ?(?:f|frames?)", re.ASCII)
_CURE = 'Write hours, minutes, seconds and frames, like "01:00:10:00".'
_DROP_FRAME_MINUTE = 60 * 30 - 2
_DROP_FRAME_TEN_MINUTES = 10 * _DROP_FRAME_MINUTE + 2


class Label(NamedTuple):
    """A frame's name. Its place in seconds depends on the rate, but its order does not."""

    hours: int
    minutes: int
    seconds: int
    frames: int
    is_drop_frame: bool = False
    """Whether it is written with a semicolon."""

    def __str__(self) -> str:
        mark = ";" if self.is_drop_frame else ":"
        return f"{self.hours:02}:{self.minutes:02}:{self.seconds:02}{mark}{self.frames:02}"

    @property
    def is_dropped(self) -> bool:
        """Whether drop-frame skips it: frames 00 and 01 of each minute but every tenth."""
        return self.seconds == 0 and self.frames < 2 and self.minutes % 10 != 0


class FrameRate(Enum):
    """A timecode's rate. Its value is its code in Art-Net and MIDI."""

    FILM = 0
    EBU = 1
    DROP_FRAME = 2
    SMPTE = 3

    @property
    def labels_a_second(self) -> int:
        return (24, 25, 30, 30)[self.value]

    @property
    def fps(self) -> float:
        return 30_000 / 1001 if self is FrameRate.DROP_FRAME else self.labels_a_second

    def has(self, label: Label) -> bool:
        return self.label_at(self.seconds_at(label))[:4] == label[:4]

    def seconds_at(self, label: Label) -> float:
        """When a frame begins, from 00:00:00:00. A label that the rate lacks counts as the next."""
        minutes, count = label.hours * 60 + label.minutes, self.labels_a_second
        frame = (minutes * 60 + label.seconds) * count + min(label.frames, count)
        if self is FrameRate.DROP_FRAME:
            frame += (2 - label.frames) * label.is_dropped - 2 * (minutes - minutes // 10)
        return frame / self.fps

    def label_at(self, seconds: float) -> Label:
        """The frame that is showing, some time after 00:00:00:00."""
        frame = math.floor(seconds * self.fps + 1e-6)
        if is_drop_frame := self is FrameRate.DROP_FRAME:
            tens, rest = divmod(frame, _DROP_FRAME_TEN_MINUTES)
            frame += 2 * (9 * tens + max(rest - 2, 0) // _DROP_FRAME_MINUTE)
        whole, frames = divmod(frame, self.labels_a_second)
        return Label(whole // 3600, whole // 60 % 60, whole % 60, frames, is_drop_frame)


def parse_label(value: Any) -> Label:
    if isinstance(value, Label):
        return value
    if value is None:
        raise ValueError(f"has no value. {_CURE}")
    if _DECIMAL.fullmatch(text := str(value).strip()):
        raise ValueError(f'"{value}" ends in a part of a second, not in frames. {_CURE}')
    if not (found := _LABEL.fullmatch(text)):
        raise ValueError(f'"{value}" is no timecode. {_CURE}')
    label = Label(int(found[1]), int(found[2]), int(found[3]), int(found[4] or 0), ";" in text)
    for unit, last in (("hours", 23), ("minutes", 59), ("seconds", 59), ("frames", 29)):
        if getattr(label, unit) > last:
            raise ValueError(f'"{value}" does not exist. Keep its {unit} from 00 to {last}.')
    if label.is_drop_frame and label.is_dropped:
        raise ValueError(
            f'"{value}" does not exist, since drop-frame skips frames 00 and 01 of this minute. '
            f'Write "{label._replace(frames=2)}".'
        )
    return label


Timecode = Annotated[
    Label, PlainValidator(parse_label), PlainSerializer(str), WithJsonSchema({"type": "string"})
]
"""A field that holds a label."""


def position_in_seconds(value: Any) -> Any:
    """Reads a position as players show it, like 1:30 or 1:02:03.5. Anything else stays as it is."""
    if isinstance(value, str) and (found := _POSITION.fullmatch(value.strip())):
        return int(found[1] or 0) * 3600 + int(found[2]) * 60 + float(found[3])
    return value


class Offset(NamedTuple):
    """A shift of the timecode. Only one of `seconds`, `frames` and `label` is given."""

    sign: int = 1
    seconds: float = 0
    frames: int = 0
    label: Label = Label(0, 0, 0, 0)

    def __str__(self) -> str:
        size = f"{self.frames} frames" if self.frames else f"{self.seconds:g}s"
        return ("-" if self.sign < 0 else "") + (str(self.label) if any(self.label) else size)

    def seconds_at(self, rate: FrameRate) -> float:
        return self.sign * (self.seconds + self.frames / rate.fps + rate.seconds_at(self.label))


def _offset(value: Any) -> Offset:
    text = str(value).strip().lower().replace("\u2212", "-")
    sign = -1 if text.startswith("-") else 1
    size = text[1:].strip() if text.startswith(("-", "+")) else text
    if frames := _FRAMES.fullmatch(size):
        return Offset(sign, frames=int(frames[1]))
    if ":" in size or ";" in size:
        return Offset(sign, label=parse_label(size))
    try:
        seconds = parse_seconds(size)
    except ValueError:
        seconds = math.inf
    if not 0 <= seconds <= MAX_SECONDS:
        raise ValueError(f'"{value}" is no offset. Write it like 80ms, -2 frames or -01:00:00:00.')
    return Offset(sign, seconds)


class TimecodeInput(Settings):
    """Where timecode comes from. With an OSC listener, it may also come to `/timecode`."""

    artnet: bool = False
    """Follow Art-Net's timecode, on the port and from the senders that `inputs.artnet` names."""
    midi: Path | None = None
    """The raw MIDI device whose timecode to follow, such as `/dev/snd/midiC1D0`."""
    freewheel: Seconds = 2
    """How long the time runs on when no timecode arrives. Then it holds."""
    offset: Annotated[Offset, PlainValidator(_offset), PlainSerializer(str), NUMBER_OR_TEXT] = (
        Offset()
    )
    """What is added to the time that arrives, such as `80ms`, `-2 frames` or `-01:00:00:00`."""
