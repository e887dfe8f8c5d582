"""Times of day, as people write them: 18:30, 6:30pm, or sunset - 30min."""

import re
from typing import Annotated, Any, NamedTuple

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from hardware.values.settings import parse_seconds

DAY_S = 86_400
EARLIEST_TRUE_TIME = 1_767_225_600
"""The start of 2026, in seconds since 1970. A clock that reads less has not been set."""


class SunTime(NamedTuple):
    """One of the sun's daily times."""

    way: int
    """-1 before noon, and 1 after it."""
    depth_deg: float
    """How far the sun's centre is below the horizon."""


# As in astral, the sun's upper edge is on the horizon, seen through the air. Twilight is civil.
SUN_TIMES = {
    "dawn": SunTime(-1, 6),
    "sunrise": SunTime(-1, 0.789),
    "sunset": SunTime(1, 0.789),
    "dusk": SunTime(1, 6),
}

_CLOCK = re.compile(r"(\d\d?)(?:[:.h](\d\d)(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?")
_SUN = re.compile(rf"({'|'.join(SUN_TIMES)}) ?(?:([-+\u2212\u2013]) ?(.+))?")
_SUN_IN_WORDS = re.compile(rf"(.+) (before|after) ({'|'.join(SUN_TIMES)})")
_THROUGH = re.compile(r"\.\.+|\u2026| (?:to|until|till|and) |[-\u2013]")
_NAMED_TIMES = {"midnight": "00:00", "noon": "12:00"}
_CURE = "Write it like 18:30, sunrise or sunset - 30min."


class TimeOfDay(NamedTuple):
    """A time, as seconds from midnight or from one of `SUN_TIMES`."""

    since: str
    seconds: float
    """From midnight, they count as the clock reads, whatever summer time does."""

    def __str__(self) -> str:
        minutes, seconds = divmod(round(abs(self.seconds)), 60)
        if self.since == "midnight":
            return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
        offset = f"{abs(self.seconds):g}s" if seconds else f"{minutes}min"
        return self.since + (
            f" {'-' if self.seconds < 0 else '+'} {offset}" if self.seconds else ""
        )


class Between(NamedTuple):
    """A part of each day, which may cross midnight."""

    start: TimeOfDay
    end: TimeOfDay

    def __str__(self) -> str:
        return f"{self.start}..{self.end}"


def parse_between(value: Any) -> Between:
    """Reads `sunset..sunrise`, `22:00 to 6:00` or a list of two times."""
    if isinstance(value, list | tuple) and len(value) == 2:
        return Between(parse_time(str(value[0])), parse_time(str(value[1])))
    text = str(value).lower()
    for found in _THROUGH.finditer(text):
        try:
            return Between(parse_time(text[: found.start()]), parse_time(text[found.end() :]))
        except ValueError:
            if found[0].startswith(".."):  # a dash may be an offset's
                raise
    raise ValueError(
        f'"{value}" is no pair of times. Write it like sunset..sunrise or 22:00..6:00.'
    )


def parse_time(value: Any) -> TimeOfDay:
    if value is None:
        raise ValueError(f"has no value. {_CURE}")
    if isinstance(value, list):
        raise ValueError("takes one time. Make an entry for each.")
    text = " ".join(str(value).lower().split())
    text = _NAMED_TIMES.get(text, text)
    if words := _SUN_IN_WORDS.fullmatch(text):
        text = f"{words[3]} {'-' if words[2] == 'before' else '+'} {words[1]}"
    if sun := _SUN.fullmatch(text):
        return TimeOfDay(sun[1], _offset(sun[2], sun[3]))
    if (clock := _CLOCK.fullmatch(text)) and (clock[2] or clock[4]):
        hour, minute, second = (int(each or 0) for each in clock.groups()[:3])
        is_valid = minute < 60 and second < 60 and (not clock[4] or 1 <= hour <= 12)
        if clock[4]:
            hour = hour % 12 + (12 if clock[4] == "p" else 0)
        if is_valid and (seconds := hour * 3600 + minute * 60 + second) <= DAY_S:
            return TimeOfDay("midnight", seconds)
    raise ValueError(f'"{value}" is no time of day. {_CURE}')


def _offset(sign: str | None, text: str | None) -> float:
    if text is None:
        return 0
    if text[-1].isdigit():
        raise ValueError(f'"{text}" has no unit. Write it like 30min or 1h 15min.')
    if not 0 <= (seconds := parse_seconds(text)) <= DAY_S / 2:
        raise ValueError(f'"{text}" is too far from the sun\'s time. Keep within 12h.')
    return seconds if sign == "+" else -seconds


_AS_TEXT = WithJsonSchema({"type": "string"})
Time = Annotated[TimeOfDay, PlainValidator(parse_time), PlainSerializer(str), _AS_TEXT]
Hours = Annotated[
    Between,
    PlainValidator(parse_between),
    PlainSerializer(str),
    WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}}),
]
