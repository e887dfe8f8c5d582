"""Picks the past events that leave the show as all of them would have."""

from collections.abc import Hashable

from mappings.model.commands import Command, Play, RecallScene, Stop
from mappings.model.event_times import Event, EventTimes
from mappings.model.looks import delay_of
from mappings.model.mapping import Mapping
from mappings.model.playable import player_of
from mappings.model.schedule import ScheduleEntry
from mappings.model.timing import Timed, timing_of


def still_in_force(times: EventTimes, mapping: Mapping, since: float, wall: float) -> list[Event]:
    """The events after `since` that have a part in what shows at `wall`, in order.

    Doing a thing again leaves nothing of the time before, so only its last event counts. But a fade
    that is under way needs the looks that it began from, and a playlist leaves its scenes behind.
    """
    if since >= wall:
        return []
    kept: set[Event] = set()
    done: set[Hashable] = set()
    needed_at = wall
    for event in reversed(times.of_each(wall, since, 2)):
        if event.is_start and (players := _playlists_players(event.entry, mapping)):
            kept |= {event, *_ending(event, players, times, mapping, wall)}
        elif event.at + settling_s(event.entry, mapping) > needed_at:
            kept.add(event)
            done, needed_at = set(), event.at
        elif (does := _what_it_does(event)) not in done:
            kept.add(event)
            done.add(does)
    return sorted(kept)


def settling_s(entry: ScheduleEntry, mapping: Mapping) -> float:
    """How long an entry's changes go on, with their delays, fades and ways back."""
    return max(_settling_s(each, mapping) for each in entry.commands)


def _settling_s(command: Command, mapping: Mapping) -> float:
    if isinstance(command, RecallScene) and (scene := mapping.scenes.get(command.scene)):
        lines = (line for each in scene.lines.values() for line in each.values())
        of_lines = (delay_of(line) + _length_s(command, line, scene) for line in lines)
        return max([_length_s(command, scene), *of_lines])
    if isinstance(command, Timed):
        return _length_s(command)
    if (fade_s := getattr(command, "fade", 0)) is not None:
        return float(fade_s)
    clip = mapping.clips.get(command.name) if isinstance(command, Play) else None
    return clip.fade if clip else 0


def _length_s(*givers: Timed) -> float:
    timing = timing_of(*givers)
    return float(timing.get("fade", 0) + timing.get("for", 0))


def _what_it_does(event: Event) -> Hashable:
    """Equal for events of which the later leaves nothing of the earlier."""
    entry = event.entry
    if entry.do or entry.until:
        return event.number, event.is_start
    return entry.play, entry.scene, entry.stop, entry.for_s


def _playlists_players(entry: ScheduleEntry, mapping: Mapping) -> set[str | None]:
    """The players on which it starts a playlist that recalls scenes."""
    names = (each.name for each in entry.commands if isinstance(each, Play))
    playlists = filter(None, map(mapping.playlists.get, names))
    return {each.player for each in playlists if each.scenes}


def _ending(
    start: Event, players: set[str | None], times: EventTimes, mapping: Mapping, wall: float
) -> list[Event]:
    """The events that take segments from an entry's playlists, up to the one that ends them."""
    ending, playing = [], set(players)
    for event in times.of_each(start.at - 1, wall, 2):
        if event > start and playing:
            ending.append(event)
            for command in event.entry.commands if event.is_start else ():
                if isinstance(command, Play):
                    playing.discard(player_of(mapping, command.name))
                elif isinstance(command, Stop):
                    playing -= {command.player} if command.player else players
            if (event.number, event.day) == (start.number, start.day):  # its own end
                break
    return ending
