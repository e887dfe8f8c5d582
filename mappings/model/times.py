"""Times of day, as people write them: 18:30, 6:30pm, or sunset - 30min."""

import re
from typing import Any, Literal, NamedTuple

from hardware.values.settings import parse_seconds

DAY_S = 86_400
EARLIEST_TRUE_TIME = 1_767_225_600
"""The start of 2026, in seconds since 1970. A clock that reads less has not been set."""

_CLOCK = re.compile(r"(\d\d?)(?:[:.h](\d\d)(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?")
_SUN = re.compile(r"(sunrise|sunset) ?(?:([-+\u2212\u2013]) ?(.+))?")
_SUN_IN_WORDS = re.compile(r"(.+) (before|after) (sunrise|sunset)")
_NAMED_TIMES = {"midnight": "00:00", "noon": "12:00"}
_CURE = "Write it like 18:30, sunrise or sunset - 30min."


class TimeOfDay(NamedTuple):
    """A time, as seconds from midnight, sunrise or sunset."""

    since: Literal["midnight", "sunrise", "sunset"]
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
        return TimeOfDay("sunrise" if sun[1] == "sunrise" else "sunset", _offset(sun[2], sun[3]))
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
