"""Warns of a scheduled start that its stop misses, so that it runs on for a day or more.

That happens in three ways. The sun moves the start past the stop. A stop after midnight has the
start's own days, and so does not come after the last of them. Or a polar day has no sunrise.
The cure is a span, of which there is one warning: that its end never comes after its start.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta
from functools import cache
from itertools import pairwise

from hardware.problems import Problem
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import Command, Play, RecallScene, SetLook, Stop
from mappings.model.event_times import Event, EventTimes
from mappings.model.looks import LookChange
from mappings.model.mapping import Mapping
from mappings.model.playable import player_of
from mappings.model.schedule import ScheduleEntry
from mappings.model.times import DAY_S, EARLIEST_TRUE_TIME, TimeOfDay
from mappings.model.triggers import in_words
from mappings.plan import Zones

_YEAR_S = 366 * DAY_S
_DAYS = range(-2, 380)
"""From today. They reach beyond a year, to the stops of its last starts."""
_MOST_OF_A_DAY_S = 18 * 3600
_OVER_A_DAY_S = 26 * 3600

Numbers = frozenset[int]
"""Entries, by their places in the schedule."""


def missed_stops(mapping: Mapping, zones: Zones, wall: float) -> list[Problem]:
    """A warning for each such start in the coming year, with its first date."""
    schedule, place = mapping.schedule, mapping.location
    follows_sun = any(each.since != "midnight" for entry in schedule for each in entry.times)
    if not schedule or (follows_sun and None in (place.latitude, place.longitude)):
        return []
    year = _Year(mapping, max(wall, EARLIEST_TRUE_TIME))
    found = dict(year.empty_spans())
    for (stops, rivals), starts in _starts_by_what_ends_them(mapping, zones).items():
        suspects = {n for n in starts if any(_may_miss(schedule[n], schedule[m]) for m in stops)}
        found |= year.misses(suspects, stops, rivals) if suspects else {}
    return [found[number] for number in sorted(found)]


def _starts_by_what_ends_them(
    mapping: Mapping, zones: Zones
) -> dict[tuple[Numbers, Numbers], list[int]]:
    """The keys are a start's stops, and the starts that take its place, which include itself.

    A clip is stopped by any scene on its segments, and a scene by one that switches them off.
    """

    def segments_of(targets: Iterable[str]) -> set[str]:
        return {name for each in targets for name in zones.get(each) or (each,)}

    lit, dark = defaultdict[int, set[str]](set), defaultdict[int, set[str]](set)
    everything = {*mapping.segments, *(name for each in zones.values() for name in each)}
    commands = [(n, each) for n, entry in enumerate(mapping.schedule) for each in entry.commands]
    for number, command in commands:
        if isinstance(command, RecallScene) and command.scene not in mapping.scenes:
            dark[number] |= everything  # a saved one, of which nothing is known here
        for target, line in _lines_of(command, mapping):
            is_off = line.on is False or line.brightness == 0
            (dark if is_off else lit)[number] |= segments_of([target])
        lit[number] -= dark[number]

    def on_player(name: str) -> tuple[Numbers, Numbers]:
        """The entries that stop a clip's player, and those that play on it."""
        player = player_of(mapping, name) or MAIN_PLAYER
        stops = (n for n, c in commands if isinstance(c, Stop) and c.player in (None, player))
        plays = ((n, player_of(mapping, c.name)) for n, c in commands if isinstance(c, Play))
        return frozenset(stops), frozenset(n for n, on in plays if (on or MAIN_PLAYER) == player)

    groups = defaultdict(list)
    for number, entry in enumerate(mapping.schedule):
        if entry.until or entry.for_s:
            continue
        if play := next((each for each in entry.commands if isinstance(each, Play)), None):
            clip = mapping.clips.get(play.name)
            own = segments_of(clip.segments) if clip and clip.segments else everything
            stops, plays = on_player(play.name)
            stops |= _touching(lit, own) | _touching(dark, own)
            groups[stops - {number}, plays].append(number)
        elif own := lit[number]:
            stops = _touching(dark, own)
            groups[stops, _touching(lit, own) - stops].append(number)
    return groups


def _lines_of(command: Command, mapping: Mapping) -> Iterable[tuple[str, LookChange]]:
    if isinstance(command, RecallScene) and (scene := mapping.scenes.get(command.scene)):
        return scene.segments.items()
    return [(command.segment, command)] if isinstance(command, SetLook) else []


def _touching(segments: dict[int, set[str]], own: set[str]) -> Numbers:
    return frozenset(number for number, each in segments.items() if not own.isdisjoint(each))


def _may_miss(start: ScheduleEntry, stop: ScheduleEntry) -> bool:
    is_after_midnight = _share_their_days(start, stop) and stop.at.seconds <= start.at.seconds
    return start.at.since != stop.at.since or is_after_midnight


def _share_their_days(start: ScheduleEntry, stop: ScheduleEntry) -> bool:
    return bool(start.days or start.dates) and (start.days, start.dates) == (stop.days, stop.dates)


