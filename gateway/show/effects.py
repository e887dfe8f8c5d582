"""The effects. Each is a pure function of a grid, a colour and a time in seconds."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gateway.show.motion import Picture
from mappings.model.looks import EffectName

Field = NDArray[Any]
"""A number for each pixel."""

_NOISE = np.random.default_rng(0).random((256, 256), np.float32)
_HUE_OFFSETS = np.array([0, 4, 2], np.float32)
_EMBERS = np.array(
    [[0, 0, 0, 0], [0.6, 0.04, 0, 0], [1, 0.4, 0, 0], [1, 0.72, 0.12, 0], [1, 0.92, 0.6, 0]]
)
_FLAME = np.stack(
    [np.interp(np.linspace(0, 4, 256), range(5), channel) for channel in _EMBERS.T], axis=1
).astype(np.float32)


class Grid:
    """Where a segment's pixels are. A plain strip is one row."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.index = np.arange(width * height)
        self.row, self.column = (part.astype(np.float32) for part in np.divmod(self.index, width))
        self.across = (self.column + 0.5) / width


def hues(turns: Field) -> Picture:
    """Saturated colours around the wheel, with red at every whole turn."""
    picture = np.zeros((len(turns), 4), np.float32)
    sector = (turns[:, None] * 6 + _HUE_OFFSETS) % 6
    picture[:, :3] = (np.abs(sector - 3) - 1).clip(0, 1)
    return picture


def _tinted(color: Picture, level: Field) -> Picture:
    return level.astype(np.float32, copy=False)[:, None] * color


def _noise(x: Field, y: Field | float) -> Field:
    """Smooth noise from 0 to 1, with features about one unit across."""
    (fx, ix), (fy, iy) = np.modf(x % 256), np.modf(np.asarray(y) % 256)
    x0, y0 = ix.astype(np.intp) & 255, iy.astype(np.intp) & 255
    x1, y1 = (x0 + 1) & 255, (y0 + 1) & 255
    fx, fy = fx * fx * (3 - 2 * fx), fy * fy * (3 - 2 * fy)
    near = _NOISE[y0, x0] * (1 - fx) + _NOISE[y0, x1] * fx
    far = _NOISE[y1, x0] * (1 - fx) + _NOISE[y1, x1] * fx
    return np.asarray(near * (1 - fy) + far * fy)


def plain(grid: Grid, color: Picture, t: float) -> Picture:
    return color.reshape(1, 4)


def rainbow(grid: Grid, color: Picture, t: float) -> Picture:
    return hues(grid.across + grid.row / (2 * grid.width) - t / 6 % 1)


def colorloop(grid: Grid, color: Picture, t: float) -> Picture:
    return hues(np.array([t / 15 % 1]))


def breathe(grid: Grid, color: Picture, t: float) -> Picture:
    return _tinted(color, np.array([0.58 + 0.42 * np.cos(t * np.pi / 2)]))


def chase(grid: Grid, color: Picture, t: float) -> Picture:
    """A theatre marquee, with soft edges so that it glides when slow."""
    distance = np.abs((grid.column - t * 8 % 6 + 3) % 6 - 3)
    return _tinted(color, (1.5 - distance).clip(0, 1))


def comet(grid: Grid, color: Picture, t: float) -> Picture:
    behind = (t / 3 % 1 - grid.across) % 1
    tail = (1 - behind * 3).clip(0) ** 1.5
    return _tinted(color, tail * (behind * grid.width).clip(0, 1))


def scanner(grid: Grid, color: Picture, t: float) -> Picture:
    centre = 0.5 - 0.5 * np.cos(t * np.pi / 1.5)
    reach = max(0.12, 1.5 / grid.width)
    return _tinted(color, (1 - np.abs(grid.across - centre) / reach).clip(0))


def wipe(grid: Grid, color: Picture, t: float) -> Picture:
    emptying, edge = divmod(t / 2 % 2, 1)
    passed = (edge * grid.width - grid.column).clip(0, 1)
    return _tinted(color, 1 - passed if emptying else passed)


def twinkle(grid: Grid, color: Picture, t: float) -> Picture:
    seed = _NOISE.ravel()[grid.index & 0xFFFF].astype(np.float64)
    turn, age = np.divmod(t * (0.3 + 0.4 * seed) + 97 * seed, 1)
    sparkles = _NOISE.ravel()[(grid.index * 31 + turn.astype(np.intp) * 7919) & 0xFFFF] < 0.35
    return _tinted(color, 0.1 + 0.9 * sparkles * np.sin(age * np.pi) ** 2)


def fire(grid: Grid, color: Picture, t: float) -> Picture:
    """Flames rise up a matrix, and glow along a strip."""
    rising = grid.row / 4 + t * 3 % 256
    heat = 0.65 * _noise(grid.column / 5, rising) + 0.35 * _noise(grid.column / 2, rising * 2)
    if grid.height > 1:
        heat = heat * 1.2 - 0.9 * (1 - grid.row / (grid.height - 1)) + 0.2
    return np.asarray(_FLAME[(heat.clip(0, 1) * 255).astype(np.intp)])


def plasma(grid: Grid, color: Picture, t: float) -> Picture:
    x, y = grid.column / 9, grid.row / 9
    a, b, c = (t * pace % (2 * np.pi) for pace in (0.9, 0.7, 0.4))
    waves = np.sin(x + a) + np.sin(y * 1.3 - b) + np.sin(np.hypot(x - 2, y - 1) * 0.7 + c)
    return hues(waves / 5 + t / 30 % 1)


def candle(grid: Grid, color: Picture, t: float) -> Picture:
    place = grid.column / 12 + grid.row * 7
    return _tinted(color, 0.5 + 0.35 * _noise(place, t * 2) + 0.15 * _noise(place + 99, t * 11))


EFFECTS: dict[EffectName, Callable[[Grid, Picture, float], Picture]] = {
    "off": plain,
    "rainbow": rainbow,
    "colorloop": colorloop,
    "breathe": breathe,
    "chase": chase,
    "comet": comet,
    "scanner": scanner,
    "wipe": wipe,
    "twinkle": twinkle,
    "fire": fire,
    "plasma": plasma,
    "candle": candle,
}
