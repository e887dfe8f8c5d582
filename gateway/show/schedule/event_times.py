"""When a schedule's entries fall due. Times are in seconds since 1970."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from mappings.model.schedule import Location, ScheduleEntry
from mappings.model.times import DAY_S, TimeOfDay

_HORIZON_DAYS = 370
_OVERLAP_DAYS = 2
"""An offset, or a sunset after midnight, moves an event into another day."""


class Event(NamedTuple):
    """One time at which a schedule's entry falls due."""

    at: float
    written_s: float
    """Puts in order the times that summer time has skipped, which all fall due at once."""
    number: int
    entry: ScheduleEntry


class EventTimes:
    """Finds a schedule's events before and after a given time."""

    def __init__(self, entries: Sequence[ScheduleEntry], location: Location) -> None:
        self._entries, self._location = entries, location
        self._zone = ZoneInfo(location.timezone) if location.timezone else None

    def local(self, at: float) -> datetime:
        return datetime.fromtimestamp(at, self._zone).astimezone(self._zone)

    def after(self, now: float, count: int) -> list[Event]:
        """The next events, within a year."""
        return self._nearest(now, 1, count)[:count]

    def latest(self, now: float) -> list[Event]:
        """The last event that fell due within a year, and any at the same moment, in order."""
        found = self._nearest(now, -1, 1)
        return [each for each in found if each.at == found[-1].at]

    def _nearest(self, now: float, way: int, count: int) -> list[Event]:
        """At least `count`, if there are so many. `way` is 1 to look ahead, and -1 to look back."""
        found: list[Event] = []
        today, spare_days = self.local(now).date(), _OVERLAP_DAYS
        for days in range(-_OVERLAP_DAYS, _HORIZON_DAYS if self._entries else 0):
            day = today + timedelta(days * way)
            found += (each for each in self._on(day) if (each.at > now) == (way > 0))
            if len(found) >= count and (spare_days := spare_days - 1) < 0:
                break
        return sorted(found)

    def _on(self, day: date) -> Iterator[Event]:
        for number, entry in enumerate(self._entries):
            if entry.is_for(day) and (at := self._moment(entry.at, day)) is not None:
                yield Event(at, entry.at.seconds % DAY_S, number, entry)

    def _moment(self, when: TimeOfDay, day: date) -> float | None:
        if when.since != "midnight":
            offset = self.local(self._by_the_clock(day, DAY_S / 2)).utcoffset() or timedelta()
            at = _sun(when.since, day, self._location, offset)
            return None if at is None else at + when.seconds
        return self._by_the_clock(day, when.seconds)

    def _by_the_clock(self, day: date, seconds: float) -> float:
        """A time that comes twice counts once. One that is skipped falls due as the clock jumps."""
        reading = datetime.combine(day, time(), self._zone) + timedelta(seconds=seconds)
        while datetime.fromtimestamp(reading.timestamp(), self._zone) != reading:
            reading = reading.replace(second=0) + timedelta(minutes=1)
        return reading.timestamp()


@lru_cache(maxsize=2048)
def _sun(event: str, day: date, place: Location, utc_offset: timedelta) -> float | None:
    """None in a polar day or night. It counts in solar days: Friday's sun may set on Saturday."""
    from astral import Observer, sun  # a schedule of plain times never loads it

    assert place.latitude is not None
    assert place.longitude is not None
    solar = timedelta(hours=place.longitude / 15)
    # Beside the date line, the calendar may be a whole day from the longitude's.
    day -= timedelta(round((utc_offset - solar) / timedelta(1)))
    find = sun.sunrise if event == "sunrise" else sun.sunset
    try:
        found = find(Observer(place.latitude, place.longitude), day, timezone(solar))
    except ValueError:
        return None
    return float(round(found.timestamp()))
