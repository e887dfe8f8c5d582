"""The coming events, as `check` and the API list them."""

from datetime import timedelta
from typing import Literal

from pydantic import BaseModel

from mappings.model.event_times import Event, EventTimes
from mappings.model.mapping import Mapping
from mappings.model.triggers import in_words

_LISTED = 8


class EventEntry(BaseModel):
    """One event of the schedule."""

    at: str
    """In the schedule's time zone, like 2026-12-24T15:25:00+01:00."""
    rule: str
    """The entry's own time, like sunset - 30min."""
    action: Literal["play", "scene", "stop", "do", "end"]
    """`end` is the end of a span."""
    name: str | None
    """That of the clip, the playlist or the scene."""
    does: str
    """Its commands in words, like `scene evening, master 50%`."""
    entry: int
    """The entry's place in the schedule, counted from 0."""
    until: str | None = None
    """For the start of a span: when it ends."""
    until_rule: str | None = None
    """The entry's own `until`."""


class NextEvents(BaseModel):
    """The schedule's events, and the time from which they count."""

    now: str
    """What the gateway's clock reads, written like an event's time."""
    events: list[EventEntry]


def next_events(mapping: Mapping, wall: float) -> NextEvents:
    """The next few, among which are the ends of spans."""
    times = EventTimes(mapping.schedule, mapping.location)
    return _listed(times.after(wall, _LISTED), times, wall)


def events_of_days(mapping: Mapping, wall: float, days: int) -> NextEvents:
    """Every start of today and the days that follow, and each span that reaches into them."""
    times = EventTimes(mapping.schedule, mapping.location)
    today = times.local(wall).date()
    return _listed(times.starts_of_days(today, today + timedelta(days)), times, wall)


def _listed(events: list[Event], times: EventTimes, wall: float) -> NextEvents:
    def written(at: float) -> str:
        return times.local(at).isoformat(timespec="seconds")

    def described(event: Event) -> EventEntry:
        entry, span = event.entry, event.span if event.is_start else None
        does = ", ".join(map(in_words, entry.commands))
        return EventEntry(
            at=written(event.at),
            rule=str(event.rule),
            action=entry.kinds[0] if event.is_start else "end",
            name=entry.play or entry.scene,
            does=does if event.is_start else f"end of {does}",
            entry=event.number,
            until=written(span[1]) if span else None,
            until_rule=str(entry.until) if span else None,
        )

    return NextEvents(now=written(wall), events=list(map(described, events)))
