"""When a schedule's entries fall due. Times are in seconds since 1970."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import islice, takewhile
from typing import NamedTuple
from zoneinfo import ZoneInfo

from mappings.model.schedule import Location, ScheduleEntry
from mappings.model.sun import sun_time
from mappings.model.times import DAY_S, TimeOfDay

_HORIZON_DAYS = 372
_OVERLAP_DAYS = 2
"""An offset, or a sunset after midnight, moves an event into another day."""


class Event(NamedTuple):
    """One time at which a schedule's entry falls due. Events sort in the order that they apply."""

    at: float
    day: date
    """The day that it belongs to. So `24:00` comes before the next day's `00:00`."""
    early_s: float
    """How far before `at` it was written, as a negative number, if summer time has skipped it."""
    number: int
    entry: ScheduleEntry


class EventTimes:
    """Finds a schedule's events before and after a given time."""

    def __init__(self, entries: Sequence[ScheduleEntry], location: Location) -> None:
        self._entries, self._location = entries, location
        self._zone = ZoneInfo(location.timezone) if location.timezone else None
        self._steady_midnight = lru_cache(1024)(self._midnight_if_steady)
        self._sun = lru_cache(2048)(self._sun_on)

    def local(self, at: float) -> datetime:
        return datetime.fromtimestamp(at, self._zone).astimezone(self._zone)

    def after(self, now: float, count: int) -> list[Event]:
        """The next events, within a year."""
        return self._nearest(now, 1, count)[:count]

    def latest(self, now: float) -> list[Event]:
        """The last event that fell due within a year, and any at the same moment, in order."""
        found = self._nearest(now, -1, 1)
        return [each for each in found if each.at == found[-1].at]

    def of_each(self, now: float, until: float, count: int) -> list[Event]:
        """Each entry's nearest events on the way to `until`, past or future, within a year."""
        way, found = (1 if until > now else -1), list[Event]()
        for number in range(len(self._entries)):
            events = (self.on(day, number) for day in self._days(now, way))
            beyond = (each for each in events if each and (each.at > now) == (way > 0))
            within = takewhile(lambda each: (each.at <= until) == (way > 0), beyond)
            found += islice(within, count)
        return sorted(found)

    def on(self, day: date, number: int) -> Event | None:
        """An entry's event of one day, if it has one."""
        entry = self._entries[number]
        if not entry.is_for(day) or (found := self._moment(entry.at, day)) is None:
            return None
        return Event(found[0], day, found[1], number, entry)

    def moment(self, when: TimeOfDay, day: date) -> float | None:
        """None for a sunrise or a sunset that the day does not have."""
        found = self._moment(when, day)
        return found[0] if found else None

    def _nearest(self, now: float, way: int, count: int) -> list[Event]:
        """At least `count`, if there are so many. `way` is 1 to look ahead, and -1 to look back."""
        found: list[Event] = []
        spare_days = _OVERLAP_DAYS
        for day in self._days(now, way):
            events = (self.on(day, number) for number in range(len(self._entries)))
            found += (each for each in events if each and (each.at > now) == (way > 0))
            if len(found) >= count and (spare_days := spare_days - 1) < 0:
                break
        return sorted(found)

    def _days(self, now: float, way: int) -> Iterator[date]:
        today = self.local(now).toordinal()
        return map(
            date.fromordinal, range(today - way * _OVERLAP_DAYS, today + way * _HORIZON_DAYS, way)
        )

    def _moment(self, when: TimeOfDay, day: date) -> tuple[float, float] | None:
        """An event's `at` and `early_s`."""
        if when.since != "midnight":
            at = self._sun(when.since, day)
            return None if at is None else (at + when.seconds, 0)
        if (midnight := self._steady_midnight(day)) is not None:
            return midnight + when.seconds, 0
        return self._by_the_clock(day, when.seconds)

    def _midnight_if_steady(self, day: date) -> float | None:
        """When a day begins, unless the clocks change on it."""
        (first, skipped_s), (last, _) = self._by_the_clock(day, 0), self._by_the_clock(day, DAY_S)
        is_steady = last - first == DAY_S and self.local(last).time() == time() and not skipped_s
        return first if is_steady else None

    def _by_the_clock(self, day: date, seconds: float) -> tuple[float, float]:
        """A time that comes twice counts once. One that is skipped falls due as the clock jumps."""
        reading = written = datetime.combine(day, time(), self._zone) + timedelta(seconds=seconds)
        while datetime.fromtimestamp(reading.timestamp(), self._zone) != reading:
            reading = reading.replace(second=0) + timedelta(minutes=1)
        return reading.timestamp(), (written - reading).total_seconds()

    def _sun_on(self, event: str, day: date) -> float | None:
        """It counts in solar days: Friday's sun may set on Saturday."""
        place, (noon, _) = self._location, self._by_the_clock(day, DAY_S / 2)
        assert place.latitude is not None
        assert place.longitude is not None
        # Beside the date line, the calendar may be a whole day from the longitude's.
        solar_day = date(1970, 1, 1) + timedelta((noon / DAY_S + place.longitude / 360) // 1)
        return sun_time(event, solar_day, place.latitude, place.longitude)
