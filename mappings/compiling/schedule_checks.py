"""Checks the schedule. A name that the mapping lacks passes: it may be a stored clip or scene."""

import time
from collections.abc import Iterator

from hardware.problems import Problem
from mappings.compiling.missed_stops import missed_stops
from mappings.model.mapping import Mapping
from mappings.model.playable import playable
from mappings.plan import Zones


def schedule_problems(mapping: Mapping, zones: Zones) -> Iterator[Problem]:
    place, names = mapping.location, playable(mapping)
    for index, entry in enumerate(mapping.schedule):
        key = "schedule", index
        if entry.at.since != "midnight" and None in (place.latitude, place.longitude):
            cause = f"the time of {entry.at.since} depends on where the gateway is"
            cure = "Add location: {latitude: 52.5, longitude: 13.4}, with your own."
            yield Problem(cause, cure, (*key, "at"), missing=("location",))
        if entry.play in mapping.scenes and entry.play not in names:
            cause = f'"{entry.play}" is a scene'
            yield Problem(cause, f"Write scene: {entry.play}.", (*key, "play"), fatal=False)
        if entry.scene in names and entry.scene not in mapping.scenes:
            cause = f'"{entry.scene}" is no scene'
            yield Problem(cause, f"Write play: {entry.scene}.", (*key, "scene"), fatal=False)
    yield from missed_stops(mapping, zones, time.time())
