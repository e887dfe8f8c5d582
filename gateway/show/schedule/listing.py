"""The next events, as `check` and the API list them."""

from typing import Literal

from pydantic import BaseModel

from mappings.model.event_times import EventTimes
from mappings.model.mapping import Mapping

_LISTED = 8


class EventEntry(BaseModel):
    """One coming event of the schedule."""

    at: str
    """In the schedule's time zone, like 2026-12-24T15:25:00+01:00."""
    rule: str
    """The entry's own time, like sunset - 30min."""
    action: Literal["play", "scene", "stop"]
    name: str | None


class NextEvents(BaseModel):
    """The schedule's next events, and the time from which they count."""

    now: str
    """What the gateway's clock reads, written like an event's time."""
    events: list[EventEntry]


def next_events(mapping: Mapping, wall: float) -> NextEvents:
    event_times = EventTimes(mapping.schedule, mapping.location)
    events = [
        EventEntry(
            at=event_times.local(at).isoformat(timespec="seconds"),
            rule=str(entry.at),
            action="play" if entry.play else "scene" if entry.scene else "stop",
            name=entry.play or entry.scene,
        )
        for at, *_, entry in event_times.after(wall, _LISTED)
    ]
    return NextEvents(now=event_times.local(wall).isoformat(timespec="seconds"), events=events)
