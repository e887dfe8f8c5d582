"""When a time of day falls on a given day, at one place. Times are in seconds since 1970."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from mappings.model.schedule import Location
from mappings.model.sun import sun_time
from mappings.model.times import DAY_S, SUN_TIMES, Between, TimeOfDay

_SAMPLE_DAYS = [date(2026, 1, 1) + timedelta(weeks=week) for week in range(52)]
_JUST_PASSED_S = 3600
"""An end this close before its start has been passed by the sun, and is not tomorrow's."""


class LocalClock:
    """A place's clocks and sun."""

    def __init__(self, location: Location) -> None:
        self._location = location
        self._zone = ZoneInfo(location.timezone) if location.timezone else None
        self._steady_midnight = lru_cache(1024)(self._midnight_if_steady)
        self._sun = lru_cache(4096)(self._sun_on)
        self._crosses_midnight = lru_cache(256)(self._ends_next_day)

    def local(self, at: float) -> datetime:
        return datetime.fromtimestamp(at, self._zone).astimezone(self._zone)

    def moment(self, when: TimeOfDay, day: date) -> float | None:
        """None for a time of the sun that the day does not have."""
        if when.since != "midnight" and not self._sun(when.since, day)[1]:
            return None
        return self.nearest_moment(when, day)

    def nearest_moment(self, when: TimeOfDay, day: date) -> float:
        """In a polar night the sun rises and sets at noon, and in a polar day at midnight."""
        if when.since != "midnight":
            return self._sun(when.since, day)[0] + when.seconds
        if (midnight := self._steady_midnight(day)) is not None:
            return midnight + when.seconds
        return self._by_the_clock(day, when.seconds)[0]

    def early_s(self, when: TimeOfDay, day: date) -> float:
        """If summer time skips a time: how far before the jump it is, as a negative number."""
        is_plain = when.since != "midnight" or self._steady_midnight(day) is not None
        return 0 if is_plain else self._by_the_clock(day, when.seconds)[1]

    def span(self, between: Between, day: date) -> tuple[float, float] | None:
        """The start and the end of the span that begins on a day. None if the two have crossed."""
        last_day = day + timedelta(self._crosses_midnight(between))
        start, end = (
            self.nearest_moment(between.start, day),
            self.nearest_moment(between.end, last_day),
        )
        return (start, end) if start < end else None

    def is_between(self, between: Between, wall: float) -> bool:
        today = self.local(wall).date()
        spans = (self.span(between, today + timedelta(days)) for days in (0, -1, 1, -2))
        return any(start <= wall < end for start, end in filter(None, spans))

    def _ends_next_day(self, between: Between) -> bool:
        """True from an evening to a morning, and if the end is well before the start all year."""
        start, end = between
        if start.since == end.since:
            return end.seconds <= start.seconds
        if _usual_s(end) <= DAY_S / 2 <= _usual_s(start):
            return True
        moments = ((self.moment(start, day), self.moment(end, day)) for day in _SAMPLE_DAYS)
        return all(ends < begins - _JUST_PASSED_S for begins, ends in moments if begins and ends)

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

    def _sun_on(self, event: str, day: date) -> tuple[float, bool]:
        """It counts in solar days: Friday's sun may set on Saturday."""
        place, (noon, _) = self._location, self._by_the_clock(day, DAY_S / 2)
        assert place.latitude is not None
        assert place.longitude is not None
        # Beside the date line, the calendar may be a whole day from the longitude's.
        solar_day = date(1970, 1, 1) + timedelta((noon / DAY_S + place.longitude / 360) // 1)
        return sun_time(event, solar_day, place.latitude, place.longitude)


def _usual_s(when: TimeOfDay) -> float:
    """From midnight, with a sun that rises at 06:00 and sets at 18:00."""
    if when.since == "midnight":
        return when.seconds
    return DAY_S * (2 + SUN_TIMES[when.since].way) / 4 + when.seconds
