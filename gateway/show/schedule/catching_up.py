"""Picks the past events that leave the show as all of them would have."""

from mappings.model.event_times import Event, EventTimes
from mappings.model.mapping import Mapping
from mappings.model.schedule import ScheduleEntry


def still_in_force(times: EventTimes, mapping: Mapping, since: float, wall: float) -> list[Event]:
    """The events after `since` that have a part in what shows at `wall`, in order.

    Doing a thing again leaves nothing of the time before, so only its last event counts. But a fade
    that is under way needs the looks that it began from, and a playlist leaves its scenes behind.
    """
    if since >= wall:
        return []
    kept: set[Event] = set()
    done: set[tuple[str | None, str | None]] = set()
    needed_at = wall
    for event in reversed(times.of_each(wall, since, 2)):
        entry = event.entry
        if _recalls_scenes(entry, mapping):
            kept |= {event, *_ending(event, times, wall)}
        elif event.at + fade_s(entry, mapping) > needed_at:
            kept.add(event)
            done, needed_at = set(), event.at
        elif (entry.play, entry.scene) not in done:
            kept.add(event)
            done.add((entry.play, entry.scene))
    return sorted(kept)


def fade_s(entry: ScheduleEntry, mapping: Mapping) -> float:
    if entry.fade is not None:
        return entry.fade
    named = mapping.scenes.get(entry.scene) if entry.scene else mapping.clips.get(entry.play or "")
    return named.fade if named else 0


def _recalls_scenes(entry: ScheduleEntry, mapping: Mapping) -> bool:
    playlist = mapping.playlists.get(entry.play or "")
    return playlist is not None and any(step.scene for step in playlist.steps)


def _ending(start: Event, times: EventTimes, wall: float) -> list[Event]:
    """The events that take segments from a playlist, up to the one that ends it."""
    ending = []
    for event in times.of_each(start.at - 1, wall, 2):
        if event > start:
            ending.append(event)
            if not event.entry.scene:
                break
    return ending
