"""Gives the cues' commands to the desk, as the timecode passes them or jumps."""

import logging
import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from gateway.show.catch_up import PastCommand, catch_up
from gateway.show.desk import Desk
from gateway.show.timecode.before_cues import BeforeCues
from gateway.show.timecode.clock import TimecodeClock
from gateway.show.timecode.superseded import Cued, Superseded
from mappings.model.commands import Command, Play, RecallScene, ShowOverlay, ShowPattern, Stop
from mappings.model.cues import Cue, in_order
from mappings.model.mapping import Mapping

log = logging.getLogger(__name__)

_NUDGE_S = 0.5
"""A smaller jump, as in a pause, leaves the looks alone unless it goes back over a cue."""


def count_passed(cues: Sequence[Cue], clock: TimecodeClock, position_s: float | None) -> int:
    """How many of the cues, which are in order, lie at or before a position."""
    if position_s is None:
        return 0
    return bisect_right(cues, position_s + 1e-6, key=lambda cue: clock.rate.seconds_at(cue.at))


def _endings(commands: Iterable[Command], desk: Desk) -> Iterator[Command]:
    """The commands that end the clips, overlays and test patterns which these begin."""
    played, covered, patterns = set[str](), set[str](), dict[Command, None]()
    for command in commands:
        match command:
            case Play():
                played.add(command.name)
            case ShowOverlay():
                covered.add(command.segment)
            case RecallScene() if scene := desk.plan.mapping.scenes.get(command.scene):
                covered.update(scene.overlays)
            case ShowPattern(segment=segment, strip=strip):
                patterns[ShowPattern(pattern="off", segment=segment, strip=strip)] = None
    for player, playing in desk.transport.playing.items():
        if playing.name in played and not playing.timecode:
            yield Stop(player=player, fade=0)
    yield from (ShowOverlay(segment=name, on=False, fade=0) for name in sorted(covered))
    yield from patterns


class CueRunner:
    """Fires each cue once. After a jump, it undoes them all and repeats those up to the new time.

    It is told the time. Each gateway follows the timecode itself, so nothing is shared with others.
    """

    def __init__(self, desk: Desk, before: BeforeCues) -> None:
        self._desk, self._clock, self._before = desk, desk.timecode, before
        self._jumps = self._clock.jumps
        self._stepped_at = -math.inf
        self._position_s: float | None = None
        """At the last step."""
        self._speed = 0
        self._runs_ahead = False
        """Whether a jump to a standstill has set going what does not wait for the timecode."""
        self._refusals: dict[str, str] = {}
        self._take_up(desk.plan.mapping)

    @property
    def fault(self) -> str:
        return "; ".join(f"the cue at {at} failed: {why}" for at, why in self._refusals.items())

    def wait_s(self, now: float) -> float:
        """How long until the next cue, at normal speed."""
        if not self._clock.is_running or self._passed == len(self._cues):
            return math.inf
        return -(self._clock.since(self._cues[self._passed].at, now) or 0)

    def step(self, now: float) -> None:
        clock = self._clock
        if self._desk.plan.mapping is not self._mapping:
            self._take_up(self._desk.plan.mapping)
        if (position_s := clock.position(now)) is None:
            return
        passed = count_passed(self._cues, clock, position_s)
        if self._cues and self._has_jumped(position_s, passed, now):
            self._repeat(self._asked(0, passed, now), position_s, now)
            self._passed = passed
        elif passed > self._passed:
            asked = self._asked(self._passed, passed, now)
            self._before.keep(each.command for each in asked)
            self._give([], asked, now)
            for cue in self._cues[self._passed : passed]:
                log.info("Cue at %s: %s", cue.at, cue.does)
            self._passed = passed
        self._jumps, self._speed = clock.jumps, int(clock.is_running)
        self._position_s, self._stepped_at = position_s, now

    def _take_up(self, mapping: Mapping) -> None:
        """A cue that now lies in the past counts as fired. The next jump brings it in."""
        self._mapping, self._cues, self._refusals = mapping, in_order(mapping.cues), {}
        self._commands = [cue.commands for cue in self._cues]
        self._superseded = Superseded(mapping.scenes, self._desk.targets)
        self._passed = count_passed(self._cues, self._clock, self._position_s)

    def _asked(self, start: int, end: int, now: float) -> list[Cued]:
        return [
            Cued(cue.at, command, max(self._clock.since(cue.at, now) or 0, 0))
            for cue, commands in zip(self._cues[start:end], self._commands[start:end], strict=True)
            for command in commands
        ]

    def _has_jumped(self, position_s: float, passed: int, now: float) -> bool:
        if self._position_s is None or (self._runs_ahead and self._clock.is_running):
            return True
        expected_s = self._position_s + self._speed * (now - self._stepped_at)
        is_far = abs(position_s - expected_s) > _NUDGE_S
        return self._jumps != self._clock.jumps and (is_far or passed < self._passed)

    def _repeat(self, asked: list[Cued], position_s: float, now: float) -> None:
        asked = self._superseded.still_needed(asked)
        undoing = self._before.undo(each.command for each in asked)
        is_under_way = any(map(self._superseded.is_under_way, asked))
        self._runs_ahead = is_under_way and not self._clock.is_running
        before_all_s = max(position_s, 0) + 1
        self._refusals = {}
        self._desk.transport.rejoin_timecode()
        ending = _endings(chain.from_iterable(self._commands), self._desk)
        self._give([PastCommand(each, before_all_s) for each in (*ending, *undoing)], asked, now)

    def _give(self, first: list[PastCommand], asked: list[Cued], now: float) -> None:
        past = (PastCommand(each.command, each.age_s) for each in asked)
        refusals = catch_up(self._desk, [*first, *past], now)[len(first) :]
        for each, error in zip(asked, refusals, strict=True):
            if error:
                self._refusals[str(each.at)] = str(error)
