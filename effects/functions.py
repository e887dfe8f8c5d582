"""Array functions that effects share."""

from functools import cache

import numpy as np

from effects.grid import Field, Grid, Picture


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


def blended(grid: Grid, swatches: Picture, steps: Field) -> Picture:
    """Each segment's row of colours, at steps that count them from 0 and may lie between two.

    The steps are given for each pixel or for each segment.
    """
    segments, count, columns = swatches.shape
    whole = np.minimum(np.floor(steps), count - 2)
    index = whole.astype(np.intp)
    if segments > 1:
        firsts = np.arange(segments) * (count - 1)
        index += grid.spread(firsts) if len(steps) > segments else firsts
    starts = swatches[:, :-1]
    picture = (swatches[:, 1:] - starts).reshape(-1, columns).take(index, axis=0, mode="clip")
    picture *= (steps - whole).astype(np.float32, copy=False)[:, None]
    picture += starts.reshape(-1, columns).take(index, axis=0, mode="clip")
    return np.asarray(picture)


def between(grid: Grid, shares: Field, least: float, usual: float, most: float) -> Field | float:
    """What a look's number stands for at each pixel, given what 0, a half and 1 do."""
    share = _alike_or_each(grid, shares) * 2 - 1
    return usual + share * (most - least) / 2 + abs(share) * ((most + least) / 2 - usual)


def scaled(grid: Grid, shares: Field, usual: float, by: float) -> Field | float:
    """As `between`, from `by` times less than usual to `by` times more."""
    factor: Field | float = by ** (_alike_or_each(grid, shares) * 2 - 1)
    return usual * factor


def _alike_or_each(grid: Grid, shares: Field) -> Field | float:
    """One plain number if all segments agree, as they mostly do, since that is much quicker."""
    first: float = (each := shares.tolist())[0]
    return first if each.count(first) == len(each) else grid.each(shares)


@cache
def random_table() -> Field:
    """256 by 256 numbers from 0 to 1, the same on every gateway."""
    return np.random.default_rng(0).random((256, 256), np.float32)


def noise(x: Field, y: Field) -> Field:
    """Smooth noise from 0 to 1, with features about one unit across. It repeats after 256."""
    left, top = np.floor(x), np.floor(y)
    cell = ((top.astype(np.int32) & 255) * 257 + (left.astype(np.int32) & 255)).astype(np.intp)
    a, b, c, d = (corner.take(cell) for corner in _corners())
    fx, fy = x - left, y - top
    fx, fy = fx * fx * (3 - 2 * fx), fy * fy * (3 - 2 * fy)
    near, far = a + (b - a) * fx, c + (d - c) * fx
    return np.asarray(near + (far - near) * fy)


@cache
def _corners() -> tuple[Field, ...]:
    """The random numbers at the four corners of each cell of the noise, in rows of 257."""
    table = np.pad(random_table(), (0, 1), "wrap").ravel()
    return table, table[1:], table[257:], table[258:]
