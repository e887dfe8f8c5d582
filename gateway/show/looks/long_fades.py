"""Lets long fades outlast a restart."""

import math
from collections.abc import Callable, Mapping

from gateway.runtime.events import Signal
from gateway.show.looks.animator import LookAnimator
from gateway.show.looks.animators import LookAnimators
from gateway.show.looks.fades import Fade
from gateway.show.looks.saved import SavedFade, SavedFades, SavedLookFades, SavedWipe
from gateway.show.wall_clock import WallClock

_WORTH_SAVING_S = 2.0
"""A fade with less to go is over before the gateway is back."""


class LongFades:
    """Saves and resumes the fades of the looks, the master and the blackout.

    A fade is saved with its end by the wall clock, so nothing is written while it runs. A clock
    that is behind cannot take it back beyond the point at which it was saved.
    """

    def __init__(
        self, show: Mapping[str, Fade], animators: LookAnimators, publish: Callable[[float], None]
    ) -> None:
        """`show` has the fades that belong to no segment. `publish` shows changed animators."""
        self.outdated: Signal[None] = Signal()
        """The saved fades have ended, or the clock that dated them has been set."""
        self._show, self._animators, self._publish = show, animators, publish
        self._wall = WallClock()
        self._saved_until = math.inf
        """When the last of the saved fades ends. It is infinite if there is none."""

    def saved(self, now: float) -> SavedFades | None:
        self._follow_wall_clock(now)
        show, looks = self._running(self._show, now), {}
        for name, animator in self._animators.items():
            if parts := self._running(animator.fades, now):
                outgoing = animator.outgoing if "crossfade" in parts else None
                wipes = tuple(
                    SavedWipe(ahead=each.ahead.look, style=each.style, zone=each.zone)
                    for each in animator.wipes
                )
                looks[name] = SavedLookFades(parts=parts, outgoing=outgoing, wipes=wipes)
        self._saved_until = self._last_end() if show or looks else math.inf
        return SavedFades(show=show, looks=looks) if show or looks else None

    def resume(
        self, saved: SavedFades, animator_of: Callable[[str], LookAnimator], now: float
    ) -> None:
        """Goes on from where the fades would be by now."""
        looks = {name: animator_of(name).look for name in saved.looks}
        for name, each in saved.looks.items():
            animator_of(name).change(each.outgoing or looks[name], 0, now)
        self._publish(now)  # a crossfade takes its first picture from what is showing
        for name, each in saved.looks.items():
            animator = animator_of(name)
            for number, wipe in enumerate(each.wipes):
                animator.change(wipe.ahead, 0, now)
                animator.begin_wipe(wipe.style, wipe.zone, 0, now - len(each.wipes) + number)
            animator.change(looks[name], 0, now)
            animator.count_from_its_beginning(now)
            animator.outgoing, animator.has_new_swap = each.outgoing, "crossfade" in each.parts
            self._resume(animator.fades, each.parts, now)
        self._resume(self._show, saved.show, now)
        self._publish(now)
        self._saved_until = self._last_end()

    def tick(self, now: float) -> None:
        if self._saved_until == math.inf:
            return
        if self._follow_wall_clock(now) or now >= self._saved_until:
            self._saved_until = math.inf
            self.outdated.emit(None)

    def _running(self, fades: Mapping[str, Fade], now: float) -> dict[str, SavedFade]:
        return {
            part: SavedFade(
                value=fade.at(now),
                left_s=fade.ends_at - now,
                ends_at=fade.due_at or fade.ends_at + self._wall.offset_s,
            )
            for part, fade in fades.items()
            if fade.slope and fade.ends_at - now > _WORTH_SAVING_S
        }

    def _resume(
        self, fades: Mapping[str, Fade], saved: Mapping[str, SavedFade], now: float
    ) -> None:
        for part in fades.keys() & saved.keys():
            fade, was = fades[part], saved[part]
            fade.slope, fade.due_at = (fade.target - was.value) / was.left_s, was.ends_at
            fade.ends_at = min(now + was.left_s, was.ends_at - self._wall.offset_s)

    def _follow_wall_clock(self, now: float) -> bool:
        """Whether the clock has been set. If it was behind, the resumed fades skip ahead."""
        if not self._wall.has_jumped():
            return False
        for fade in self._all():
            if fade.due_at:
                fade.ends_at = min(fade.ends_at, max(fade.due_at - self._wall.offset_s, now))
        self._animators.touch_all()
        self._publish(now)
        return True

    def _last_end(self) -> float:
        return max(fade.ends_at for fade in self._all())

    def _all(self) -> list[Fade]:
        of_looks = (fade for _, each in self._animators.items() for fade in each.fades.values())
        return [*self._show.values(), *of_looks]
