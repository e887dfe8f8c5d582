"""The effects. Each is a pure function of a grid, and of each segment's colour and time.

One that gives all of a segment's pixels the same colour returns a row for each segment.
"""

from collections.abc import Callable

import numpy as np

from effects.grid import Field, Grid, Picture
from mappings.model.looks import EffectName

_NOISE = np.random.default_rng(0).random((256, 256), np.float32)
_EMBERS = np.array(
    [[0, 0, 0, 0], [0.6, 0.04, 0, 0], [1, 0.4, 0, 0], [1, 0.72, 0.12, 0], [1, 0.92, 0.6, 0]]
)
_FLAME = np.stack(
    [np.interp(np.linspace(0, 4, 256), range(5), channel) for channel in _EMBERS.T], axis=1
).astype(np.float32)


def hues(turns: Field) -> Picture:
    """Saturated colours around the wheel, with red at every whole turn."""
    picture = np.zeros((len(turns), 4), np.float32)
    sector = _fraction(turns) * 6
    picture[:, 0] = np.abs(sector - 3) - 1
    picture[:, 1] = 2 - np.abs(sector - 2)
    picture[:, 2] = 2 - np.abs(sector - 4)
    return picture.clip(0, 1, out=picture)


def _fraction(values: Field) -> Field:
    """The same as `% 1`, in a tenth of the time."""
    return np.asarray(values - np.floor(values))


def _tinted(color: Picture, level: Field) -> Picture:
    return level.astype(np.float32, copy=False)[:, None] * color


def _noise(x: Field, y: Field) -> Field:
    """Smooth noise from 0 to 1, with features about one unit across. It repeats after 256."""
    fx, fy = _fraction(x), _fraction(y)
    x0, y0 = x.astype(np.intp) & 255, y.astype(np.intp) & 255
    x1, y1 = (x0 + 1) & 255, (y0 + 1) & 255
    fx, fy = fx * fx * (3 - 2 * fx), fy * fy * (3 - 2 * fy)
    near = _NOISE[y0, x0] * (1 - fx) + _NOISE[y0, x1] * fx
    far = _NOISE[y1, x0] * (1 - fx) + _NOISE[y1, x1] * fx
    return np.asarray(near * (1 - fy) + far * fy)


def plain(grid: Grid, color: Picture, t: Field) -> Picture:
    return color


def rainbow(grid: Grid, color: Picture, t: Field) -> Picture:
    return hues(grid.across + grid.row / (2 * grid.width) - grid.each(t / 6 % 1))


def colorloop(grid: Grid, color: Picture, t: Field) -> Picture:
    return hues(t / 15)


def breathe(grid: Grid, color: Picture, t: Field) -> Picture:
    return _tinted(color, 0.58 + 0.42 * np.cos(t * np.pi / 2))


def chase(grid: Grid, color: Picture, t: Field) -> Picture:
    """A theatre marquee, with soft edges so that it glides when slow."""
    distance = np.abs((grid.column - grid.each(t * 8 % 6) + 3) % 6 - 3)
    return _tinted(grid.spread(color), (1.5 - distance).clip(0, 1))


def comet(grid: Grid, color: Picture, t: Field) -> Picture:
    behind = _fraction(grid.each(t / 3 % 1) - grid.across)
    tail = (1 - behind * 3).clip(0) ** 1.5
    return _tinted(grid.spread(color), tail * (behind * grid.width).clip(0, 1))


def scanner(grid: Grid, color: Picture, t: Field) -> Picture:
    centre = grid.each(0.5 - 0.5 * np.cos(t * np.pi / 1.5))
    reach = np.maximum(0.12, 1.5 / grid.width)
    return _tinted(grid.spread(color), (1 - np.abs(grid.across - centre) / reach).clip(0))


def wipe(grid: Grid, color: Picture, t: Field) -> Picture:
    emptying, edge = map(grid.each, np.divmod(t / 2 % 2, 1))
    passed = (edge * grid.width - grid.column).clip(0, 1)
    return _tinted(grid.spread(color), np.abs(emptying - passed))


def twinkle(grid: Grid, color: Picture, t: Field) -> Picture:
    seed = _NOISE.ravel()[grid.index & 0xFFFF].astype(np.float64)
    turns = grid.spread(t) * (0.3 + 0.4 * seed) + 97 * seed
    sparkles = _NOISE.ravel()[(grid.index * 31 + turns.astype(np.intp) * 7919) & 0xFFFF] < 0.35
    glow = np.sin(_fraction(turns).astype(np.float32) * np.pi) ** 2
    return _tinted(grid.spread(color), 0.1 + 0.9 * (sparkles * glow))


def fire(grid: Grid, color: Picture, t: Field) -> Picture:
    """Flames rise up a matrix, and glow along a strip."""
    rising = grid.row / 4 + grid.each(t * 3 % 256)
    heat = 0.65 * _noise(grid.column / 5, rising) + 0.35 * _noise(grid.column / 2, rising * 2)
    if grid.heights.max() > 1:
        above = 1 - grid.row / np.maximum(grid.height - 1, 1)
        heat = np.where(grid.height > 1, heat * 1.2 - 0.9 * above + 0.2, heat)
    return np.asarray(_FLAME.take((heat.clip(0, 1) * 255).astype(np.intp), axis=0))


def plasma(grid: Grid, color: Picture, t: Field) -> Picture:
    x, y = grid.column / 9, grid.row / 9
    a, b, c = (grid.each(t * pace % (2 * np.pi)) for pace in (0.9, 0.7, 0.4))
    waves = np.sin(x + a) + np.sin(y * 1.3 - b) + np.sin(np.hypot(x - 2, y - 1) * 0.7 + c)
    return hues(waves / 5 + grid.each(t / 30 % 1))


def candle(grid: Grid, color: Picture, t: Field) -> Picture:
    place = grid.column / 12 + grid.row * 7
    slow, quick = _noise(place, grid.each(t * 2 % 256)), _noise(place + 99, grid.each(t * 11 % 256))
    return _tinted(grid.spread(color), 0.5 + 0.35 * slow + 0.15 * quick)


EFFECTS: dict[EffectName, Callable[[Grid, Picture, Field], Picture]] = {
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
