"""Formulas as a graph of operations, in which constants are folded and nothing stands twice."""

import math
from dataclasses import dataclass
from enum import IntFlag
from typing import Any

import numpy as np

from effects.formula.operations import OPERATIONS, Kind
from effects.formula.vocabulary import CONSTANTS, LOOK_NAMES

_LARGEST_NARROW_BOUND = 4096
"""Up to here, 32 bits tell apart times that differ by a millisecond."""
_UNIT_NAMES = frozenset({"p", "x", "y", "z", "size", "intensity", "value"})


class Varies(IntFlag):
    """What a value depends on, which decides how often it is worked out."""

    NEVER = 0
    BY_PIXEL = 1
    BY_LOOK = 2
    BY_BOTH = 3


@dataclass(eq=False)
class Node:
    """An operation on other nodes, or else a name or a constant."""

    name: str
    arguments: tuple["Node", ...]
    varies: Varies
    kind: Kind
    constant: Any = None


class Graph:
    """Makes nodes. Each comes after its arguments in `nodes`."""

    def __init__(self) -> None:
        self.nodes: dict[object, Node] = {}

    def number(self, value: float) -> Node:
        return self._constant(np.float64(value), Kind.UNIT if 0 <= value <= 1 else Kind.NARROW)

    def name(self, name: str) -> Node:
        if name in CONSTANTS:
            return self.number(CONSTANTS[name])
        kind = Kind.WIDE if name == "t" else Kind.UNIT if name in _UNIT_NAMES else Kind.NARROW
        varies = Varies.BY_LOOK if name in LOOK_NAMES else Varies.BY_PIXEL
        return self.nodes.setdefault(name, Node(name, (), varies, kind))

    def apply(self, name: str, *arguments: Node) -> Node:
        """The result of one of the `OPERATIONS`, or of one that is rewritten into them."""
        match name, arguments:
            case "//", (a, b):
                return self.apply("floor", self.apply("/", a, b))
            case "%", (a, b):  # NumPy's own takes ten times as long.
                rest = self.apply("-", a, self.apply("*", self.apply("//", a, b), b))
                return self.apply("narrow", rest, b)
            case "**", (a, b) if b.constant in (2, 3, 4):
                return self.apply("*", a, self.apply("**", a, self.number(b.constant - 1)))
            case "**" | "*" | "/", (a, b) if b.constant == 1:
                return a
            case "where", (Node(name="truth", arguments=(condition,)), a, b):
                return self._operation(name, (condition, a, b))
            case "unit", (a,):  # The caller vouches for the range.
                a.kind = Kind.UNIT
                return a
            case "narrow", (a, *bounds):
                is_small = all(map(_is_small, bounds))
                return self.apply("float32", a) if a.kind is Kind.WIDE and is_small else a
            case "turn", (a,):
                return self._wrapped(a, 1)
            case "angle", (a,):
                return self._wrapped(a, math.tau)
        return self._operation(name, arguments)

    def _wrapped(self, node: Node, period: float) -> Node:
        """The argument of a periodic function, made small enough for 32 bits."""
        if node.kind is not Kind.WIDE:
            return node
        return self.apply("%", node, self.number(period))

    def _operation(self, name: str, arguments: tuple[Node, ...]) -> Node:
        operation, kinds = OPERATIONS[name], {each.kind for each in arguments}
        kind = operation.kind or (Kind.WIDE if Kind.WIDE in kinds else Kind.NARROW)
        if name in ("*", "min", "max", "sqrt", "where") and kinds <= {Kind.UNIT, Kind.EXACT}:
            kind = Kind.UNIT
        varies = Varies.NEVER
        for each in arguments:
            varies |= each.varies
        if varies:
            return self.nodes.setdefault((name, arguments), Node(name, arguments, varies, kind))
        with np.errstate(all="ignore"):
            value = operation.run(*(each.constant for each in arguments))
        return self._constant(value, kind) if kind is Kind.EXACT else self.number(float(value))

    def _constant(self, value: Any, kind: Kind) -> Node:
        node = Node("constant", (), Varies.NEVER, kind, value)
        return self.nodes.setdefault((kind, repr(value)), node)


def _is_small(bound: Node) -> bool:
    return bound.kind is not Kind.WIDE and abs(bound.constant or 0) <= _LARGEST_NARROW_BOUND
