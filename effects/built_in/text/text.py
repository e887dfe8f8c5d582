"""The effect `text`."""

import math

import numpy as np

from effects.effect import effect
from effects.grid import Direction, Grid, Index, Picture
from effects.inputs import Inputs
from effects.lettering import LEAST_HEIGHT, Ink, centred, column_of, line_of

_LETTER_HEIGHTS_PER_S = 1.6
_MOST_ROWS = 256
"""A taller picture, such as a hall's, is lettered in coarser cells, to bound the memory."""


@effect(
    70,
    "A message that scrolls. On a strip, each letter is a block of light.",
    has_beginning=True,
    text="The message. Without one, only the background shows.",
    palette="The colours, from left to right.",
    color2="The background.",
    size="Below a half, the letters are smaller than the matrix allows.",
    direction="`forward` scrolls left, `up` and `down` line by line, and `still` centres it.",
)
def text(grid: Grid, look: Inputs) -> Picture:
    messages = look.texts or [""] * len(look.t)
    columns = (grid.widths, grid.heights, look.size, look.t)
    cells = grid.split(grid.cell)
    segments = zip(cells, messages, *(each.tolist() for each in columns), strict=True)
    level = np.concatenate([_ink_at(grid.direction, *each) for each in segments])
    return look.over_background(grid, look.colours(grid, grid.x), level)


def _ink_at(
    direction: Direction, cells: Index, message: str, width: int, height: int, size: float, t: float
) -> Ink:
    if (step := math.ceil(height / _MOST_ROWS)) > 1:
        row, column = np.divmod(cells, width)
        width, height = math.ceil(width / step), math.ceil(height / step)
        cells = row // step * width + column // step
    return np.asarray(_shown(direction, message, width, height, size, t).take(cells))


def _shown(
    direction: Direction, message: str, width: int, height: int, size: float, t: float
) -> Ink:
    """What one segment shows now. The message begins just outside it."""
    tallest = round(height * min(2 * size, 1))
    if direction == "still":
        return centred(message, width, height, tallest)
    if direction in ("up", "down") and height >= LEAST_HEIGHT:
        (page, letter), axis, pace = column_of(message, width, height, tallest), 0, 0.5
    else:
        (page, letter), axis, pace = line_of(message, width, height, tallest), 1, 1
    moved = int(t * pace * letter * _LETTER_HEIGHTS_PER_S)
    if direction in ("backward", "down"):
        moved = -moved
    window = np.arange((height, width)[axis]) + moved % page.shape[axis]
    return np.asarray(page.take(window, axis, mode="wrap"))
