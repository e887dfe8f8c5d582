"""Works out which slots drive which of a segment's pixels."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hardware.byte_offsets import Stretch, cure_for_offsets, look_like_pixels
from mappings.addresses import LAST_UNIVERSE, PROTOCOL_TITLES, SLOTS, Protocol, feed_address
from mappings.errors import Key, Problem, Unusable
from mappings.maxima import MAX_DDP_BYTES
from mappings.model.segments import DdpPatch, DmxPatch, Mode
from mappings.plan import Index, Patch, Segment


@dataclass(frozen=True)
class Footprint:
    header: int
    """Slots for the whole segment, which come first."""
    per_pixel: int

    def slots(self, pixels: int) -> int:
        return self.header + pixels * self.per_pixel


FOOTPRINTS: dict[Mode, Footprint] = {
    "rgb": Footprint(0, 3),
    "rgbw": Footprint(0, 4),
    "rgbcw": Footprint(0, 5),
    "w": Footprint(0, 1),
    "cw": Footprint(0, 2),
    "rgb16": Footprint(0, 6),
    "drgb": Footprint(1, 3),
    "drgbw": Footprint(1, 4),
    "solid": Footprint(3, 0),
    "fixture": Footprint(8, 0),
}


def compile_patch(
    key: Key,
    protocol: Protocol,
    settings: DmxPatch | DdpPatch,
    size: int,
    priority: int | None,
    *,
    moved: bool = False,
) -> Patch:
    """Raises `Unusable` if the segment does not fit. It is `moved` if others decide its start."""
    footprint = FOOTPRINTS[settings.mode]
    count = footprint.slots(size)
    if isinstance(settings, DdpPatch):
        if settings.offset + count > MAX_DDP_BYTES:
            cause = f'segment "{key[1]}" ends past DDP byte {MAX_DDP_BYTES}'
            raise Unusable(
                Problem(
                    cause, "Lower the first offset." if moved else "Lower offset.", (*key, "offset")
                )
            )
        universes, used = range(1), settings.offset + np.arange(count)
    else:
        used, first = _dmx_slots(key, settings, count), settings.universe or 0
        universes = range(first, first + int(used[-1]) // SLOTS + 1)
        if (excess := universes[-1] - LAST_UNIVERSE[protocol]) > 0:
            cause = f'segment "{key[1]}" runs on past the last universe, to {universes[-1]}'
            cure = f"Begin at {first - excess} or lower."
            if moved:
                cure = "Begin the segments before it in a lower universe."
            raise Unusable(Problem(cause, cure, (*key, "universe")))

    used = used + feed_address(protocol, universes[0])
    header, slots = used[: footprint.header], used[footprint.header :].reshape(size, -1)
    if settings.mode == "solid":
        header, slots = used[:0], np.tile(used, (size, 1))
    return Patch(protocol, settings.mode, priority, header, slots, used, universes)


def first_slots(settings: DmxPatch) -> tuple[int, int]:
    """The slots that stay together in one universe: a header, and then each pixel's."""
    footprint = FOOTPRINTS[settings.mode]
    if settings.split_pixels:
        return 0, 1
    return (footprint.header, footprint.per_pixel) if footprint.per_pixel else (0, footprint.header)


def _dmx_slots(key: Key, settings: DmxPatch, count: int) -> Index:
    """The slots in use, counted from the start of the first universe."""
    first, size = settings.address - 1, settings.universe_size
    lead, unit = first_slots(settings)
    if first + lead + unit > size:
        cause = (
            f'segment "{key[1]}" needs {lead + unit} slots from address {settings.address}, '
            f"but the universe ends at {size}"
        )
        cure = "Lower address, raise universe_size, or begin in the next universe."
        if size == SLOTS:
            cure = "Begin in the next universe, or let a pixel straddle two with split_pixels."
        raise Unusable(Problem(cause, cure, (*key, "address")))
    in_first = lead + (size - first - lead) // unit * unit
    in_later = size // unit * unit
    slot = np.arange(count)
    universe, later = np.divmod(slot - in_first, in_later)
    return np.where(slot < in_first, first + slot, (universe + 1) * SLOTS + later)


class _Claim(NamedTuple):
    """Slots in a row that a patch takes."""

    slots: range
    patch: Patch
    segment: Segment


def shared_slots(segments: dict[str, Segment]) -> list[Problem]:
    """Warns where a patch begins inside another. DDP offsets in pixels get one warning for all."""
    warnings = _overlaps(segments)
    in_ddp = [each for each in warnings if each.key[-1] == "ddp"]
    stretches = [
        Stretch(name, settings.offset, segment.size, len(patch.used))
        for name, segment in segments.items()
        for patch in segment.patches
        if in_ddp and patch.protocol == "ddp" and (settings := segment.settings.ddp)
    ]
    if not in_ddp or not look_like_pixels(stretches):
        return warnings
    others = (each for each in warnings if each.key[-1] != "ddp")
    return [*others, replace(in_ddp[0], cure=cure_for_offsets(stretches))]


def _overlaps(segments: dict[str, Segment]) -> list[Problem]:
    """One for each patch at most. Two that are told to begin together are taken as meant."""
    claims = [
        _Claim(slots, patch, segment)
        for segment in segments.values()
        for patch in segment.patches
        for slots in _unbroken_runs(patch)
    ]
    warnings: dict[Patch, Problem] = {}
    furthest: _Claim | None = None
    for claim in sorted(claims, key=lambda each: (each.slots.start, int(each.patch.used[0]))):
        if furthest and claim.slots.start < furthest.slots.stop and not _are_twins(claim, furthest):
            warnings.setdefault(claim.patch, _sharing(claim, furthest))
        if not furthest or claim.slots.stop > furthest.slots.stop:
            furthest = claim
    return list(warnings.values())


def _unbroken_runs(patch: Patch) -> list[range]:
    """What a patch leaves at the end of a universe is free for others."""
    if len(patch.universes) == 1:
        return [range(int(patch.used[0]), int(patch.used[-1]) + 1)]
    bases = {each: feed_address(patch.protocol, each) for each in patch.universes}
    return [range(bases[at] + run.start, bases[at] + run.stop) for at, run in patch.windows.items()]


def _sharing(claim: _Claim, earlier: _Claim) -> Problem:
    name, other, protocol = claim.segment.name, earlier.segment.name, claim.patch.protocol
    cause = f'segment "{name}" shares {PROTOCOL_TITLES[protocol]} slots with segment "{other}"'
    cure = f"If that is not meant, begin after {_end_of(earlier.patch)}."
    cure += f" Writing follows: {other} in place of its start does that."
    return Problem(cause, cure, ("segments", name, protocol), fatal=False)


def _are_twins(*pair: _Claim) -> bool:
    """Whether both were given the same start, and did not just end up there."""
    starts = {(int(patch.used[0]), each.copy.number if each.copy else 1) for _, patch, each in pair}
    follows = (getattr(each.settings, patch.protocol).follows for _, patch, each in pair)
    return len(starts) == 1 and not any(follows)


def _end_of(patch: Patch) -> str:
    if patch.protocol == "ddp":
        return f"byte {patch.last}"
    return f"universe {patch.universes[-1]}, address {patch.last + 1}"
