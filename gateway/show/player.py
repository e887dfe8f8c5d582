"""Turns changes of looks into playbacks: their fades, their effects and their flashes."""

import math

import numpy as np

from gateway.show.grid import Grid
from gateway.show.look import Look
from gateway.show.motion import Glide, pace_of, per_second
from gateway.show.playback import PAINTED, Batch, Playbacks
from gateway.show.targets import Targets
from mappings.model.looks import EFFECT_NAMES, LookChange

_FLASH_PERIOD_S = 0.5
_INTO_STEP_S = 0.3


class Player:
    """One segment's look, and the fades that lead to it."""

    def __init__(self, look: Look, shape: tuple[int, int], now: float) -> None:
        self.look = look
        self.shape = shape
        self.has_new_swap = False
        """Whether a fade has begun, from a picture that is still to be taken."""
        self._glides = [Glide(value) for value in (*look.columns, _level_of(look))]
        self.pace = pace_of(look.speed)
        self.phase = -now * self.pace
        self._swap = self._flash = (0.0, 0.0)
        self._was_seen_moving = False

    def change(
        self, look: Look, fade_s: float, now: float, asked: LookChange | None = None
    ) -> None:
        """A fade that is under way goes on, unless `asked` names what it is fading."""
        old, level = self.look, self._glides[-1]
        # From black, only the level fades: the old colour was not there to be seen.
        visible_fade_s = fade_s if level.at(now) > 1e-9 else 0
        if (look.effect, look.zone, look.pixels) != (old.effect, old.zone, old.pixels):
            self._swap = now + visible_fade_s, per_second(visible_fade_s)
            self.has_new_swap = visible_fade_s > 0
        if look.columns != old.columns or (asked and (asked.color or asked.kelvin)):
            for glide, channel in zip(self._glides, look.columns, strict=False):
                glide.go(channel, visible_fade_s, now)
        if _level_of(look) != _level_of(old) or (asked and _names_level(asked)):
            level.go(_level_of(look), fade_s, now)
        if look.speed != old.speed:
            pace, self.pace = self.pace, pace_of(look.speed)
            self.phase += now * (pace - self.pace)
        self.look = look

    def fall_into_step(self, phase: float, now: float) -> None:
        """The effect takes up another clock's time, by a crossfade if it can be seen."""
        if phase == self.phase:
            return
        self.phase = phase
        if self._was_seen_moving and not self.has_new_swap:
            fade_s = max(_INTO_STEP_S, self._swap[0] - now)
            self._swap, self.has_new_swap = (now + fade_s, per_second(fade_s)), True

    def flash(self, seconds: float, now: float) -> None:
        self._flash = now, now + seconds

    def playback(self, revision: int) -> tuple[object, ...]:
        """The fields of `PLAYBACK`, in its order."""
        look, glides = self.look, self._glides
        ends = [glide.ends_at for glide in glides]
        moves_until = max(ends[-1], self._flash[1])
        if _level_of(look):
            moves_until = max(moves_until, self._swap[0], *ends)
            moves_until = moves_until if look.effect == "off" else math.inf
        self._was_seen_moving = moves_until == math.inf
        effect = PAINTED if look.pixels else EFFECT_NAMES.index(look.effect)
        return (
            *(revision, effect, moves_until),
            *([glide.target for glide in glides], [glide.slope for glide in glides], ends),
            *(self.phase, self.pace, *self._swap),
            *(*self._flash, _FLASH_PERIOD_S, _FLASH_PERIOD_S / 2, (not look.on, look.on)),
        )


class Players:
    """Change the players that `of` gives, and then `publish`."""

    def __init__(self, now: float) -> None:
        self.playbacks = Playbacks()
        self._players: dict[str, Player] = {}
        self._touched: dict[str, Player] = {}
        self._started_at = now
        self._revision = 0

    def of(self, segment: str, look: Look, shape: tuple[int, int]) -> Player:
        """A segment gets its player, at `look`, when it first needs one."""
        player = self._players.get(segment) or Player(look, shape, self._started_at)
        player.shape = shape
        self._players[segment] = self._touched[segment] = player
        return player

    def forget(self, segment: str) -> None:
        self._players.pop(segment, None)
        self.playbacks.forget(segment)

    def publish(self, targets: Targets, now: float) -> None:
        playbacks, touched, self._touched = self.playbacks, self._touched, {}
        self._share_clocks(touched, targets, now)
        if swapping := {name: each for name, each in touched.items() if each.has_new_swap}:
            self._keep_outgoing(swapping, now)
        self._revision += 1
        for name, player in touched.items():
            row, player.has_new_swap = playbacks.row_of(name), False
            playbacks.table[row] = player.playback(self._revision)
            playbacks.place(row, targets.place(name, player.look.zone))
            if player.look.pixels:
                playbacks.painted[row] = player.look.picture(math.prod(player.shape))
            else:
                playbacks.painted.pop(row, None)

    def _share_clocks(self, players: dict[str, Player], targets: Targets, now: float) -> None:
        """A zone's members of one speed keep one time, the wall clock's if any follows that."""
        phases: dict[tuple[str | None, float], float] = {}
        for name in self.playbacks.in_step & players.keys():
            player = players[name]
            player.fall_into_step(self.playbacks.wall_offset_s * player.pace, now)
            phases[player.look.zone, player.pace] = player.phase
        for player in players.values():
            if zone := player.look.zone:
                if (key := (zone, player.pace)) not in phases:
                    untouched = (name for name in targets.members(zone) if name not in players)
                    others = filter(None, map(self._players.get, untouched))
                    running = (each for each in others if (each.look.zone, each.pace) == key)
                    phases[key] = next(running, player).phase
                player.fall_into_step(phases[key], now)

    def _keep_outgoing(self, players: dict[str, Player], now: float) -> None:
        """The table still has what these segments played until now."""
        playbacks, rows = self.playbacks, self.playbacks.rows_of(players)
        whole = Grid.whole(*(player.shape for player in players.values()))
        for key, chosen in playbacks.alike(rows, now):
            grid, _ = whole.only(np.flatnonzero(chosen))
            picture, levels = Batch(playbacks, key, rows[chosen], grid).play(now)
            pictures = picture[:, None] if len(picture) == len(levels) else grid.split(picture)
            playbacks.outgoing.update(zip(rows[chosen].tolist(), pictures, strict=True))


def _level_of(look: Look) -> float:
    return look.brightness if look.on else 0.0


def _names_level(change: LookChange) -> bool:
    # Not `on: true`, which Home Assistant adds to every command.
    return change.brightness is not None or change.on is False
