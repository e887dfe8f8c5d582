"""Notices that tell the operator which setting suits a sender's behaviour."""

import math
from functools import cached_property

from gateway.live.feeds import Source
from gateway.runtime.input_stats import InputStats
from mappings.addresses import Protocol
from mappings.plan import Plan

_LONGEST_PAUSE_S = 60.0
"""A sender that stays away for longer was switched off."""
_MAX_SILENT = 1024


class Advice:
    """Watches one protocol's senders for short packets and long pauses, under one plan."""

    def __init__(self, stats: InputStats, protocol: Protocol, plan: Plan | None = None) -> None:
        self._stats = stats
        self._protocol = protocol
        self._plan = plan
        self._silent: dict[tuple[int, str], tuple[float, float]] = {}
        """By universe and address: when it was last heard, and when it was given up."""

    def length_varies(self, source: Source) -> None:
        self._stats.notice(
            f"{source.address} sends packets of varying length, and the slots past a short one go "
            f"dark. If they should stay lit, set inputs.{self._protocol}.short_packets to keep",
            about=("length", source.address),
        )

    def fell_silent(self, universe: int, source: Source, now: float) -> None:
        if len(self._silent) >= _MAX_SILENT:
            del self._silent[next(iter(self._silent))]
        self._silent[universe, source.address] = source.heard_at, now

    def appeared(self, universe: int, address: str, now: float) -> None:
        if not (times := self._silent.pop((universe, address), None)):
            return
        pause_s, lost_s = now - times[0], now - times[1]
        if pause_s <= _LONGEST_PAUSE_S and lost_s >= self._shortest_hold_s:
            self._stats.notice(
                f"{address} paused for {pause_s:.1f} s, and counted as lost. To keep the light "
                f"steady meanwhile, set its segments' loss_hold to {math.ceil(pause_s)}s or more",
                about=("pause", address),
            )

    @cached_property
    def _shortest_hold_s(self) -> float:
        segments = self._plan.segments.values() if self._plan else ()
        holds = (
            segment.settings.loss_hold
            for segment in segments
            if segment.settings.on_loss != "hold"
            and any(patch.protocol == self._protocol for patch in segment.all_patches)
        )
        return min(holds, default=math.inf)
