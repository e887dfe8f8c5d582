"""When a schedule's entries fall due. Times are in seconds since 1970."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import chain, islice, product, starmap, takewhile
from typing import NamedTuple

from mappings.model.local_clock import LocalClock
from mappings.model.schedule import Location, ScheduleEntry
from mappings.model.times import DAY_S, Between, TimeOfDay

_HORIZON_DAYS = 372
_OVERLAP_DAYS = 2
"""An offset, a span, or a sunset after midnight moves an event into another day."""


class Event(NamedTuple):
    """One time at which a schedule's entry falls due. Events sort in the order that they apply."""

    at: float
    is_start: bool
    """False for the end of a span, which so comes before what starts at that moment."""
    day: date
    """The day that it belongs to. So `24:00` comes before the next day's `00:00`."""
    early_s: float
    """How far before `at` it was written, as a negative number, if summer time has skipped it."""
    number: int
    entry: ScheduleEntry
    span: tuple[float, float] | None = None
    """For an entry with `until`: its start and its end on that day."""

    @property
    def rule(self) -> TimeOfDay:
        """The time as the entry gives it."""
        return self.entry.times[0 if self.is_start else -1]


def _lasts_past(start: Event, at: float) -> bool:
    return start.span is not None and start.span[1] > at


class EventTimes(LocalClock):
    """Finds a schedule's events before and after a given time."""

    def __init__(self, entries: Sequence[ScheduleEntry], location: Location) -> None:
        super().__init__(location)
        self._entries = entries

    def after(self, now: float, count: int) -> list[Event]:
        """The next events, within a year."""
        return self._nearest(now, 1, count)[:count]

    def latest(self, now: float) -> list[Event]:
        """The last event that fell due within a year, and any at the same moment, in order."""
        found = self._nearest(now, -1, 1)
        return [each for each in found if each.at == found[-1].at]

    def of_each(self, now: float, until: float, count: int) -> list[Event]:
        """Each entry's nearest `count` starts and ends on the way to `until`, within a year."""
        way, found = (1 if until > now else -1), list[Event]()
        for number, entry in enumerate(self._entries):
            days = (self._all_on(day, number)[::way] for day in self._days(now, way))
            beyond = (each for each in chain.from_iterable(days) if (each.at > now) == (way > 0))
            within = takewhile(lambda each: (each.at <= until) == (way > 0), beyond)
            found += islice(within, count * len(entry.times))
        return sorted(found)

    def starts_of_days(self, first: date, beyond: date) -> list[Event]:
        """The starts within some days, and those of the spans that reach into them."""
        midnight = TimeOfDay("midnight", 0)
        since, until = (self.nearest_moment(midnight, each) for each in (first, beyond))
        return [
            e
            for e in self._starts_around(first, beyond)
            if e.at < until and (e.at >= since or _lasts_past(e, since))
        ]

    def under_way(self, now: float) -> list[Event]:
        """The starts of the spans that have begun and not ended."""
        today = self.local(now).date()
        return [e for e in self._starts_around(today, today) if e.at <= now and _lasts_past(e, now)]

    def holding(self, start: Event, end_at: float) -> tuple[list[Event], list[Event]]:
        """The other starts that hold as a span ends: those before its own, and those after.

        They are the spans that go on, and the plain entries since a day before it began.
        """
        starts = self._starts_around(start.day - timedelta(1), self.local(end_at).date())
        holding = [
            each
            for each in starts
            if each.at < end_at
            and (_lasts_past(each, end_at) if each.span else each.at > start.at - DAY_S)
        ]
        rank = start[:5]  # without its entry, which may be an earlier schedule's
        return [e for e in holding if e[:5] < rank], [e for e in holding if e[:5] >= rank]

    def on(self, day: date, number: int) -> Event | None:
        """An entry's start of one day, if it has one."""
        entry = self._entries[number]
        if not entry.is_for(day):
            return None
        span = self.span(Between(entry.at, entry.until), day) if entry.until else None
        at = span[0] if span else None if entry.until else self.moment(entry.at, day)
        if at is None:
            return None
        return Event(at, True, day, self.early_s(entry.at, day), number, entry, span)

    def _all_on(self, day: date, number: int) -> list[Event]:
        if not (start := self.on(day, number)):
            return []
        return [start, start._replace(at=start.span[1], is_start=False)] if start.span else [start]

    def _starts_around(self, first: date, last: date) -> list[Event]:
        ordinals = range(first.toordinal() - _OVERLAP_DAYS, last.toordinal() + _OVERLAP_DAYS)
        days, numbers = map(date.fromordinal, ordinals), range(len(self._entries))
        return sorted(filter(None, starmap(self.on, product(days, numbers))))

    def _nearest(self, now: float, way: int, count: int) -> list[Event]:
        """At least `count`, if there are so many. `way` is 1 to look ahead, and -1 to look back."""
        found: list[Event] = []
        spare_days = _OVERLAP_DAYS
        for day in self._days(now, way):
            events = (e for number in range(len(self._entries)) for e in self._all_on(day, number))
            found += (each for each in events if (each.at > now) == (way > 0))
            if len(found) >= count and (spare_days := spare_days - 1) < 0:
                break
        return sorted(found)

    def _days(self, now: float, way: int) -> Iterator[date]:
        today = self.local(now).toordinal()
        return map(
            date.fromordinal, range(today - way * _OVERLAP_DAYS, today + way * _HORIZON_DAYS, way)
        )
