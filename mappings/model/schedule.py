"""The schedule, and the place on earth whose sun and clocks it follows."""

import re
from datetime import date
from functools import partial
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)

from hardware.values.settings import NUMBER_OR_TEXT, Settings, parse_number
from mappings.model.commands import LookCommand, Pause, Play, RecallScene, SetBlackout, SetMaster
from mappings.model.days import DateRange, parse_dates, parse_days
from mappings.model.times import Time, TimeOfDay
from mappings.model.triggers import Trigger
from mappings.spelling import closest

_LASTING = LookCommand | RecallScene | Play | Pause | SetMaster | SetBlackout
"""The commands that a span can end."""
_DEGREES = re.compile(r"([\d.,]+) ?°? ?([a-z])")
_ONE_OR_SEVERAL = WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}})


def _degrees(signs: dict[str, int], value: Any) -> float:
    """Reads degrees as a signed number, or as maps give them, like 33.9° S."""
    text = str(value).strip().lower()
    if (found := _DEGREES.fullmatch(text)) and found[2] in signs:
        return parse_number(found[1]) * signs[found[2]]
    return parse_number(text.removesuffix("°") if text.endswith("°") else value)


def _known_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        zones = {each.lower(): each for each in sorted(available_timezones())}
    plain = name.strip().lower().replace(" ", "_")
    if known := zones.get(plain):
        return known
    of_city = next((zones[each] for each in zones if each.endswith(f"/{plain}")), None)
    # What is nearest to "UTC+1" is another time, and a fixed offset has no summer time.
    meant = None if re.search(r"\d", name) else of_city or closest(name, zones.values())
    cure = f'Did you mean "{meant}"?' if meant else "Write it like Europe/Berlin."
    raise ValueError(f'"{name}" is no time zone that this machine knows. {cure}')


_NORTH = BeforeValidator(partial(_degrees, {"n": 1, "s": -1}))
_EAST = BeforeValidator(partial(_degrees, {"e": 1, "w": -1}))


class Location(Settings):
    """Where the gateway is, for the sun's times and the time zone."""

    latitude: Annotated[float, Field(ge=-90, le=90), _NORTH, NUMBER_OR_TEXT] | None = None
    """The latitude in degrees, with south negative. Only the sun's times need it."""
    longitude: Annotated[float, Field(ge=-180, le=180), _EAST, NUMBER_OR_TEXT] | None = None
    """The longitude in degrees, with west negative. Only the sun's times need it."""
    timezone: Annotated[str, AfterValidator(_known_zone)] | None = None
    """The schedule's time zone, such as `Europe/Berlin`. By default, the machine's."""


class ScheduleEntry(Trigger):
    """What starts by the clock or the sun. It has one of `play`, `scene`, `stop` and `do`."""

    at: Time
    """The time of day, such as `18:30`, `6:30pm`, `dawn`, `sunrise`, `dusk` or `sunset - 30min`."""
    until: Time | None = None
    """A time at which it ends what it began. It may be after midnight."""
    days: Annotated[frozenset[int] | None, PlainValidator(parse_days), _ONE_OR_SEVERAL] = None
    """The days of the week, such as `[fri, sat]`, `mon..fri` or `weekend`. By default, all."""
    dates: Annotated[tuple[DateRange, ...] | None, PlainValidator(parse_dates), _ONE_OR_SEVERAL] = (
        None
    )
    """The dates, month first, such as `12-24`, `12-01..01-06` or a list. By default, all year."""

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        self.require_one_kind()
        if any(each.toggles for each in self.do):
            raise ValueError("cannot toggle, since a restart repeats entries. Write on or off.")
        if self.until and not any(isinstance(each, _LASTING) for each in self.commands):
            raise ValueError("begins nothing that until could end. Remove until.")
        return self

    @property
    def times(self) -> tuple[TimeOfDay, ...]:
        return (self.at, self.until) if self.until else (self.at,)

    def is_for(self, day: date) -> bool:
        is_in_season = self.dates is None or any(each.holds(day) for each in self.dates)
        return is_in_season and (self.days is None or day.weekday() in self.days)


Schedule = Annotated[tuple[ScheduleEntry, ...], Field(max_length=256)]
