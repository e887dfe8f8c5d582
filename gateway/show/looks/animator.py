"""Turns the changes of one look into an animation: its fades, wipes, effects and flashes."""

import copy
import math
from dataclasses import dataclass

from effects.catalogue import FIRST_OWN_LEVEL
from effects.effect import Effect
from effects.grid import DIRECTIONS
from effects.palette import AUTO
from gateway.show.looks.animations import (
    PAINTED,
    USUAL_PARAMETERS,
    AnimationTable,
    parameters_of,
    program_of,
)
from gateway.show.looks.fades import Fade, pace_of
from gateway.show.looks.look import Look
from gateway.show.wall_clock import WallClock
from mappings.model.looks import LookChange
from mappings.model.properties import SWITCHING_ON
from mappings.model.timing import Style

_FLASH_PERIOD_S = 0.5
_INTO_STEP_S = 0.3
_COLUMN_NAMES = ("red", "green", "blue", "white", "tempered", "plain")
_NO_PARAMETERS = (False, *[(0.0,) * len(USUAL_PARAMETERS)] * 3)
_MOST_WIPES = 6
"""How many may run on one segment, since each costs a picture. A further one is a plain fade."""


@dataclass(eq=False)
class Wipe:
    """A fade in some `style`, with the animation that goes on ahead of its front."""

    ahead: "LookAnimator"
    style: Style
    zone: str | None
    """The zone that it crosses."""
    began_at: float
    progress: Fade

    @property
    def key(self) -> str:
        """Stands for a segment's name in the table of animations."""
        return f"\n{id(self)}"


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
        self.count_from_its_beginning(now)
        self.outgoing: Look | None = None
        """The look that the latest crossfade left."""
        self._swap = Fade(0)
        """The share of the picture that is still the outgoing one."""
        self._flash = 0.0, 0.0
        self._was_seen_moving = False
        self.wipes: list[Wipe] = []
        """Oldest first. Each crosses all that the earlier ones show."""

    @property
    def fades(self) -> dict[str, Fade]:
        """By the names under which they are saved."""
        *columns, level = self._fades
        named = dict(zip(_COLUMN_NAMES, columns, strict=True))
        named |= {f"parameter {at + 1}": each for at, each in enumerate(self._parameters)}
        named |= {f"wipe {at + 1}": each.progress for at, each in enumerate(self.wipes)}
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

    def go(
        self,
        look: Look,
        fade_s: float,
        now: float,
        style: Style = "fade",
        zone: str | None = None,
        asked: LookChange | None = None,
    ) -> bool:
        """As `change`, but in any style, and with regard to the wipes that are under way.

        A wipe crosses them as they go on. A plain fade changes both sides of their fronts.
        """
        self.drop_finished_wipes(now)
        if style != "fade" and fade_s:
            starts_over = bool(self.has_beginning and asked and asked.effect)
            if look == self.look and not starts_over and self._arrives(style, fade_s, now):
                return False
            if self.begin_wipe(style, zone, fade_s, now):
                return self.change(look, 0, now, asked)
        for wipe in self.wipes:
            ahead = wipe.ahead
            if asked and ahead.look.is_lit:
                ahead.change(ahead.look.changed(asked, zone), fade_s, now, asked)
            elif not asked or _takes_over(asked, fade_s):
                ahead.change(look, fade_s, now, asked)
        return self.change(look, fade_s, now, asked)

    def go_back(
        self, look: Look, fade_s: float, now: float, style: Style, zone: str | None
    ) -> None:
        """Returns to an earlier look. If that is dark, its colour and its effect are never seen."""
        is_hidden = fade_s and not look.is_lit and look != self.look
        if is_hidden and self.begin_wipe(style, zone, fade_s, now):
            self.change(look, 0, now)
        else:
            self.go(look, fade_s, now, style, zone)
        self.count_from_its_beginning(now)

    def cut_to(self, look: Look, now: float) -> None:
        """Shows a look as if nothing had led to it."""
        self.wipes.clear()
        self.go_back(look, 0, now, "fade", None)
        for fade in self.fades.values():
            fade.go(fade.target, 0, now)
        self.flash(0, now)

    def begin_wipe(self, style: Style, zone: str | None, fade_s: float, now: float) -> bool:
        """Keeps what shows now, for the next `change` to cross. Returns whether there is room."""
        progress = Fade(0)
        progress.go(1, fade_s, now)
        if self.wipes and (last := self.wipes[-1]).began_at == now:  # as with a scene's lines
            if (last.style, last.progress.ends_at) != (style, progress.ends_at):
                last.style, last.zone, last.progress = style, zone, progress
        elif len(self.wipes) < _MOST_WIPES:
            self.wipes.append(Wipe(self._copy(), style, zone, now, progress))
        else:
            return False
        return True

    def drop_finished_wipes(self, now: float) -> bool:
        """Drops the finished wipes and all older ones. Returns whether there were any."""
        finished = [at for at, each in enumerate(self.wipes) if each.progress.ends_at <= now]
        del self.wipes[: max(finished, default=-1) + 1]
        return bool(finished)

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

    def count_from_its_beginning(self, now: float) -> None:
        """Has the effect's time count from the look's `began_at`, if it has one."""
        if self.look.began_at is not None:
            self.start_over(min(self.look.began_at - WallClock().offset_s, now))

    def fall_into_step(self, phase: float, now: float) -> None:
        """The effect takes up another clock's time, by a crossfade if it can be seen."""
        if phase == self.phase:
            return
        self.phase = phase
        if self._was_seen_moving and not self.has_new_swap:
            self._begin_swap(max(_INTO_STEP_S, self._swap.ends_at - now), now)

    def flash(self, seconds: float, now: float) -> None:
        self._flash = now, now + seconds
        for wipe in self.wipes:
            wipe.ahead.flash(seconds, now)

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
        if self.wipes:
            moves_until = max(moves_until, self.wipes[-1].progress.ends_at)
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

    def _arrives(self, style: Style, fade_s: float, now: float) -> bool:
        """Whether its look is there, or is on its way in this style and within this time."""
        for wipe in reversed(self.wipes):
            if wipe.style == style and wipe.progress.ends_at <= now + fade_s:
                return True
            if wipe.ahead.look != self.look:
                return False
        return all(fade.ends_at <= now for fade in self.fades.values())

    def _copy(self) -> "LookAnimator":
        twin = copy.copy(self)
        twin._fades = list(map(copy.copy, self._fades))
        twin._parameters = list(map(copy.copy, self._parameters))
        twin._swap, twin.wipes = copy.copy(self._swap), []
        return twin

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


def _pace_of(look: Look) -> float:
    return 0.0 if look.direction == "still" else float(pace_of(look.speed))


def _picture_of(look: Look) -> tuple[object, ...]:
    """What can change only by a crossfade, apart from the effect itself."""
    if look.effect == "off":
        return (look.pixels,)
    return look.zone, look.palette, look.direction, look.text


def _level_of(look: Look) -> float:
    return look.brightness if look.on else 0.0


def _takes_over(change: LookChange, fade_s: float) -> bool:
    """Whether it reaches the dark pixels that a wipe has yet to light."""
    fades_light = fade_s > 0 and not change.named.keys().isdisjoint(("on", *SWITCHING_ON))
    return fades_light or _names_level(change)


def _names_level(change: LookChange) -> bool:
    # Not `on: true`, which Home Assistant adds to every command.
    return change.brightness is not None or change.on is False
