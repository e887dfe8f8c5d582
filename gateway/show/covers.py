"""Which segments and strips a test pattern covers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gateway.show.commands import ShowPattern
from gateway.show.motion import Picture
from gateway.show.patterns import PatternRun, usual_seconds
from gateway.show.targets import Share, Targets
from mappings.plan import Index, Plan

Covered = tuple[Literal["segment", "strip"], str]


@dataclass(frozen=True, kw_only=True)
class _MemberRun(PatternRun):
    """One member's share of a pattern that runs over its target."""

    target: str
    share: Share

    def render(self, now: float, colours: str = "RGBW", pixels: Index | None = None) -> Picture:
        own = np.arange(self.share.size) if pixels is None else pixels
        return super().render(now, colours, own + self.share.offset)


class Covers:
    def __init__(self) -> None:
        self.runs: dict[Covered, PatternRun] = {}

    def configure(self, plan: Plan, targets: Targets) -> None:
        """A pattern ends if its pixels have moved."""
        self._plan, self._targets = plan, targets
        for covered in [each for each, run in self.runs.items() if not self._fits(each[1], run)]:
            del self.runs[covered]

    def show(self, command: ShowPattern, member: str, now: float) -> None:
        """`member` is one segment of the command's target, or empty if that is a strip."""
        covered: Covered = ("segment", member) if member else ("strip", command.strip or "")
        self.runs.pop(covered, None)
        if command.pattern == "off":
            return
        target = command.segment
        size = self._targets.extent(target).size if target else self._plan.strips[covered[1]].pixels
        ends_at = now + (command.seconds or usual_seconds(command.pattern, size))
        run = command.pattern, size, now, ends_at, command.pixel
        self.runs[covered] = (
            _MemberRun(*run, target=target, share=self._targets.extent(target).shares[member])
            if target
            else PatternRun(*run)
        )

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
        extent = self._targets.extent(run.target)
        return extent.size == run.size and extent.shares.get(name) == run.share
