"""All that rendering needs of a plan. It is built in a thread, beside the running show."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from gateway.render.bank import Bank, Manner, Member
from gateway.render.lane import Lane
from gateway.render.layers import Share
from gateway.render.light import Curve, Light, as_light
from gateway.show.live.framing import Clusters, clusters_of
from hardware.capacity import highest_fps
from hardware.colour import finest_step
from hardware.strip import Strip
from mappings.addresses import Protocol, feed_at
from mappings.model.mapping import StripSettings
from mappings.plan import Plan

# A bank is painted in one go, and a live frame may have to wait for that.
_BANK_PIXELS, _BANK_STRIPS = 16_384, 64


@dataclass
class Layout:
    banks: list[Bank] = field(default_factory=list)
    lanes: dict[int, list[Lane]] = field(default_factory=dict)
    """By the feeds that they read."""
    banks_of: dict[str, list[Bank]] = field(default_factory=dict)
    """By segment."""
    clusters: dict[Protocol, Clusters] = field(default_factory=dict)

    def pass_on(self, segment: str, heirs: Bank) -> None:
        """Takes what a segment showed to where its pixels are now, for its hold or fade."""
        olds = [lane for bank in self.banks_of.get(segment, ()) for lane in bank.lanes]
        size = max(bank.segments[segment].size for bank in [heirs, *self.banks_of.get(segment, ())])
        shown: Light = np.zeros((size, heirs.manner.look_curve.channels), np.uint16)
        for lane in olds:
            if placement := lane.placements.get(segment):
                light = as_light(lane.picture[placement.leds, : shown.shape[1]])
                shown[placement.pixels, : light.shape[1]] = light
        for lane in heirs.lanes:
            if placement := lane.placements.get(segment):
                lane.picture = as_light(lane.picture)
                lane.picture[placement.leds] = shown[placement.pixels]


def lay_out(
    plan: Plan, earlier: Layout, new_bank: Callable[[Manner, Sequence[Member]], Bank]
) -> Layout:
    """A bank whose strips and segments are those of an earlier one is that one."""
    layout, known = Layout(), {bank.members[0][0].name: bank for bank in earlier.banks}
    for manner, members in _banked(plan):
        bank = known.get(members[0][0].name)
        if not bank or (bank.manner, bank.members) != (manner, members):
            bank = new_bank(manner, members)
        layout.banks.append(bank)
        for name in bank.segments:
            layout.banks_of.setdefault(name, []).append(bank)
        for lane in bank.lanes:
            for feed in lane.feeds:
                layout.lanes.setdefault(feed, []).append(lane)
    feeds = [[feed_at(feed) for feed in lane.feeds] for bank in layout.banks for lane in bank.lanes]
    for protocol in ("sacn", "artnet"):
        universes = ([number for each, number in own if each == protocol] for own in feeds)
        layout.clusters[protocol] = clusters_of(universes, earlier.clusters.get(protocol, {}))
    return layout


def _banked(plan: Plan) -> Iterator[tuple[Manner, list[Member]]]:
    shares: dict[str, list[Share]] = {name: [] for name in plan.strips}
    for segment in plan.segments.values():
        for placement in segment.placements:
            shares[placement.strip].append((segment, placement))
    filling: dict[Manner, list[Member]] = {}
    for name, strip in plan.strips.items():
        members = filling.setdefault(manner := _manner_of(strip, plan.mapping.strips[name]), [])
        pixels = strip.pixels + sum(other.pixels for other, _ in members)
        if members and (pixels > _BANK_PIXELS or len(members) == _BANK_STRIPS):
            yield manner, members
            members = filling[manner] = []
        members.append((strip, shares[name]))
    yield from filling.items()


def _manner_of(strip: Strip, settings: StripSettings) -> Manner:
    dimmest = finest_step(strip) ** (1 / settings.look_gamma)
    return Manner(
        1 / highest_fps(strip),
        Curve(settings.look_gamma, strip.channels, settings.extract_white, dimmest),
        Curve(settings.gamma, strip.channels, settings.extract_white),
    )
