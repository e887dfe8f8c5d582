"""Plays a segment's look: its transitions, its effect and its flash."""

import numpy as np

from gateway.show.effects import EFFECTS, Grid
from gateway.show.look import Look
from gateway.show.modes import Fixture
from gateway.show.motion import Glide, Picture, Tempo, progress
from mappings.model.looks import LookChange

_FLASH_PERIOD_S = 0.5


class Player:
    def __init__(self, look: Look, grid: Grid, now: float) -> None:
        self.look = look
        self.grid = grid
        self.fixture = Fixture(grid)
        """The console's look. Kept here, it stays in step across strips and reloads."""
        self._color = [Glide(channel) for channel in look.color]
        self._level = Glide(_level_of(look))
        self._tempo = Tempo()
        self._tempo.set_speed(look.speed, now)
        self._outgoing: Picture | None = None
        """What was shown when the effect changed, while the new one fades in."""
        self._swap = self._flash = (-np.inf, -np.inf)

    def resize(self, grid: Grid) -> None:
        """Fades and effects go on. Only a picture of the old size is of no more use."""
        self.grid = self.fixture.grid = grid
        if self._outgoing is not None and len(self._outgoing) > 1:
            self._outgoing = None

    def change(
        self, look: Look, fade_s: float, now: float, asked: LookChange | None = None
    ) -> None:
        """A fade that is under way goes on, unless `asked` names what it is fading."""
        # From black, only the level fades: the old colour was not there to be seen.
        visible_fade_s = fade_s if self._level.at(now) else 0
        if (look.effect, look.pixels) != (self.look.effect, self.look.pixels):
            self._outgoing = self._picture(now) if visible_fade_s else None
            self._swap = now, now + visible_fade_s
        if look.color != self.look.color or (asked and (asked.color or asked.kelvin)):
            for glide, channel in zip(self._color, look.color, strict=True):
                glide.go(channel, visible_fade_s, now)
        if _level_of(look) != _level_of(self.look) or (asked and _names_level(asked)):
            self._level.go(_level_of(look), fade_s, now)
        self._tempo.set_speed(look.speed, now)
        self.look = look

    def flash(self, seconds: float, now: float) -> None:
        self._flash = now, now + seconds

    def render(self, now: float, dimmest: float = 0) -> Picture | None:
        """None stands for black. A look that is lit at all has at least the level `dimmest`."""
        level = self._level.at(now)
        if now < self._flash[1]:
            first_half = (now - self._flash[0]) % _FLASH_PERIOD_S < _FLASH_PERIOD_S / 2
            level = float(first_half != self.look.on)
        return self._picture(now) * np.float32(max(level, dimmest)) if level else None

    def is_moving(self, now: float) -> bool:
        if now < max(self._level.ends_at, self._flash[1]):
            return True
        settles_at = max(self._swap[1], *(glide.ends_at for glide in self._color))
        changing = self.look.effect != "off" or now < settles_at
        return changing and _level_of(self.look) > 0

    def _picture(self, now: float) -> Picture:
        if self.look.pixels:
            picture = (self.look.canvas(len(self.grid.index)) / 255).astype(np.float32)
        else:
            color = np.array([glide.at(now) for glide in self._color], np.float32)
            picture = EFFECTS[self.look.effect](self.grid, color, self._tempo.at(now))
        if self._outgoing is not None and now < self._swap[1]:
            share = np.float32(progress(*self._swap, now))
            return self._outgoing + (picture - self._outgoing) * share
        return picture


def _level_of(look: Look) -> float:
    return look.brightness if look.on else 0.0


def _names_level(change: LookChange) -> bool:
    # Not `on: true`, which Home Assistant adds to every command.
    return change.brightness is not None or change.on is False
