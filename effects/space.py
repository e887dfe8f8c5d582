"""Pixels that have positions in a room."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[Any]

Coordinates = dict[str, _Array]
"""Values for some of a `Grid`'s properties, by their names, each with one for every pixel."""

_MOST_CELLS = 1 << 22
"""In a space's picture. A vast, sparse rig gets a coarser one."""
_THIN = 0.02
"""A rig has no extent on an axis where it measures under this share of its longest side, and
under half the pixels' spacing."""


class Space:
    """Pixels that have points in a room, seen as one picture with about a cell for each pixel.

    The picture's columns run along x, or else the first axis with an extent. Its rows run down z,
    or else y. If all three have an extent, y is its depth.
    """

    def __init__(self, members: Sequence[_Array], has_matrix: bool = False) -> None:
        """Each member has a row of x, y and z for each of its pixels, with NaN for a hole."""
        self._members, self._has_matrix = members, has_matrix

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The picture's width and height."""
        right, up, _ = self._axes[1]
        return int(right) + 1, int(up) + 1

    @cached_property
    def starts(self) -> list[int]:
        """Where each member's pixels begin in the `coordinates`."""
        return [0, *np.cumsum([len(each) for each in self._members[:-1]], dtype=int).tolist()]

    @cached_property
    def coordinates(self) -> Coordinates:
        axes, steps = self._axes
        shares = self._offsets / np.where(self._extent > 0, self._extent, 1)
        # Rounded, so that evenly spaced pixels are at whole numbers.
        cells = (np.column_stack([shares, np.zeros(len(shares))])[:, axes] * steps).round(3)
        right, up, back = (cells - steps / 2).T
        distance, ahead = np.linalg.norm(cells - steps / 2, axis=1), 2 if steps[2] else 1
        column, row = cells[:, 0], steps[1] - cells[:, 1]
        width, height = self.shape
        # Pixels that stand behind one another get different numbers, so that they twinkle apart.
        number = np.rint(row) * width + np.rint(column) + np.rint(cells[:, 2]) * 7919
        values = dict(zip("xyz", shares.T, strict=True)) | {
            "index": number % (width * height),
            "column": column,
            "row": row,
            "_is_strips": not self._has_matrix,
            "_from_middle": distance - distance.min(),
            "_reach": np.ptp(distance) + 1,
            "_radius": np.hypot(right, back if steps[2] else up),
            "_turn": np.arctan2(right, back if steps[2] else up) / (2 * np.pi) % 1,
            "_rim": np.pi / 2 * (steps[0] + steps[ahead] + 2),
        }
        return {
            name: np.broadcast_to(each, len(cells)).astype(np.float32)
            for name, each in values.items()
        }

    @cached_property
    def _offsets(self) -> _Array:
        """From the bounding box's lowest corner. A hole is given the first pixel's."""
        points = np.concatenate(self._members)
        is_hole = np.isnan(points[:, 0])
        points[is_hole] = points[is_hole.argmin()]
        return np.asarray((points - points.min(axis=0)).round(7))

    @cached_property
    def _extent(self) -> _Array:
        return np.asarray(self._offsets.max(axis=0))

    @cached_property
    def _axes(self) -> tuple[list[int], _Array]:
        """The axes that point right, up and back, or 3 for none, and the pixels' steps on each."""
        extent, spacing = self._extent, self._spacing()
        least = min(_THIN * extent.max(), spacing / 2)
        wide = [axis for axis in range(3) if extent[axis] > least]
        axes = [0, 2, 1] if len(wide) == 3 else [*wide, 3, 3, 3][:3]
        sides = np.append(extent, 0)[axes]
        while np.prod(sides[:2] / spacing + 2) > _MOST_CELLS:
            spacing *= 1.25
        return axes, np.where(sides > 0, np.maximum(np.rint(sides / spacing), 1), 0)

    def _spacing(self) -> float:
        """The usual distance from a pixel to the next or, among single lamps, from lamp to lamp."""
        for runs in self._members, [self._offsets]:
            gaps = np.concatenate([np.linalg.norm(np.diff(run, axis=0), axis=1) for run in runs])
            if len(gaps := gaps[gaps > 1e-6]):
                return float(np.median(gaps))
        return 1


class InSpace(NamedTuple):
    """A segment as one of a space's members."""

    space: Space
    member: int


Place = tuple[int, int] | InSpace
"""Where a segment is among others: in a space, or at a column of a picture of some width."""
