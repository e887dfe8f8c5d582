"""Test patterns, for finding out which pixel is which."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from effects.grid import Picture
from gateway.show.targets import MemberRange, Targets
from mappings.model.commands import Mark, PatternName, ShowPattern
from mappings.plan import Index, Plan

_WALK_PIXELS_PER_S = 5
_LONGEST_WALK_S = 60
_USUAL_S = 10
_LEVEL = 0.6
"""Well below full, since a rig that is being commissioned may not have its full supply yet."""
_FAINT = 0.4


def usual_seconds(pattern: PatternName, size: int) -> float:
    return min(size / _WALK_PIXELS_PER_S, _LONGEST_WALK_S) if pattern == "walk" else _USUAL_S


@dataclass(frozen=True)
class PatternRun:
    """One test pattern, from its start to its end, over pixels that each have an LED."""

    pattern: PatternName
    size: int
    starts_at: float
    ends_at: float
    pixel: int | None = None
    marks: tuple[Mark, ...] = ()

    def position(self, now: float) -> int:
        """The pixel that a walk has reached, counted from 0."""
        share = (now - self.starts_at) / (self.ends_at - self.starts_at)
        return min(int(share * self.size), self.size - 1)

    def render(self, now: float, colours: str = "RGBW", pixels: Index | None = None) -> Picture:
        """The whole target, or these of its pixels, with a column for each of a strip's colours."""
        at = np.arange(self.size) if pixels is None else pixels
        picture, alone = np.zeros((len(at), len(colours)), np.float32), np.eye(len(colours))
        white = alone[:3].sum(axis=0)
        if self.pattern == "identify" and (now - self.starts_at) % 1 < 0.5:
            picture[slice(None) if self.pixel is None else at == self.pixel - 1] = white
        elif self.pattern == "walk":
            picture[at == self.position(now)] = white
        elif self.pattern == "color-order":  # one of the first colour, two of the second…, a gap
            shown = alone[:3] if colours == "RGBW" else alone  # its white is the one left over
            bar = np.vstack([shown.repeat(np.arange(len(shown)) + 1, axis=0), 0 * white])
            picture[:] = bar[self._counted(at) % len(bar)]
        elif self.pattern == "ends":  # green to red, or cool to warm, or bright to faint
            last, first = alone[:2] if len(colours) > 1 else (_FAINT, 1)
            counted = self._counted(at)
            picture[counted == self.size - 1], picture[counted == 0] = last, first
        elif self.pattern == "marks":
            for mark in self.marks:
                is_marked = (at >= mark.first - 1) & (at < mark.last)
                picture[is_marked] = [colour in mark.leds for colour in colours]
        return picture * np.float32(_LEVEL)

    def _counted(self, pixels: Index) -> Index:
        """How many pixels with an LED come before each of these."""
        return pixels


Covered = tuple[Literal["segment", "strip"], str]


@dataclass(frozen=True, kw_only=True, eq=False)
class _MemberRun(PatternRun):
    """One member's share of a pattern that runs over its target.

    The pattern passes over holes. `pixel` and `position` count them, as a console does.
    """

    target: str
    share: MemberRange
    with_leds: Index
    """The target's pixels that are no hole. There are `size` of them."""

    def position(self, now: float) -> int:
        return int(self.with_leds[super().position(now)])

    def render(self, now: float, colours: str = "RGBW", pixels: Index | None = None) -> Picture:
        own = np.arange(self.share.size) if pixels is None else pixels
        return super().render(now, colours, own + self.share.offset)

    def _counted(self, pixels: Index) -> Index:
        return self.with_leds.searchsorted(pixels)


class ActivePatterns:
    """The test patterns that are showing, by the segment or the strip that each covers."""

    def __init__(self) -> None:
        self.runs: dict[Covered, PatternRun] = {}

    def configure(self, plan: Plan, targets: Targets) -> None:
        """Takes up a new plan. A pattern ends if its pixels have moved."""
        self._plan, self._targets = plan, targets
        for covered in [each for each, run in self.runs.items() if not self._fits(each[1], run)]:
            del self.runs[covered]

    def show(self, command: ShowPattern, member: str, now: float) -> None:
        """Starts or ends a pattern on one member of its target, or with no member on a strip."""
        covered: Covered = ("segment", member) if member else ("strip", command.strip or "")
        self.runs.pop(covered, None)
        if command.pattern == "off":
            return
        target, targets = command.segment, self._targets
        size = len(targets.with_leds(target)) if target else self._plan.strips[covered[1]].pixels
        ends_at = now + (command.seconds or usual_seconds(command.pattern, size))
        run = command.pattern, size, now, ends_at, command.pixel, command.marks
        if target:
            share, with_leds = targets.extent(target).shares[member], targets.with_leds(target)
            self.runs[covered] = _MemberRun(*run, target=target, share=share, with_leds=with_leds)
        else:
            self.runs[covered] = PatternRun(*run)

    def end_overdue(self, now: float) -> bool:
        ended = [covered for covered, run in self.runs.items() if now >= run.ends_at]
        for covered in ended:
            del self.runs[covered]
        return bool(ended)

    def as_asked(self) -> dict[Covered, PatternRun]:
        """A zone's pattern once, under the zone's name."""
        return {
            ("segment", run.target) if isinstance(run, _MemberRun) else covered: run
            for covered, run in self.runs.items()
        }

    def _fits(self, name: str, run: PatternRun) -> bool:
        if not isinstance(run, _MemberRun):
            return name in self._plan.strips and self._plan.strips[name].pixels == run.size
        if run.target not in self._targets:
            return False
        if self._targets.extent(run.target).shares.get(name) != run.share:
            return False
        return np.array_equal(self._targets.with_leds(run.target), run.with_leds)
