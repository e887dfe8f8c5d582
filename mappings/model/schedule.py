"""The schedule, and the place on earth whose sun and clocks it follows."""

import re
from datetime import date
from typing import Annotated, Any, Literal, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, PlainValidator, WithJsonSchema, model_validator

from hardware.settings import Number, Seconds, Settings, parse_seconds
from mappings.errors import suggest
from mappings.model.names import Name

DAY_S = 86_400
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_CLOCK = re.compile(r"(\d\d?)(?:[:.h](\d\d)(?::(\d\d))?)? ?(?:([ap])\.?m\.?)?")
_SUN = re.compile(r"(sunrise|sunset) ?(?:([-+\u2212\u2013]) ?(.+))?")
_SUN_IN_WORDS = re.compile(r"(.+) (before|after) (sunrise|sunset)")
_NAMED_TIMES = {"midnight": "00:00", "noon": "12:00"}
_DAY_GROUPS = {"weekdays": "mon..fri", "weekend": "sat..sun", "weekends": "sat..sun"}
_DAY_GROUPS |= {"daily": "mon..sun", "all": "mon..sun"}
_THROUGH = r" ?(?:\.\.+|\u2013) ?| (?:to|-) "
_DATE = re.compile(r"(?:(\d{4})-)?(\d\d?)-(\d\d?)")
_ONE_OR_SEVERAL = WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}})


class TimeOfDay(NamedTuple):
    since: Literal["midnight", "sunrise", "sunset"]
    seconds: float
    """Since midnight, these are as the clock reads, whatever summer time does."""

    def __str__(self) -> str:
        minutes, seconds = divmod(round(abs(self.seconds)), 60)
        if self.since == "midnight":
            return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
        offset = f"{abs(self.seconds):g}s" if seconds else f"{minutes}min"
        return self.since + (
            f" {'-' if self.seconds < 0 else '+'} {offset}" if self.seconds else ""
        )


class DateRange(NamedTuple):
    """Each end is a month and a day, or a year, a month and a day. Both ends count."""

    first: tuple[int, ...]
    last: tuple[int, ...]

    def holds(self, day: date) -> bool:
        this = (day.year, day.month, day.day)[-len(self.first) :]
        if self.first > self.last:  # it runs over New Year
            return this >= self.first or this <= self.last
        return self.first <= this <= self.last


def _words(value: Any) -> str:
    return " ".join(str(value).lower().split())


def _items(value: Any) -> list[str]:
    listed = value if isinstance(value, list | tuple) else [value]
    items = [_words(part) for each in listed for part in str(each).split(",") if part.strip()]
    if not items:
        raise ValueError("is empty, so the entry would never apply. Fill it in, or remove it.")
    return items


def _parse_time(value: Any) -> TimeOfDay:
    text = _NAMED_TIMES.get(_words(value), _words(value))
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
    raise ValueError(
        f'"{value}" is no time of day. Write it like 18:30, sunrise or sunset - 30min.'
    )


def _offset(sign: str | None, text: str | None) -> float:
    if text is None:
        return 0
    if text[-1].isdigit():
        raise ValueError(f'"{text}" has no unit. Write it like 30min or 1h 15min.')
    if not 0 <= (seconds := parse_seconds(text)) <= DAY_S / 2:
        raise ValueError(f'"{text}" is too far from the sun\'s time. Keep within 12h.')
    return seconds if sign == "+" else -seconds


def _parse_days(value: Any) -> frozenset[int]:
    days: set[int] = set()
    for item in _items(value):
        ends = re.split(f"{_THROUGH}|-", _DAY_GROUPS.get(item, item), maxsplit=1)
        first, last = _weekday(ends[0]), _weekday(ends[-1])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


def _weekday(word: str) -> int:
    for number, name in enumerate(WEEKDAYS):
        if len(word) > 1 and f"{name}s".startswith(word):
            return number
    raise ValueError(f'"{word}" is no weekday. Write it like [fri, sat] or mon..fri.')


def _parse_dates(value: Any) -> tuple[DateRange, ...]:
    ranges = []
    for item in _items(value):
        ends = re.split(_THROUGH, item, maxsplit=1)
        first, last = _date(ends[0]), _date(ends[-1])
        if len(first) != len(last):
            raise ValueError(f'"{item}" has a year at one end only. Give both a year, or neither.')
        if len(first) == 3 and first > last:
            raise ValueError(f'"{item}" ends before it begins. Check the years.')
        ranges.append(DateRange(first, last))
    return tuple(ranges)


def _date(text: str) -> tuple[int, ...]:
    try:
        year, month, day = _DATE.fullmatch(text).groups()  # type: ignore[union-attr]
        date(int(year or 2000), int(month), int(day))  # 2000 had a 29 February
    except (AttributeError, ValueError):
        cure = "Write the month and then the day, like 12-24 or 12-01..01-06."
        raise ValueError(f'"{text}" is no date. {cure}') from None
    return tuple(int(each) for each in (year, month, day) if each)


def _known_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        zones = {each.lower(): each for each in sorted(available_timezones())}
    if known := zones.get(name.strip().lower().replace(" ", "_")):
        return known
    cure = suggest(name, zones.values())
    cure = cure if cure.startswith("Did") else "Write it like Europe/Berlin."
    raise ValueError(f'"{name}" is no time zone that this machine knows. {cure}')


class Location(Settings):
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    """In degrees. South is negative."""
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """In degrees. West is negative."""
    timezone: Annotated[str, AfterValidator(_known_zone)] | None = None
    """Like Europe/Berlin. By default, the machine's."""


class ScheduleEntry(Settings):
    at: Annotated[TimeOfDay, PlainValidator(_parse_time), WithJsonSchema({"type": "string"})]
    """Like 18:30, sunrise, or sunset - 30min."""
    days: Annotated[frozenset[int] | None, PlainValidator(_parse_days), _ONE_OR_SEVERAL] = None
    """Like [fri, sat] or mon..fri. By default, every day."""
    dates: Annotated[
        tuple[DateRange, ...] | None, PlainValidator(_parse_dates), _ONE_OR_SEVERAL
    ] = None
    """Month and day, like 12-24 or 12-01..01-06. By default, all year."""
    play: Name | None = None
    """A clip or a playlist."""
    scene: Name | None = None
    stop: bool = False
    """End whatever is playing."""
    fade: Seconds | None = None
    """By default, the clip's or the scene's own."""

    @model_validator(mode="after")
    def _does_one_thing(self) -> "ScheduleEntry":
        if bool(self.play) + bool(self.scene) + self.stop != 1:
            raise ValueError("must do one thing. Give it one of play, scene and stop: true.")
        return self

    def is_for(self, day: date) -> bool:
        is_in_season = self.dates is None or any(each.holds(day) for each in self.dates)
        return is_in_season and (self.days is None or day.weekday() in self.days)


Schedule = Annotated[tuple[ScheduleEntry, ...], Field(max_length=256)]
