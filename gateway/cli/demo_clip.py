"""Draws the demo's clip: the product's name, in a rainbow, passing over the sign."""

import colorsys
from pathlib import Path

import numpy as np

from gateway.protocols.fseq import Writer

_NAME = """\
.....#............#............#......
..................#............#......
###..#.#...#..##..#..###..##..###..##.
#..#.#..#.#..#..#.#.#..#....#..#..#..#
#..#.#...#...####.#.#..#..###..#..####
###..#..#.#..#....#..###.#..#..#..#...
#....#.#...#..###.#....#..###..##..###
#....................##...............
"""
_STEP_MS = 25
_FRAMES_PER_COLUMN = 4


def write_marquee(path: Path, width: int) -> None:
    """For a matrix that is eight rows high. The last frame leads back to the first."""
    letters = np.array([[cell == "#" for cell in row] for row in _NAME.split()])
    banner = np.pad(letters, ((0, 0), (width, 0)))
    columns = banner.shape[1]
    hues = np.array([colorsys.hsv_to_rgb(x / letters.shape[1], 1, 255) for x in range(columns)])
    picture = banner[:, :, None] * hues
    with path.open("wb") as file:
        writer = Writer(file, len(banner) * width * 3, _STEP_MS, columns * _FRAMES_PER_COLUMN)
        for column in range(columns):
            here, next_one = (np.roll(picture, -column - n, axis=1)[:, :width] for n in (0, 1))
            for share in np.arange(_FRAMES_PER_COLUMN) / _FRAMES_PER_COLUMN:
                writer.write((here + (next_one - here) * share).astype(np.uint8).tobytes())
        writer.finish()
