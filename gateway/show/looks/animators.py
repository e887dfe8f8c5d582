"""Keeps every segment's animator, and writes their rows in the table of animations."""

import math
from collections.abc import ItemsView

import numpy as np

from effects.grid import Grid
from gateway.show.looks.animations import AnimationTable, EffectBatch, Front
from gateway.show.looks.animator import LookAnimator, Wipe
from gateway.show.looks.look import Look
from gateway.show.targets import Targets


class LookAnimators:
    """Every segment's animator. Change those that `of` gives, and then `publish`."""

    def __init__(self, now: float) -> None:
        self.animations = AnimationTable()
        self._animators: dict[str, LookAnimator] = {}
        self._touched: dict[str, LookAnimator] = {}
        self._wipes: dict[str, list[Wipe]] = {}
        """Each segment's, as they were last published."""
        self._started_at = now
        self._revision = 0

    def of(self, segment: str, look: Look, shape: tuple[int, int]) -> LookAnimator:
        """A segment's animator, which is made at `look` when it is first needed."""
        animator = self._animators.get(segment) or LookAnimator(
            look, shape, self._started_at, self.animations
        )
        animator.shape = shape
        self._animators[segment] = self._touched[segment] = animator
        return animator

    def items(self) -> ItemsView[str, LookAnimator]:
        return self._animators.items()

    def touch_all(self) -> None:
        """Has the next `publish` take up every animator."""
        self._touched |= self._animators

    def forget(self, segment: str) -> None:
        self._animators.pop(segment, None)
        self._touched.pop(segment, None)
        for key in (segment, *(each.key for each in self._wipes.pop(segment, ()))):
            self.animations.forget(key)

    def drop_finished_wipes(self, now: float) -> bool:
        """Drops every segment's finished wipes. Returns whether there is something to `publish`."""
        ended = [name for name in self._wipes if self._animators[name].drop_finished_wipes(now)]
        self._touched |= {name: self._animators[name] for name in ended}
        return bool(ended)

    def publish(self, targets: Targets, now: float) -> None:
        animations, touched, self._touched = self.animations, self._touched, {}
        self._share_clocks(touched, targets, now)
        playing = [(name, name, each) for name, each in touched.items()]
        for name, animator in touched.items():
            if animator.wipes or name in self._wipes:
                self._publish_wipes(name, animator, targets)
                playing += ((each.key, name, each.ahead) for each in animator.wipes)
        if swapping := {key: each for key, _, each in playing if each.has_new_swap}:
            self._keep_outgoing(swapping, now)
        self._revision += 1
        for key, name, animator in playing:
            row, animator.has_new_swap = animations.row_of(key), False
            animations.table[row] = animator.animation(self._revision)
            animations.place(row, targets.place(name, animator.look.zone))
            animations.texts[row] = animator.look.text
            if animator.look.pixels:
                animations.painted[row] = animator.look.picture(math.prod(animator.shape))
            else:
                animations.painted.pop(row, None)

    def _publish_wipes(self, name: str, animator: LookAnimator, targets: Targets) -> None:
        """Gives what is ahead of each front a row, while the segment's own is still the old one."""
        animations, wipes, earlier = self.animations, animator.wipes, self._wipes.pop(name, [])
        for wipe in earlier:
            if wipe not in wipes:
                animations.forget(wipe.key)
        for wipe in wipes:
            wipe.ahead.shape = animator.shape
            if wipe not in earlier:
                animations.copy(name, to=wipe.key)
        oldest, *later = rows = animations.rows_of([*(each.key for each in wipes), name]).tolist()
        animations.fronts.pop(rows[-1], None)
        if wipes:
            self._wipes[name] = list(wipes)
            fronts = animations.fronts[rows[-1]] = [Front(oldest)]
            for row, wipe in zip(later, wipes, strict=True):
                place, progress = targets.place(name, wipe.zone), wipe.progress
                fronts.append(Front(row, wipe.style, place, progress.ends_at, progress.slope))

    def _share_clocks(
        self, animators: dict[str, LookAnimator], targets: Targets, now: float
    ) -> None:
        """Gives a zone's members of one speed one time: the wall clock's, if any follows it."""
        phases: dict[tuple[str | None, float], float] = {}
        for name in self.animations.in_step & animators.keys():
            animator = animators[name]
            if not animator.has_beginning:
                animator.fall_into_step(self.animations.wall_offset_s * animator.pace, now)
                phases[animator.look.zone, animator.pace] = animator.phase
        # The one that began first leads, so that a member which joins restarts nothing.
        for animator in sorted(animators.values(), key=lambda each: -each.phase):
            if zone := animator.look.zone:
                if (key := (zone, animator.pace)) not in phases:
                    untouched = (name for name in targets.members(zone) if name not in animators)
                    others = filter(None, map(self._animators.get, untouched))
                    running = (each for each in others if (each.look.zone, each.pace) == key)
                    phases[key] = next(running, animator).phase
                animator.fall_into_step(phases[key], now)

    def _keep_outgoing(self, animators: dict[str, LookAnimator], now: float) -> None:
        """Takes the pictures to fade from, while the table still has the old effects."""
        animations, rows = self.animations, self.animations.rows_of(animators)
        whole = Grid.whole(*(animator.shape for animator in animators.values()))
        for key, chosen in animations.alike(rows, now):
            grid, _ = whole.only(np.flatnonzero(chosen))
            picture, levels = EffectBatch(animations, key, rows[chosen], grid).play(now)
            pictures = picture[:, None] if len(picture) == len(levels) else grid.split(picture)
            animations.outgoing.update(zip(rows[chosen].tolist(), pictures, strict=True))
