"""Checks the schedule. A name that the mapping lacks passes: it may be a stored clip or scene."""

import time
from collections.abc import Iterable, Iterator

from hardware.problems import Key, Problem
from mappings.compiling.missed_stops import missed_stops
from mappings.model.mapping import Mapping
from mappings.model.playable import playable
from mappings.model.times import TimeOfDay
from mappings.plan import Zones


def schedule_problems(mapping: Mapping, zones: Zones) -> Iterator[Problem]:
    names = playable(mapping)
    for index, entry in enumerate(mapping.schedule):
        key = "schedule", index
        yield from location_problems(
            mapping, entry.times, (*key, "until" if entry.at.since == "midnight" else "at")
        )
        if entry.play in mapping.scenes and entry.play not in names:
            cause = f'"{entry.play}" is a scene'
            yield Problem(cause, f"Write scene: {entry.play}.", (*key, "play"), fatal=False)
        if entry.scene in names and entry.scene not in mapping.scenes:
            cause = f'"{entry.scene}" is no scene'
            yield Problem(cause, f"Write play: {entry.scene}.", (*key, "scene"), fatal=False)
    yield from missed_stops(mapping, zones, time.time())


def location_problems(mapping: Mapping, times: Iterable[TimeOfDay], key: Key) -> Iterator[Problem]:
    """The sun's times need a latitude and a longitude."""
    of_the_sun = [each.since for each in times if each.since != "midnight"]
    if of_the_sun and None in (mapping.location.latitude, mapping.location.longitude):
        cause = f"the time of {of_the_sun[0]} depends on where the gateway is"
        cure = "Add location: {latitude: 52.5, longitude: 13.4}, with your own."
        yield Problem(cause, cure, key, missing=("location",))
