"""Works out which slots drive which of a segment's pixels."""

import math
from dataclasses import dataclass

import numpy as np

from hardware.problems import Key, Problem
from mappings.addresses import LAST_UNIVERSE, SLOTS, Protocol, feed_address
from mappings.errors import UnusableError
from mappings.maxima import MAX_DDP_BYTES
from mappings.model.segments import DdpPatch, DmxPatch, Mode
from mappings.plan import Index, Patch
from mappings.plan.segments import title_of


@dataclass(frozen=True)
class Footprint:
    """How many slots a mode takes."""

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
    "effect": Footprint(22, 0),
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
    """Works out a segment's slots. Raises `UnusableError` if it does not fit.

    `moved` says that other segments decide where it starts.
    """
    footprint = FOOTPRINTS[settings.mode]
    count = footprint.slots(size)
    if isinstance(settings, DdpPatch):
        if settings.offset + count > MAX_DDP_BYTES:
            cause = f"{title_of(key)} ends past DDP byte {MAX_DDP_BYTES}"
            raise UnusableError(
                Problem(
                    cause, "Lower the first offset." if moved else "Lower offset.", (*key, "offset")
                )
            )
        universes, used = range(1), settings.offset + np.arange(count)
    else:
        (in_first, in_later), first = _room(key, settings), settings.universe or 0
        universes = range(first, first + 1 + max(0, math.ceil((count - in_first) / in_later)))
        if universes[-1] > LAST_UNIVERSE[protocol]:
            raise UnusableError(_past_the_end(key, protocol, settings, universes, moved=moved))
        used = _dmx_slots(settings.address - 1, count, in_first, in_later)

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


def _past_the_end(
    key: Key, protocol: Protocol, settings: DmxPatch, universes: range, *, moved: bool
) -> Problem:
    last, lowest = LAST_UNIVERSE[protocol], 1 if protocol == "sacn" else 0
    cause = f"{title_of(key)} runs on past the last universe, to {universes[-1]}"
    if (begin := last + 1 - len(universes)) >= lowest:
        cure = f"Begin at {begin} or lower."
        if moved:
            cure = "Begin the segments before it in a lower universe."
        return Problem(cause, cure, (*key, "universe"))
    cure = f"It needs {len(universes)} universes, so raise universe_size from "
    return Problem(cause, f"{cure}{settings.universe_size}.", (*key, "universe_size"))


def _room(key: Key, settings: DmxPatch) -> tuple[int, int]:
    """How many of a patch's slots fit its first universe, and each later one."""
    first, size = settings.address - 1, settings.universe_size
    lead, unit = first_slots(settings)
    if first + lead + unit > size:
        cause = (
            f"{title_of(key)} needs {lead + unit} slots from address {settings.address}, "
            f"but the universe ends at {size}"
        )
        cure = "Lower address, raise universe_size, or begin in the next universe."
        if size == SLOTS:
            cure = "Begin in the next universe, or let a pixel straddle two with split_pixels."
        raise UnusableError(Problem(cause, cure, (*key, "address")))
    return lead + (size - first - lead) // unit * unit, size // unit * unit


def _dmx_slots(first: int, count: int, in_first: int, in_later: int) -> Index:
    """The slots in use, counted from the start of the first universe."""
    slot = np.arange(count)
    universe, later = np.divmod(slot - in_first, in_later)
    return np.where(slot < in_first, first + slot, (universe + 1) * SLOTS + later)
