"""The tables that rendering needs of a plan. They are built in a thread, while the show runs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from gateway.live.clusters import Clusters, clusters_of
from gateway.render.group import Member, RenderGroup, RenderSettings
from gateway.render.layers import PlacedSegment
from gateway.render.light import Curve, Light
from gateway.render.strip import StripRenderer
from hardware.outputs.capacity import highest_fps
from hardware.strip import Strip
from mappings.addresses import Protocol, feed_at
from mappings.model.mapping import StripSettings
from mappings.plan import Plan, Segment

# A group is painted in one go, and a live frame may have to wait for that.
_USUAL_LOOK_FPS = 60
"""For fades and effects, on a strip that names no `max_fps`."""
_GROUP_PIXELS, _GROUP_STRIPS = 16_384, 64


class Readers(dict[int | range, list[StripRenderer]]):
    """A cache of the renderers that read a feed, or any of some universes."""

    def __init__(self) -> None:
        self.by_feed: dict[int, list[StripRenderer]] = {}

    def __missing__(self, feeds: int | range) -> list[StripRenderer]:
        if len(self) > 2 * len(self.by_feed):
            self.clear()
        each = [feeds] if isinstance(feeds, int) else feeds
        self[feeds] = list(
            {renderer: None for feed in each for renderer in self.by_feed.get(feed, ())}
        )
        return self[feeds]


@dataclass
class RenderTables:
    """A plan's render groups, with look-ups by segment and by feed."""

    groups: list[RenderGroup] = field(default_factory=list)
    readers: Readers = field(default_factory=Readers)
    groups_of: dict[str, list[RenderGroup]] = field(default_factory=dict)
    """By segment."""
    clusters: dict[Protocol, Clusters] = field(default_factory=dict)

    @property
    def renderers(self) -> list[StripRenderer]:
        return [renderer for group in self.groups for renderer in group.renderers]

    def copy_pictures(self, segments: Iterable[str], target: RenderGroup) -> None:
        """Copies what segments showed to their new renderers, for their holds and fades."""
        pictures = {renderer: renderer.picture for renderer in target.renderers if renderer.is_new}
        for name in segments if pictures else ():
            shown = self._shown(target.segments[name], target.settings.look_curve.emitters.colours)
            for renderer, picture in pictures.items():
                if placement := renderer.placements.get(name):
                    picture[placement.leds], renderer.picture = shown[placement.pixels], picture

    def _shown(self, segment: Segment, colours: str) -> Light:
        shown: Light = np.zeros((segment.size, len(colours)), np.uint16)
        groups = self.groups_of.get(segment.name, ())
        for renderer in (each for group in groups for each in group.renderers):
            if placement := renderer.placements.get(segment.name):
                is_kept = placement.pixels < segment.size
                light = renderer.picture[placement.leds[is_kept]]
                for letter, column in zip(renderer.strip.colours, light.T, strict=True):
                    if letter in colours:
                        shown[placement.pixels[is_kept], colours.index(letter)] = column
        return shown


def build_tables(
    plan: Plan,
    earlier: RenderTables,
    new_group: Callable[[RenderSettings, Sequence[Member]], RenderGroup],
) -> RenderTables:
    """Builds a plan's tables. An unchanged strip keeps its renderer, and its group."""
    tables, wanted = RenderTables(), _members_of(plan)
    for group in earlier.groups:
        kept = [
            renderer
            for renderer in group.renderers
            if wanted.get(renderer.name) == (group.settings, (renderer.strip, renderer.segments))
        ]
        for renderer in kept:
            del wanted[renderer.name]
        if kept:
            tables.groups.append(group if kept == group.renderers else group.narrowed(kept))
    tables.groups += (new_group(*each) for each in _grouped(wanted.values()))
    for group in tables.groups:
        for name in group.segments:
            tables.groups_of.setdefault(name, []).append(group)
        for renderer in group.renderers:
            for feed in renderer.feeds:
                tables.readers.by_feed.setdefault(feed, []).append(renderer)
    feeds = [[feed_at(feed) for feed in renderer.feeds] for renderer in tables.renderers]
    for protocol in ("sacn", "artnet"):
        universes = [[number for each, number in own if each == protocol] for own in feeds]
        # No renderer reads the control channels, or a universe that holds only a matrix's holes.
        universes += ([each] for each in set(plan.universes(protocol)).difference(*universes))
        tables.clusters[protocol] = clusters_of(universes, earlier.clusters.get(protocol, {}))
    return tables


def _members_of(plan: Plan) -> dict[str, tuple[RenderSettings, Member]]:
    segments: dict[str, list[PlacedSegment]] = {name: [] for name in plan.strips}
    for segment in plan.segments.values():
        for placement in segment.placements:
            segments[placement.strip].append((segment, placement))
    return {
        name: (_settings_of(strip, plan.mapping.strips[name]), (strip, segments[name]))
        for name, strip in plan.strips.items()
    }


def _grouped(
    strips: Iterable[tuple[RenderSettings, Member]],
) -> Iterator[tuple[RenderSettings, list[Member]]]:
    filling: dict[RenderSettings, list[Member]] = {}
    for settings, member in strips:
        members = filling.setdefault(settings, [])
        pixels = sum(strip.pixels for strip, _ in [*members, member])
        if members and (pixels > _GROUP_PIXELS or len(members) == _GROUP_STRIPS):
            yield settings, members
            members = filling[settings] = []
        members.append(member)
    yield from filling.items()


def _settings_of(strip: Strip, settings: StripSettings) -> RenderSettings:
    emitters = strip.emitters
    return RenderSettings(
        1 / min(highest_fps(strip), settings.max_fps or _USUAL_LOOK_FPS),
        Curve(settings.look_gamma, emitters, settings.extract_white),
        Curve(settings.gamma, emitters, settings.extract_white),
    )
