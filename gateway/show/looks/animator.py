"""Turns changes of looks into animations: their fades, their effects and their flashes."""

import math
from collections.abc import ItemsView

import numpy as np

from effects.catalogue import FIRST_OWN_LEVEL
from effects.effect import Effect
from effects.grid import DIRECTIONS, Grid
from effects.palette import AUTO
from gateway.show.looks.animations import (
    PAINTED,
    USUAL_PARAMETERS,
    AnimationTable,
    EffectBatch,
    parameters_of,
    program_of,
)
from gateway.show.looks.fades import Fade, pace_of
from gateway.show.looks.look import Look
from gateway.show.targets import Targets
from gateway.show.wall_clock import WallClock
from mappings.model.looks import LookChange

_FLASH_PERIOD_S = 0.5
_INTO_STEP_S = 0.3
_COLUMN_NAMES = ("red", "green", "blue", "white", "tempered", "plain")
_NO_PARAMETERS = (False, *[(0.0,) * len(USUAL_PARAMETERS)] * 3)


class LookAnimator:
    """One segment's look, and the fades that lead to it."""

    def __init__(
        self, look: Look, shape: tuple[int, int], now: float, table: AnimationTable
    ) -> None:
        self._table = table
        self.look = look
        self.shape = shape
        self.has_new_swap = False
        """Whether a fade has begun, from a picture that is still to be taken."""
        self._fades = [Fade(value) for value in (*look.columns, _level_of(look))]
        self._parameters: list[Fade] = []
        """Empty until they are other than the usual ones."""
        self._fade_parameters(look, 0, now)
        self.pace = _pace_of(look)
        self.phase = -now * self.pace
        if look.began_at is not None:
            self.start_over(min(look.began_at - WallClock().offset_s, now))
        self.outgoing: Look | None = None
        """The look that the latest crossfade left."""
        self._swap = Fade(0)
        """The share of the picture that is still the outgoing one."""
        self._flash = 0.0, 0.0
        self._was_seen_moving = False

    @property
    def fades(self) -> dict[str, Fade]:
        """By the names under which they are saved."""
        *columns, level = self._fades
        named = dict(zip(_COLUMN_NAMES, columns, strict=True))
        named |= {f"parameter {at + 1}": each for at, each in enumerate(self._parameters)}
        return named | {"level": level, "crossfade": self._swap}

    @property
    def effect(self) -> Effect:
        """An effect that the plan lacks shows as `off`."""
        catalogue = self._table.catalogue
        return catalogue.effects.get(self.look.effect) or catalogue.effect_at(0)

    @property
    def has_beginning(self) -> bool:
        """Whether the effect counts from when it was chosen, on every node and after a restart."""
        return (effect := self.effect).has_beginning or effect.level >= FIRST_OWN_LEVEL

    def change(
        self, look: Look, fade_s: float, now: float, asked: LookChange | None = None
    ) -> bool:
        """Fades to a look, and returns whether its effect starts over.

        A fade that is under way goes on, unless `asked` names its property.
        """
        old, level = self.look, self._fades[-1]
        # From black, only the level fades: the old colour was not there to be seen.
        visible_fade_s = fade_s if level.at(now) > 1e-9 else 0
        self.look = look
        is_chosen = look.effect != old.effect or look.zone not in (None, old.zone)
        if self.has_beginning and asked:
            is_chosen |= bool(asked.effect) or (look.on and not old.on)
        if is_chosen or _picture_of(look) != _picture_of(old):
            self._begin_swap(visible_fade_s, now)
            self.outgoing = old if self.has_new_swap else None
        if look.columns != old.columns or (asked and (asked.color or asked.kelvin)):
            for fade, channel in zip(self._fades, look.columns, strict=False):
                fade.go(channel, visible_fade_s, now)
        if _level_of(look) != _level_of(old) or (asked and _names_level(asked)):
            level.go(_level_of(look), fade_s, now)
        self._fade_parameters(look, visible_fade_s, now)
        pace, self.pace = self.pace, _pace_of(look)
        self.phase += now * (pace - self.pace)
        if is_chosen:
            self.start_over(now)
        return is_chosen

    def start_over(self, at: float) -> None:
        """Has the effect's time count from this moment."""
        self.phase = -at * self.pace

    def fall_into_step(self, phase: float, now: float) -> None:
        """The effect takes up another clock's time, by a crossfade if it can be seen."""
        if phase == self.phase:
            return
        self.phase = phase
        if self._was_seen_moving and not self.has_new_swap:
            self._begin_swap(max(_INTO_STEP_S, self._swap.ends_at - now), now)

    def flash(self, seconds: float, now: float) -> None:
        self._flash = now, now + seconds

    def animation(self, revision: int) -> tuple[object, ...]:
        """The fields of `ANIMATION`, in its order."""
        look, fades, effect = self.look, self._fades, self.effect
        ends = [fade.ends_at for fade in fades]
        moves_until = max(ends[-1], self._flash[1])
        if _level_of(look):
            moves_until = max(
                moves_until, self._swap.ends_at, *ends, *(e.ends_at for e in self._parameters)
            )
            has_clock = "text" in effect.uses and "{" in look.text
            if has_clock or (effect.level and self.pace and not effect.is_still):
                moves_until = math.inf
        self._was_seen_moving = moves_until == math.inf
        program = PAINTED if look.pixels else effect.level
        if effect.level:
            palette = self._table.catalogue.palettes.get(look.palette, AUTO)
            program = program_of(effect.level, palette.level, DIRECTIONS.index(look.direction))
        return (
            *(revision, program, moves_until),
            *([fade.target for fade in fades], [fade.slope for fade in fades], ends),
            *(self.phase, self.pace, self._swap.ends_at, -self._swap.slope),
            *(*self._flash, _FLASH_PERIOD_S, _FLASH_PERIOD_S / 2, (not look.on, look.on)),
            *(self._parameter_fields() if self._parameters else _NO_PARAMETERS),
        )

    def _fade_parameters(self, look: Look, fade_s: float, now: float) -> None:
        if (wanted := parameters_of(look)) != USUAL_PARAMETERS and not self._parameters:
            self._parameters = list(map(Fade, USUAL_PARAMETERS))
        for fade, value in zip(self._parameters, wanted, strict=False):
            if value != fade.target:
                fade.go(value, fade_s, now)

    def _parameter_fields(self) -> tuple[object, ...]:
        fades = self._parameters
        offsets = [each.target - usual for each, usual in zip(fades, USUAL_PARAMETERS, strict=True)]
        return True, offsets, [each.slope for each in fades], [each.ends_at for each in fades]

    def _begin_swap(self, fade_s: float, now: float) -> None:
        self._swap, self.has_new_swap = Fade(1), fade_s > 0
        self._swap.go(0, fade_s, now)


