"""The patch sheet's entries for patches, and for the chart of the `effect` mode."""

import numpy as np

from mappings.addresses import Protocol, feed_address
from mappings.compiling.patching import FOOTPRINTS
from mappings.describing.charts import effect_chart
from mappings.describing.control_chart import LevelsEntry
from mappings.describing.entry import Entry
from mappings.model.segments import Mode
from mappings.plan import Patch, Plan, Segment


class BlockEntry(Entry):
    """The slots that a patch takes in one universe."""

    universe: int | None
    """The universe, or null for DDP, whose addresses are bytes."""
    first_address: int
    last_address: int
    first_pixel: int
    """The segment's first pixel in this universe, as a sender counts them."""
    last_pixel: int


class PatchEntry(Entry):
    """The slots that drive a segment in one protocol."""

    protocol: Protocol
    mode: Mode
    priority: int | None
    """The patch's priority, or null for sACN, whose sources bring their own."""
    slots: int
    blocks: list[BlockEntry]
    """One for each universe. If the sheet would have over 120,000, only the first and the last."""
    follows: str | None
    """The segment or zone after which it begins, unless the mapping gives its start."""


class ChannelEntry(Entry):
    """One channel of a mode."""

    channel: int
    """Its number in the fixture, from 1."""
    name: str
    default: int
    levels: list[LevelsEntry]
    """Empty for a plain fader."""


def patch_entry(patch: Patch, segment: Segment, *, in_full: bool = True) -> PatchEntry:
    listed = patch.universes if in_full else sorted({patch.universes[0], patch.universes[-1]})
    previous = segment.copy.previous if segment.copy else None
    return PatchEntry(
        protocol=patch.protocol,
        mode=patch.mode,
        priority=patch.priority,
        slots=len(patch.used),
        blocks=[block_entry(patch, universe, segment.size) for universe in listed],
        follows=previous or getattr(segment.settings, patch.protocol).follows,
    )


def block_entry(patch: Patch, universe: int, pixels: int) -> BlockEntry:
    window, base = patch.windows[universe], feed_address(patch.protocol, universe)
    footprint = FOOTPRINTS[patch.mode]
    first_pixel, last_pixel = 1, pixels
    if footprint.per_pixel:
        ends = np.searchsorted(patch.used, [base + window.start, base + window.stop - 1])
        first_pixel, last_pixel = (
            max(int(slot) - footprint.header, 0) // footprint.per_pixel + 1 for slot in ends
        )
    is_dmx = patch.protocol != "ddp"
    counts_from = 1 if is_dmx else 0
    return BlockEntry(
        universe=universe if is_dmx else None,
        first_address=window.start + counts_from,
        last_address=window.stop - 1 + counts_from,
        first_pixel=first_pixel,
        last_pixel=last_pixel,
    )


def effect_channels(plan: Plan) -> list[ChannelEntry]:
    """The chart of the `effect` mode, if a patch has that mode."""
    patches = (patch for segment in plan.segments.values() for patch in segment.all_patches)
    if not any(patch.mode == "effect" for patch in patches):
        return []
    entries: list[ChannelEntry] = []
    for each in effect_chart(plan.catalogue).header:
        levels = [LevelsEntry(first=b.first, last=b.last, meaning=b.label) for b in each.bands]
        for name, default in [(each.name, each.default), (f"{each.name} fine", 0)][: each.slots]:
            number = len(entries) + 1
            entries.append(ChannelEntry(channel=number, name=name, default=default, levels=levels))
    return entries
