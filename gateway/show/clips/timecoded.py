"""Works out which clip the timecode is inside, for each player."""

import math
from collections.abc import Iterator

from gateway.show.clips.clock import ROUNDING_S, ChasingClock
from gateway.show.clips.info import ClipInfoCache
from gateway.show.timecode.clock import TimecodeClock
from mappings.plan import Plan

_PARKED_WITHIN_S = 1.0
"""Timecode that comes to a stand this close to where it was has not been sent elsewhere."""


class TimecodedClips:
    """The clips that have a `timecode`. Of several that a player is inside, the latest counts."""

    def __init__(self, timecode: TimecodeClock, info_cache: ClipInfoCache) -> None:
        self.clocks: dict[str, ChasingClock] = {}
        """By clip, in the order of their starts."""
        self.inside: dict[str, str] = {}
        """By player, the clip that the timecode is inside."""
        self.changes_at = math.inf
        """When `changes` next has something to do."""
        self.now = -math.inf
        """The latest time that it has been told. Catching up on old commands does not go back."""
        self._timecode, self._info_cache = timecode, info_cache
        self._jumps, self._position_s = timecode.jumps, 0.0
        timecode.changed.connect(self._on_timecode)

    @property
    def is_busy(self) -> bool:
        return bool(self.inside or (self.clocks and self._timecode.source))

    def configure(self, plan: Plan, now: float) -> None:
        self._plan, earlier = plan, self.clocks
        starts = [(clip.timecode, n) for n, clip in plan.mapping.clips.items() if clip.timecode]
        self.clocks = {name: ChasingClock(self._timecode, start) for start, name in sorted(starts)}
        self._moved = {name for name, clock in self.clocks.items() if clock != earlier.get(name)}
        self.changes_at = now if self.is_busy else math.inf

    def rejoin(self) -> None:
        """Has the next `changes` give every clip that the timecode is inside, as after a jump."""
        self._moved = set(self.clocks)

    def changes(self, now: float) -> Iterator[tuple[str, str | None]]:
        """Each player with the clip that it should take up, or with None if it has left one."""
        self.now = now = max(now, self.now)
        has_jumped, earlier, moved = self._has_jumped(now), self.inside, self._moved
        self.inside, self.changes_at, self._moved = {}, math.inf, set()
        for name, clock in self.clocks.items():
            position_s = clock.position(now) + ROUNDING_S
            if position_s < 0:
                self.changes_at = min(self.changes_at, clock.time_of(0, now))
                break
            if position_s < (length_s := self._length_s(name)):
                player = self._plan.mapping.clips[name].player
                self.inside.pop(player, None)
                self.inside[player] = name
                self.changes_at = min(self.changes_at, clock.time_of(length_s, now))
        yield from ((player, None) for player in earlier.keys() - self.inside.keys())
        for player, name in self.inside.items():
            if has_jumped or name != earlier.get(player) or name in moved:
                yield player, name

    def _length_s(self, name: str) -> float:
        clip = self._plan.mapping.clips[name]
        info = self._info_cache.get(self._plan.resolve(clip.file))
        return info.seconds if info and (info.fault or not clip.loop) else math.inf

    def _has_jumped(self, now: float) -> bool:
        timecode, jumps, before_s = self._timecode, self._jumps, self._position_s
        self._jumps, self._position_s = timecode.jumps, timecode.position(now) or 0
        has_parked = not timecode.is_running and abs(self._position_s - before_s) < _PARKED_WITHIN_S
        return timecode.jumps != jumps and not has_parked

    def _on_timecode(self, now: float) -> None:
        if self.clocks:
            self.now = self.changes_at = max(now, self.now)
