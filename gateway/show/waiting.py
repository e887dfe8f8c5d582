"""The steps of scenes whose time has not come: lines with a `delay`, and the master's way back."""

import math
from collections import ChainMap
from collections.abc import Container, Iterable, Mapping, MutableMapping
from typing import NamedTuple

from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedStep
from gateway.show.steps import Step
from gateway.show.wall_clock import WallClock
from mappings.model.commands import SetLook, SetMaster, SetPixels, ShowOverlay


class Waiting(NamedTuple):
    """A step, and when it is due."""

    at: float
    step: Step


_Subject = tuple[str, str]
"""What a step sets, and on which segment."""
_MASTER = "master", ""


class WaitingSteps:
    """Keeps steps until they are due, or until a later command sets the same thing.

    They are saved as returns are: by the wall clock, but never to wait longer than they had to.
    """

    def __init__(self, saved: Iterable[SavedStep], now: float) -> None:
        self._waiting: dict[_Subject, list[Waiting]] = {}
        offset_s = WallClock().offset_s
        for each in saved:
            at = min(now + each.left_s, each.ends_at - offset_s)
            self._add(at, Step(each.command, each.segment))

    def __bool__(self) -> bool:
        return bool(self._waiting)

    @property
    def next_at(self) -> float:
        return min((each[0].at for each in self._waiting.values()), default=math.inf)

    @property
    def segments(self) -> set[str]:
        """Those for whose look a line waits."""
        return {name for kind, name in self._waiting if kind == "look"}

    def note(self, step: Step, master: float, now: float, given_at: float | None) -> bool:
        """Takes note of a new step, and returns whether that changed what waits.

        `master` is the level before it. An old command's times count from `given_at`.
        """
        if not (self._waiting or step.delay_s or step.for_s) or not (subject := _subject(step)):
            return False
        earlier = self._waiting.pop(subject, [])
        if step.recall and (of_this_recall := [e for e in earlier if e.step.recall is step.recall]):
            self._waiting[subject] = of_this_recall
        if step.for_s and isinstance(step.command, SetMaster):
            first = earlier[0].step.command if earlier else None
            level = first.level if isinstance(first, SetMaster) else master
            step = Step(SetMaster(level=level, fade=step.command.fade), delay_s=step.for_s)
        if step.delay_s:
            began_at = now if given_at is None else min(given_at - WallClock().offset_s, now)
            self._add(max(began_at + step.delay_s, now), step)
        return bool(earlier or step.delay_s)

    def postpone_master(self, until: float) -> None:
        """Keeps the master's way back waiting, if it has one."""
        if waiting := self._waiting.get(_MASTER):
            waiting[:] = (Waiting(max(at, until), step) for at, step in waiting)

    def take_due(self, now: float) -> list[Waiting]:
        """In the order of their times."""
        due: list[Waiting] = []
        for subject, waiting in list(self._waiting.items()):
            while waiting and waiting[0].at <= now:
                due.append(waiting.pop(0))
            if not waiting:
                del self._waiting[subject]
        return sorted(due, key=lambda each: each.at)

    def keep_only(self, segments: Container[str]) -> None:
        kept = self._waiting.items()
        self._waiting = {key: each for key, each in kept if key == _MASTER or key[1] in segments}

    def settled(self, looks: MutableMapping[str, Look]) -> Mapping[str, Look]:
        """The looks as they will be when no line waits any longer."""
        if not self._waiting:
            return looks
        settled = ChainMap({}, looks)
        for waiting in self._waiting.values():
            for command, name in (each.step[:2] for each in waiting):
                if isinstance(command, SetLook) and name in looks:
                    settled[name] = settled[name].changed(command, command.zone_of(name))
        return settled

    def saved(self, now: float) -> tuple[SavedStep, ...]:
        """Without the overlays, which do not outlive a restart."""
        offset_s = WallClock().offset_s
        return tuple(
            SavedStep(
                command=step.command,
                segment=step.member,
                left_s=max(at - now, 0),
                ends_at=at + offset_s,
            )
            for waiting in self._waiting.values()
            for at, step in waiting
            if isinstance(step.command, SetLook | SetMaster)
        )

    def _add(self, at: float, step: Step) -> None:
        if subject := _subject(step):
            waiting = self._waiting.setdefault(subject, [])
            waiting.append(Waiting(at, step))
            waiting.sort(key=lambda each: each.at)


def _subject(step: Step) -> _Subject | None:
    """None for a step that takes the place of no other, such as a flash."""
    match command := step.command:
        case SetLook() if command.named or not command.flash:
            return "look", step.member
        case SetPixels():
            return "look", step.member
        case ShowOverlay() if not command.flash or step.delay_s:
            return "overlay", step.member
        case SetMaster():
            return _MASTER
    return None
