"""The master and the blackout, which together scale all light."""

from gateway.show.looks.fades import Fade

_RETURNS_S = 1.0
"""The fade back to the operator's level, when a console lets go."""


class GrandMaster:
    """The master's level and the blackout's switch, with their fades."""

    def __init__(self, level: float, blackout: bool) -> None:
        self.level, self.blackout = level, blackout
        self.own_level = level
        """The operator's. `level` is a console's while that has the master."""
        self._is_lent = False
        self._level, self._shutter = Fade(level), Fade(not blackout)
        self.fades = {"master": self._level, "blackout": self._shutter}

    @property
    def settles_at(self) -> float:
        return max(self._level.ends_at, self._shutter.ends_at)

    def at(self, now: float) -> float:
        """The factor for all light."""
        return self._level.at(now) * self._shutter.at(now)

    def set_level(self, level: float, fade_s: float, now: float) -> None:
        self.own_level = level
        if not self._is_lent:
            self.level = level
            self._level.go(level, fade_s, now)

    def set_blackout(self, on: bool, fade_s: float, now: float) -> None:
        self.blackout = on
        self._shutter.go(not on, fade_s, now)

    def lend(self, level: float | None, now: float) -> None:
        """Gives a console the master, at this level. With None it fades back to the operator's."""
        self._is_lent = level is not None
        self.level = self.own_level if level is None else level
        self._level.go(self.level, _RETURNS_S if level is None else 0, now)
