"""Lets a reloaded plan share its unchanged segments with the running one.

Whoever holds something that was made from a segment can then tell by `is` that it still applies.
"""

from dataclasses import replace

import numpy as np

from mappings.plan import Plan, Segment


def reusing(plan: Plan, earlier: Plan) -> Plan:
    segments = {
        name: old if (old := earlier.segments.get(name)) and _is_same(segment, old) else segment
        for name, segment in plan.segments.items()
    }
    return replace(plan, segments=segments)


def _is_same(new: Segment, old: Segment) -> bool:
    # The settings leave open what comes from a strip's length, a listener or another segment.
    return (
        (new.settings, new.copy, new.width, new.height)
        == (old.settings, old.copy, old.width, old.height)
        and [(each.priority, each.used[0], each.used[-1]) for each in new.patches]
        == [(each.priority, each.used[0], each.used[-1]) for each in old.patches]
        and [(each.zone, each.priority, *each.used) for each in new.zone_patches]
        == [(each.zone, each.priority, *each.used) for each in old.zone_patches]
        and [each.strip for each in new.placements] == [each.strip for each in old.placements]
        and all(
            np.array_equal(one.leds, other.leds) and np.array_equal(one.pixels, other.pixels)
            for one, other in zip(new.placements, old.placements, strict=True)
        )
    )
