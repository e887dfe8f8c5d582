"""All that rendering needs of a plan. It is built in a thread, beside the running show."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from gateway.render.bank import Bank, Manner, Member
from gateway.render.lane import Lane
from gateway.render.layers import Share
from gateway.render.light import Curve, Light
from gateway.show.live.clusters import Clusters, clusters_of
from gateway.show.live.feeds import Universes
from hardware.capacity import highest_fps
from hardware.colour import finest_step
from hardware.strip import Strip
from mappings.addresses import Protocol, feed_at
from mappings.model.mapping import StripSettings
from mappings.plan import Plan, Segment

# A bank is painted in one go, and a live frame may have to wait for that.
_BANK_PIXELS, _BANK_STRIPS = 16_384, 64
# Rounds to one step, both on one LED and where two or three share the light of a white.
_SHARED_STEP = 1.45


class Readers(dict[int | Universes, list[Lane]]):
    """The lanes that read a feed, or any of some universes. It remembers what it was asked."""

    def __init__(self) -> None:
        self.by_feed: dict[int, list[Lane]] = {}

    def __missing__(self, feeds: int | Universes) -> list[Lane]:
        if len(self) > 2 * len(self.by_feed):
            self.clear()
        each = [feeds] if isinstance(feeds, int) else feeds.feeds
        self[feeds] = list({lane: None for feed in each for lane in self.by_feed.get(feed, ())})
        return self[feeds]


@dataclass(slots=True)
class Layout:
    banks: list[Bank] = field(default_factory=list)
    readers: Readers = field(default_factory=Readers)
    banks_of: dict[str, list[Bank]] = field(default_factory=dict)
    """By segment."""
    clusters: dict[Protocol, Clusters] = field(default_factory=dict)

    def pass_on(self, segments: Iterable[str], heirs: Bank) -> None:
        """Takes what segments showed to where their pixels are now, for their holds and fades."""
        pictures = {lane: lane.picture for lane in heirs.lanes if lane.is_new}
        for name in segments if pictures else ():
            shown = self._shown(heirs.segments[name], heirs.manner.look_curve.emitters.colours)
            for lane, picture in pictures.items():
                if placement := lane.placements.get(name):
                    picture[placement.leds], lane.picture = shown[placement.pixels], picture

    def _shown(self, segment: Segment, colours: str) -> Light:
        shown: Light = np.zeros((segment.size, len(colours)), np.uint16)
        for lane in (lane for bank in self.banks_of.get(segment.name, ()) for lane in bank.lanes):
            if placement := lane.placements.get(segment.name):
                is_kept = placement.pixels < segment.size
                light = lane.picture[placement.leds[is_kept]]
                for letter, column in zip(lane.strip.colours, light.T, strict=True):
                    if letter in colours:
                        shown[placement.pixels[is_kept], colours.index(letter)] = column
        return shown


def lay_out(
    plan: Plan, earlier: Layout, new_bank: Callable[[Manner, Sequence[Member]], Bank]
) -> Layout:
    """A strip that has not changed keeps its lane, and its place in its bank."""
    layout, wanted = Layout(), _members_of(plan)
    for bank in earlier.banks:
        kept = [
            lane
            for lane in bank.lanes
            if wanted.get(lane.name) == (bank.manner, (lane.strip, lane.shares))
        ]
        for lane in kept:
            del wanted[lane.name]
        if kept:
            layout.banks.append(bank if kept == bank.lanes else bank.narrowed(kept))
    layout.banks += (new_bank(*each) for each in _banked(wanted.values()))
    for bank in layout.banks:
        for name in bank.segments:
            layout.banks_of.setdefault(name, []).append(bank)
        for lane in bank.lanes:
            for feed in lane.feeds:
                layout.readers.by_feed.setdefault(feed, []).append(lane)
    feeds = [[feed_at(feed) for feed in lane.feeds] for bank in layout.banks for lane in bank.lanes]
    for protocol in ("sacn", "artnet"):
        universes = [[number for each, number in own if each == protocol] for own in feeds]
        # No lane reads the control channels, or a universe that holds only a matrix's holes.
        universes += ([each] for each in set(plan.universes(protocol)).difference(*universes))
        layout.clusters[protocol] = clusters_of(universes, earlier.clusters.get(protocol, {}))
    return layout


def _members_of(plan: Plan) -> dict[str, tuple[Manner, Member]]:
    shares: dict[str, list[Share]] = {name: [] for name in plan.strips}
    for segment in plan.segments.values():
        for placement in segment.placements:
            shares[placement.strip].append((segment, placement))
    return {
        name: (_manner_of(strip, plan.mapping.strips[name]), (strip, shares[name]))
        for name, strip in plan.strips.items()
    }


def _banked(strips: Iterable[tuple[Manner, Member]]) -> Iterator[tuple[Manner, list[Member]]]:
    filling: dict[Manner, list[Member]] = {}
    for manner, member in strips:
        members = filling.setdefault(manner, [])
        pixels = sum(strip.pixels for strip, _ in [*members, member])
        if members and (pixels > _BANK_PIXELS or len(members) == _BANK_STRIPS):
            yield manner, members
            members = filling[manner] = []
        members.append(member)
    yield from filling.items()


def _manner_of(strip: Strip, settings: StripSettings) -> Manner:
    emitters = strip.emitters
    step = finest_step(strip) * (_SHARED_STEP if emitters.whites else 1)
    dimmest = step ** (1 / settings.look_gamma)
    return Manner(
        1 / highest_fps(strip),
        Curve(settings.look_gamma, emitters, settings.extract_white, dimmest),
        Curve(settings.gamma, emitters, settings.extract_white),
    )
