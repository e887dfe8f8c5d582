"""Weekdays and dates, as people write them: mon..fri, 12-24, or 1 Dec to 6 Jan."""

import re
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_DAY_GROUPS = dict.fromkeys(("weekday", "weekdays"), "mon..fri")
_DAY_GROUPS |= dict.fromkeys(("weekend", "weekends"), "sat..sun")
_DAY_GROUPS |= dict.fromkeys(("daily", "all", "every day", "everyday"), "mon..sun")

_BETWEEN_ITEMS = r",(?! ?\d{4}(?![-/\d]))|&| and "
"""The comma in "Dec 24, 2026" is inside an item."""
_THROUGH = r" ?(?:\.\.+|\u2013) ?| (?:to|-) "
_YEAR, _MONTH, _DAY = r"(?P<year>\d{4})", r"(?P<month>\d\d?)", r"(?P<day>\d\d?)"
_MONTH_NAME, _ORDINAL = r"(?P<month>[a-z]{3,})\.?", rf"{_DAY}(?:st|nd|rd|th|\.)?"
_DATE_FORMS = (
    rf"(?:{_YEAR}-)?{_MONTH}-{_DAY}",
    rf"{_YEAR}[/.]{_MONTH}[/.]{_DAY}",
    rf"{_DAY}\.{_MONTH}\.{_YEAR}",
    rf"{_ORDINAL} ?{_MONTH_NAME}(?:,? {_YEAR})?",
    rf"{_MONTH_NAME} ?{_ORDINAL}(?:,? {_YEAR})?",
)
"""01/06 is not among them, since it is January in one country and June in the next."""


class DateRange(NamedTuple):
    """A range of dates that includes both ends. Each is (month, day) or (year, month, day)."""

    first: tuple[int, ...]
    last: tuple[int, ...]

    def holds(self, day: date) -> bool:
        this = (day.year, day.month, day.day)[-len(self.first) :]
        if self.first > self.last:  # it runs over New Year
            return this >= self.first or this <= self.last
        return self.first <= this <= self.last


def parse_days(value: Any) -> frozenset[int]:
    days: set[int] = set()
    for item in _items(value):
        ends = re.split(f"{_THROUGH}|-", _DAY_GROUPS.get(item, item), maxsplit=1)
        first, last = _weekday(ends[0]), _weekday(ends[-1])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


def _weekday(word: str) -> int:
    for number, name in enumerate(_WEEKDAYS):
        if len(word) > 1 and f"{name}s".startswith(word):
            return number
    raise ValueError(f'"{word}" is no weekday. Write it like [fri, sat] or mon..fri.')


def parse_dates(value: Any) -> tuple[DateRange, ...]:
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
    for form in _DATE_FORMS:
        if found := re.fullmatch(form, text):
            with suppress(ValueError):
                year, month, day = found["year"], _month(found["month"]), int(found["day"])
                date(int(year or 2000), month, day)  # 2000 had a 29 February
                return (int(year), month, day) if year else (month, day)
    cure = "Write the month and then the day, like 12-24 or 12-01..01-06."
    raise ValueError(f'"{text}" is no date. {cure}')


def _month(word: str) -> int:
    """The number of a month that is given by name or number, or 0 for an unknown name."""
    if word.isdigit():
        return int(word)
    return next((n for n, name in enumerate(_MONTHS, 1) if name.startswith(word)), 0)


def _items(value: Any) -> list[str]:
    listed = value if isinstance(value, list | tuple) else [value]
    texts = (" ".join(str(each).lower().split()) for each in listed if each is not None)
    parts = (part.strip() for text in texts for part in re.split(_BETWEEN_ITEMS, text))
    if not (items := [part for part in parts if part]):
        raise ValueError("is empty, so the entry would never apply. Fill it in, or remove it.")
    return items
