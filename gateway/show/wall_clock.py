"""The wall clock, which keeps several gateways in step.

A clip counts from its start by this clock. An effect on a segment or zone that spans nodes takes
its time from it too. Everything else in the show runs by the monotonic clock.
"""

import time

from mappings.plan import Plan

_NOTICEABLE_S = 0.002


class WallClock:
    """The wall clock's offset from the monotonic one."""

    def __init__(self) -> None:
        self.offset_s = time.time() - time.monotonic()
        """How far it is ahead of the monotonic clock. Slewing moves both alike."""

    def has_jumped(self) -> bool:
        """Whether the clock has been set since the last call. If so, `offset_s` follows it."""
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