class LookAnimators:
    """Every segment's animator. Change those that `of` gives, and then `publish`."""

    def __init__(self, now: float) -> None:
        self.animations = AnimationTable()
        self._animators: dict[str, LookAnimator] = {}
        self._touched: dict[str, LookAnimator] = {}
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
        self.animations.forget(segment)

    def publish(self, targets: Targets, now: float) -> None:
        animations, touched, self._touched = self.animations, self._touched, {}
        self._share_clocks(touched, targets, now)
        if swapping := {name: each for name, each in touched.items() if each.has_new_swap}:
            self._keep_outgoing(swapping, now)
        self._revision += 1
        for name, animator in touched.items():
            row, animator.has_new_swap = animations.row_of(name), False
            animations.table[row] = animator.animation(self._revision)
            animations.place(row, targets.place(name, animator.look.zone))
            animations.texts[row] = animator.look.text
            if animator.look.pixels:
                animations.painted[row] = animator.look.picture(math.prod(animator.shape))
            else:
                animations.painted.pop(row, None)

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


def _pace_of(look: Look) -> float:
    return 0.0 if look.direction == "still" else float(pace_of(look.speed))


def _picture_of(look: Look) -> tuple[object, ...]:
    """What can change only by a crossfade, apart from the effect itself."""
    if look.effect == "off":
        return (look.pixels,)
    return look.zone, look.palette, look.direction, look.text


def _level_of(look: Look) -> float:
    return look.brightness if look.on else 0.0


def _names_level(change: LookChange) -> bool:
    # Not `on: true`, which Home Assistant adds to every command.
    return change.brightness is not None or change.on is False
