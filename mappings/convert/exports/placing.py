"""Fits a fixture, which is straight and flat, to the points of its pixels."""

from typing import NamedTuple

import numpy as np

from mappings.plan.locations import Points

_RIGHT, _AWAY, _UP = np.eye(3)
_NO_LENGTH = 1e-9


class Pose(NamedTuple):
    """Where a fixture stands, and how it is turned. Lengths are in metres."""

    axes: Points
    """Its own X, Y and Z in the room. Columns count along X, rows along Y, and it shines to -Z."""
    middle: Points
    pitch: tuple[float, float] | None
    """From column to column, and from row to row. None for a single pixel."""
    error: float
    """How far the worst pixel is from its own point."""


def pose_of(pixels: Points, width: int) -> Pose:
    """The best fit, by least squares. A strip faces the audience, or else the floor."""
    shown = np.flatnonzero(~np.isnan(pixels[:, 0]))
    points, cells = pixels[shown], np.stack(np.divmod(shown, width)[::-1], axis=1)
    usual = cells.mean(axis=0)
    steps = np.linalg.lstsq(cells - usual, points - points.mean(axis=0), rcond=None)[0]
    last = np.array([width, len(pixels) // width]) - 1
    middle = points.mean(axis=0) + (last / 2 - usual) @ steps

    across, down = steps
    x = _first_direction(across, np.cross(down, _AWAY), np.cross(down, _UP), _RIGHT)
    z = _first_direction(np.cross(x, down), *(each - x * (x @ each) for each in (_AWAY, _UP)))
    axes = np.stack([x, np.cross(z, x), z])
    along_x, along_y = (round(float(each), 6) for each in (across @ x, down @ axes[1]))
    fitted = middle + ((cells - last / 2) * (along_x, along_y)) @ axes[:2]
    pitch = (along_x or along_y, along_y or along_x) if along_x or along_y else None
    return Pose(axes, middle, pitch, float(np.linalg.norm(fitted - points, axis=1).max()))


def _first_direction(*vectors: Points) -> Points:
    vector = next(each for each in vectors if np.linalg.norm(each) > _NO_LENGTH)
    return np.asarray(vector / np.linalg.norm(vector))
