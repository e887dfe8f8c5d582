"""Array functions that effects share."""

from functools import cache

import numpy as np

from effects.grid import Field, Picture


def hues(turns: Field) -> Picture:
    """Saturated colours around the wheel, with red at every whole turn."""
    picture = np.zeros((len(turns), 4), np.float32)
    sector = fraction(turns) * 6
    picture[:, 0] = np.abs(sector - 3) - 1
    picture[:, 1] = 2 - np.abs(sector - 2)
    picture[:, 2] = 2 - np.abs(sector - 4)
    return picture.clip(0, 1, out=picture)


def fraction(values: Field) -> Field:
    """The same as `% 1`, in a tenth of the time."""
    return np.asarray(values - np.floor(values))


def tinted(color: Picture, level: Field) -> Picture:
    """The colour at each level."""
    return level.astype(np.float32, copy=False)[:, None] * color


@cache
def random_table() -> Field:
    """256 by 256 numbers from 0 to 1, the same on every gateway."""
    return np.random.default_rng(0).random((256, 256), np.float32)


def noise(x: Field, y: Field) -> Field:
    """Smooth noise from 0 to 1, with features about one unit across. It repeats after 256."""
    table, fx, fy = random_table(), fraction(x), fraction(y)
    x0, y0 = x.astype(np.intp) & 255, y.astype(np.intp) & 255
    x1, y1 = (x0 + 1) & 255, (y0 + 1) & 255
    fx, fy = fx * fx * (3 - 2 * fx), fy * fy * (3 - 2 * fy)
    near = table[y0, x0] * (1 - fx) + table[y0, x1] * fx
    far = table[y1, x0] * (1 - fx) + table[y1, x1] * fx
    return np.asarray(near * (1 - fy) + far * fy)
