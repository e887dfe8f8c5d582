"""The wall clock, which keeps an effect in step on the nodes that share its segment or zone.

Such an effect's time is the wall's, times its pace. Nothing else in the show reads this clock.
"""

import time

from mappings.plan import Plan

_NOTICEABLE_S = 0.002


class WallClock:
    def __init__(self) -> None:
        self.offset_s = time.time() - time.monotonic()
        """How far it is ahead of the monotonic clock. Slewing moves both alike."""

    def has_jumped(self) -> bool:
        """Takes up the new offset, if so."""
        before, wall, after = time.monotonic(), time.time(), time.monotonic()
        was_interrupted = after - before > _NOTICEABLE_S / 4
        if was_interrupted or abs(wall - before - self.offset_s) < _NOTICEABLE_S:
            return False
        self.offset_s = wall - before
        return True


def spanning_nodes(plan: Plan) -> set[str]:
    """This node's segments that go on to another node."""
    return {
        name
        for name, segment in plan.segments.items()
        if any(span.strip not in plan.strips for span in segment.settings.spans)
    }


def in_spanning_zones(plan: Plan, spanning: set[str]) -> set[str]:
    """This node's members of the zones that go on to another node."""
    return {
        name
        for members in plan.zones.values()
        if any(each in spanning or each not in plan.segments for each in members)
        for name in members
        if name in plan.segments
    }
