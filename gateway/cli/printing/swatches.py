"""Draws LEDs as terminal text. Rich would make an object for each, too slow beside a show."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Colours = NDArray[np.uint8]
"""Red, green and blue on the last axis, as light."""

_RESET = "\x1b[0m"
_SCREEN_LEVELS = (255 * np.linspace(0, 1, 256) ** (1 / 2.2)).astype(np.intp)
_LUMA_PERCENT = np.array([21, 72, 7])
_UNLIT = 38
"""A black LED is drawn dark grey, to stand out from the background."""


@dataclass(frozen=True)
class Palette:
    """Draws bars and grids of LEDs with the colours and characters that a terminal has."""

    system: str | None
    """Rich's name for the terminal's colours, or None for no colour."""
    unicode: bool = True

    def styled(self, text: str, code: str) -> str:
        return f"\x1b[{code}m{text}{_RESET}" if self.system else text

    def bar(self, colours: Colours, asleep: NDArray[np.bool_]) -> str:
        block, dot = "█·" if self.unicode else "#."
        if self.system:
            codes = np.where(asleep, "39", self._codes(colours, 3)).tolist()
            return _painted(codes, [dot if sleeps else block for sleeps in asleep.tolist()])
        return "".join(np.where(asleep, dot, self._shades(colours)))

    def grid(self, colours: Colours) -> list[str]:
        """A matrix with two rows of LEDs to a line, which makes each LED about square."""
        if len(colours) % 2:
            colours = np.concatenate([colours, np.zeros_like(colours[:1])])
        upper, lower = colours[::2], colours[1::2]
        if not (self.system and self.unicode):
            return ["".join(row) for row in self._shades(np.maximum(upper, lower))]
        lines = []
        for above, below in zip(upper, lower, strict=True):
            codes = map("{};{}".format, self._codes(above, 3), self._codes(below, 4))
            lines.append(_painted(list(codes), ["▀"] * len(above)))
        return lines

    def _shades(self, colours: Colours) -> NDArray[np.str_]:
        shades = np.array(list("_░▒▓█" if self.unicode else "_-+*#"))
        luma = _SCREEN_LEVELS[colours] @ _LUMA_PERCENT
        steps: NDArray[np.intp] = -(-luma * 4 // (255 * 100))  # rounded up: what is lit shows
        return shades[steps]

    def _codes(self, colours: Colours, layer: int) -> list[str]:
        """Each colour's ANSI code. Layer 3 is the foreground, and 4 the background."""
        levels = _SCREEN_LEVELS[colours]
        brightest = levels.max(axis=1, keepdims=True)
        if self.system == "truecolor":
            levels = np.where(brightest < _UNLIT, _UNLIT, levels)
            return [f"{layer}8;2;{r};{g};{b}" for r, g, b in levels.tolist()]
        if self.system == "256":  # a cube with the steps 0, 95, 135, 175, 215 and 255
            cube = np.digitize(levels, [48, 115, 155, 195, 235]) @ [36, 6, 1]
            return [f"{layer}8;5;{n}" for n in np.where(cube, 16 + cube, 235).tolist()]
        return [f"{layer}{n}" for n in ((levels > np.maximum(brightest // 2, _UNLIT)) @ [1, 2, 4])]


def _painted(codes: list[str], glyphs: list[str]) -> str:
    cells = zip(codes, ["", *codes], glyphs, strict=False)
    return (
        "".join(g if code == before else f"\x1b[{code}m{g}" for code, before, g in cells) + _RESET
    )
