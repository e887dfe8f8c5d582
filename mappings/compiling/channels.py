"""Where segments lie among a clip's channels: their pixels end to end, as a sender sees them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from hardware.parts import find_part
from mappings.compiling.geometry import runs_of, size_of
from mappings.compiling.patching import FOOTPRINTS
from mappings.compiling.wire_order import WireOrder
from mappings.model.segments import Mode, SegmentSettings
from mappings.plan import Plan

_PIXELS_ALONE: dict[Mode, Mode] = {"drgb": "rgb", "drgbw": "rgbw", "solid": "rgb", "fixture": "rgb"}
"""What each mode becomes in a clip, which has no whole-segment channels such as a dimmer."""


class Place(NamedTuple):
    """Where one segment's channels are in a clip."""

    first: int
    """Its first channel, from 0."""
    pixels: int
    mode: Mode
    """rgb, rgbw, rgbcw, w, cw or rgb16."""

    @property
    def per_pixel(self) -> int:
        return FOOTPRINTS[self.mode].per_pixel

    @property
    def end(self) -> int:
        return self.first + self.pixels * self.per_pixel


@dataclass(frozen=True)
class ChannelLayout:
    """Where each segment is among a clip's channels."""

    places: dict[str, Place]
    """Each segment's place, in order. Other nodes' are here too, so that one file serves all."""
    channels: int
    sources: tuple[range, ...] = ()
    """For a clip that plays: the file's channels, from 0, that lie end to end in these."""
    wires: dict[str, WireOrder] = field(default_factory=dict)
    """For the segments whose pixels follow the wire, and are not as a sender sees them."""


def segments_of(plan: Plan, targets: Iterable[str] | None = None) -> list[str]:
    """The venue's segments that these segments and zones hold, once each. By default, all."""
    if targets is None:
        return list(plan.mapping.segments)
    return list({name: None for each in targets for name in plan.zones.get(each, (each,))})


def channel_layout(
    plan: Plan, targets: Iterable[str] | None = None, *, is_wired: bool = False
) -> ChannelLayout:
    """Lays the segments out as the mapping is written, so that a repatch spoils no clip."""
    places, wires, end = {}, {}, 0
    in_fixtures = set(segments_of(plan, plan.mapping.patched_zones))
    for name in segments_of(plan, targets):
        settings = plan.as_written.get(name) or plan.mapping.segments[name]
        mode = _mode(settings) or ("effect" if name in in_fixtures else "rgb")
        if mode == "effect":
            mode = "rgbw" if _has_white(plan, settings) else "rgb"
        if is_wired:
            wires[name] = wire_order(plan, name)
        place = places[name] = Place(end, wires[name].size if is_wired else _size(plan, name), mode)
        end = place.end
    return ChannelLayout(places, end, wires=wires)


def wire_order(plan: Plan, name: str) -> WireOrder:
    return WireOrder.of(name, plan.mapping.segments[name], runs_of(name, plan.mapping))


def _mode(settings: SegmentSettings) -> Mode | None:
    """That of its first patch. One in the `effect` mode comes last."""
    modes = [patch.mode for patch in (settings.sacn, settings.artnet, settings.ddp) if patch]
    mode = min(modes, key=lambda each: each == "effect", default=None)
    return mode and _PIXELS_ALONE.get(mode, mode)


def _has_white(plan: Plan, settings: SegmentSettings) -> bool:
    names = [settings.strip] if settings.strip else [span.strip for span in settings.spans]
    strips = (plan.mapping.strips[name] for name in names)
    parts = (find_part(strip.part, plan.mapping.own_parts) for strip in strips)
    return any(part and "W" in part.order for part in parts)


def _size(plan: Plan, name: str) -> int:
    if here := plan.segments.get(name):
        return here.size
    return size_of(name, plan.mapping.segments[name], runs_of(name, plan.mapping))
