"""The array operations that formulas are made of. Each takes NumPy's scalars too."""

import operator
from collections.abc import Callable
from enum import Enum, auto
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from effects.functions import random_table
from effects.grid import Field

_LAST_CELL = 2**16 - 1
_STRIDES = (1, 1619, 31337)
"""How far apart neighbours along each axis of the noise are, in the table of random numbers."""
_MULTIPLIERS = tuple(map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)))
_ROUNDER = np.float64(1.5 * 2**36)
"""Adding this rounds to 1/65536, so that processors whose last bits differ hash alike."""


class Kind(Enum):
    """What sort of number a value is, which decides how many bits a pixel needs for it."""

    UNIT = auto()
    """From 0 to 1, or NaN, in 32 bits."""
    NARROW = auto()
    """Any number that does not grow with time, in 32 bits."""
    WIDE = auto()
    """A number that may grow with time, in 64 bits."""
    EXACT = auto()
    """A truth or an index, which is never converted."""


class Operation(NamedTuple):
    """A function of arrays."""

    run: Callable[..., Any]
    kind: Kind | None = None
    """Without one, the result is wide if any argument is."""


def _ease(share: Field) -> Any:
    return share * share * (3 - 2 * share)


def _place(number: Field) -> Any:
    """Wraps a place in a palette, but leaves 1 at the end, and an infinity as it is."""
    whole = np.floor(number)
    is_kept = (number == 1) | np.isinf(number)
    return np.where(is_kept, number, number - whole).astype(np.float32, copy=False)


def _cell(stride: int, whole: Field) -> Any:
    cell = whole.astype(np.int64)
    return cell if stride == 1 else cell * stride


def _hash(multiplier: np.uint64, number: Field) -> Any:
    bits = (number + _ROUNDER).view(np.uint64) * multiplier
    return ((bits ^ (bits >> 29)) * multiplier >> 48).view(np.int64)


def _random(index: Field) -> Any:
    return random_table().take(index & _LAST_CELL)


@cache
def _corners(axes: int) -> Field:
    """The random numbers at each cell's corners: a row for each corner, and a column a cell."""
    corners = random_table().reshape(1, -1)
    for stride in reversed(_STRIDES[:axes]):
        corners = np.concatenate([corners, np.roll(corners, -stride, axis=1)])
    return corners


def _noise(cell: Field, *shares: Field) -> Any:
    corners = _corners(len(shares)).take(cell & _LAST_CELL, axis=1)
    for share in shares:
        half = len(corners) // 2
        near = corners[:half]
        corners = near + (corners[half:] - near) * share
    return corners[0]


COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
OPERATIONS = {
    "+": Operation(operator.add),
    "-": Operation(operator.sub),
    "*": Operation(operator.mul),
    "/": Operation(operator.truediv),
    "**": Operation(operator.pow),
    "negative": Operation(operator.neg),
    "where": Operation(np.where),
    "min": Operation(np.minimum),
    "max": Operation(np.maximum),
    "abs": Operation(abs),
    "atan2": Operation(np.arctan2),
    **{
        name: Operation(getattr(np, name))
        for name in ("floor", "ceil", "sign", "sqrt", "exp", "log", "sin", "cos", "tan")
    },
    **{name: Operation(run, Kind.EXACT) for name, run in COMPARISONS.items()},
    "both": Operation(operator.and_, Kind.EXACT),
    "truth": Operation(np.float32, Kind.UNIT),
    "float32": Operation(np.float32, Kind.NARROW),
    "ease": Operation(_ease, Kind.UNIT),
    "place": Operation(_place, Kind.NARROW),
    "sum": Operation(operator.add, Kind.EXACT),
    **{f"cell{n}": Operation(partial(_cell, s), Kind.EXACT) for n, s in enumerate(_STRIDES)},
    **{f"hash{n}": Operation(partial(_hash, m), Kind.EXACT) for n, m in enumerate(_MULTIPLIERS)},
    "noise": Operation(_noise, Kind.UNIT),
    "random": Operation(_random, Kind.UNIT),
}