class _Year:
    """The events of the coming year."""

    def __init__(self, mapping: Mapping, wall: float) -> None:
        self._wall, self._schedule = wall, mapping.schedule
        self._times = EventTimes(self._schedule, mapping.location)
        today = self._times.local(wall).date()
        self._days = [today + timedelta(days) for days in _DAYS]
        self._events = cache(self._events_of)
        self._change_places = cache(self._do_change_places)

    def empty_spans(self) -> Iterator[tuple[int, Problem]]:
        for number, entry in enumerate(self._schedule):
            days = [day for day in self._days if entry.is_for(day)] if entry.until else []
            if days and not any(self._times.on(day, number) for day in days):
                cause = (
                    f"{entry.until} has passed by {entry.at} on all its days, so it never applies"
                )
                yield (
                    number,
                    Problem(cause, "Move one of the two.", ("schedule", number), fatal=False),
                )

    def misses(self, starts: set[int], stops: Numbers, rivals: Numbers) -> dict[int, Problem]:
        events = sorted(event for number in stops | rivals for event in self._events(number))
        by_the_sun = [self._schedule[n] for n in stops if self._schedule[n].at.since != "midnight"]
        by_the_sun = list({each.at.since: each for each in by_the_sun}.values())
        found: dict[int, Problem] = {}
        stop: Event | None = None
        for event, end in _with_ends(events):
            if event.number in stops:
                stop = event
            elif event.number in starts and event.number not in found:
                if not self._wall - DAY_S / 2 < event.at < self._wall + _YEAR_S:
                    continue
                runs_s = end.at - event.at if end else math.inf
                is_replaced = end is not None and end.number in rivals
                why = self._late_start(event, stop, runs_s, is_replaced=is_replaced)
                if runs_s > _OVER_A_DAY_S:
                    why = why or _early_stop(event, stop) or self._absent_stop(event, by_the_sun)
                if why:
                    found[event.number] = _warning(event, *why)
        return found

    def _late_start(
        self, start: Event, stop: Event | None, runs_s: float, *, is_replaced: bool
    ) -> tuple[str, str] | None:
        if (
            not stop
            or start.at - stop.at > DAY_S / 2
            or start.entry.at.since == stop.entry.at.since
        ):
            return None
        if runs_s < _MOST_OF_A_DAY_S and not is_replaced:
            return None  # another stop has caught it
        # A start that runs on for so long is a mistake even if it is late on all of its dates.
        season = start.number if runs_s < _MOST_OF_A_DAY_S else None
        if not self._change_places(start.entry.at, stop.entry.at, season):
            return None
        form = "%H:%M:%S" if start.at - stop.at < 60 else "%H:%M"
        began, ended = (self._times.local(each.at).strftime(form) for each in (start, stop))
        ended = str(stop.entry.at) + ("" if stop.entry.at.since == "midnight" else f" ({ended})")
        cause = f"starts at {began}, after the stop at {ended}"
        return cause, _use_until(stop.entry, "It is then skipped on such days.")

    def _absent_stop(self, start: Event, stops: Iterable[ScheduleEntry]) -> tuple[str, str] | None:
        for stop in stops if start.entry.at.since == "midnight" else ():
            days = start.day, start.day + timedelta(1)
            if any(stop.is_for(day) and self._times.moment(stop.at, day) is None for day in days):
                cure = _use_until(stop, "That also ends in a polar day or night.")
                return f"has no {stop.at.since} to stop it", cure
        return None

    def _do_change_places(self, start: TimeOfDay, stop: TimeOfDay, season: int | None) -> bool:
        """Whether the stop passes the start from one day to the next, on the days of `season`."""
        days = self._days if season is None else [each.day for each in self._events(season)]
        moments = ((self._times.moment(start, day), self._times.moment(stop, day)) for day in days)
        leads_s = (
            (ends - begins + DAY_S / 2) % DAY_S - DAY_S / 2
            for begins, ends in moments
            if begins is not None and ends is not None
        )
        return any((a > 0) != (b > 0) and abs(a - b) < DAY_S / 2 for a, b in pairwise(leads_s))

    def _events_of(self, number: int) -> list[Event]:
        return [event for day in self._days if (event := self._times.on(day, number))]


def _with_ends(events: list[Event]) -> Iterator[tuple[Event, Event | None]]:
    """Each event, with the next one of another entry."""
    ends: list[Event | None] = [None]
    for later, event in pairwise(reversed(events)):
        ends.append(ends[-1] if later.number == event.number else later)
    return zip(events, reversed(ends), strict=False)


def _early_stop(start: Event, stop: Event | None) -> tuple[str, str] | None:
    if not (stop and stop.day == start.day and _share_their_days(start.entry, stop.entry)):
        return None
    cause = f"starts after that day's stop at {stop.entry.at}, and the next day has none"
    return cause, _use_until(stop.entry, "That may be after midnight.")


def _use_until(stop: ScheduleEntry, why: str) -> str:
    return f"Give this entry `until: {stop.at}` in place of that stop. {why}"


def _warning(start: Event, cause: str, cure: str) -> Problem:
    entry = start.entry
    name = entry.play or entry.scene or in_words(entry.commands[0])
    cause = f'on {start.day}, "{name}" ({entry.at}) {cause}, so it runs on'
    return Problem(cause, cure, ("schedule", start.number), fatal=False)
