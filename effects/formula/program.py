"""A graph as flat lists of NumPy calls: some for each grid, and the rest for each frame."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from effects.formula.graph import Graph, Node, Varies
from effects.formula.operations import OPERATIONS, Kind
from effects.grid import Field, Grid
from effects.inputs import Inputs

_GRID = 0
"""The register that holds the grid, while steps run."""


class _Step(NamedTuple):
    run: Callable[..., Any]
    sources: tuple[int, ...]
    target: int


class Program:
    """Works out some nodes of a graph.

    The results all have a number for each pixel or, if none needs that, for each segment.
    """

    def __init__(self, graph: Graph, results: Sequence[Node]) -> None:
        self._registers: list[Any] = [None]
        self._places: dict[object, int] = {}
        self._look_names: list[tuple[str, int]] = []
        self._grid_steps: list[_Step] = []
        self._frame_steps: list[_Step] = []
        self._by_grid: WeakKeyDictionary[Grid, list[Any]] = WeakKeyDictionary()
        self.is_by_pixel = any(each.varies & Varies.BY_PIXEL for each in results)
        for node in _needed(graph, results):
            self._add(node)
        self._results = [self._source(each, self.is_by_pixel, False) for each in results]
        self._kept = {s for step in self._frame_steps for s in step.sources} | {*self._results}
        self._reuse_registers()

    def run(self, grid: Grid, look: Inputs) -> list[Field]:
        """The results, which must not be written to. The caller silences NumPy's warnings."""
        registers = (self._by_grid.get(grid) or self._prepare(grid)).copy()
        registers[_GRID] = grid
        segments = len(look.t)
        for name, place in self._look_names:
            values = getattr(look, name)
            # Arithmetic on a scalar takes a tenth of the time of that on an array of one.
            registers[place] = values[0] if segments == 1 else values
        _run(self._frame_steps, registers)
        shape = (len(grid.index) if self.is_by_pixel else segments,)
        results = [registers[place] for place in self._results]
        return [each if each.shape == shape else np.full(shape, each) for each in results]

    def _prepare(self, grid: Grid) -> list[Any]:
        registers = [grid, *self._registers[1:]]
        _run(self._grid_steps, registers)
        kept = [each if n in self._kept - {_GRID} else None for n, each in enumerate(registers)]
        self._by_grid[grid] = kept
        return kept

    def _add(self, node: Node) -> None:
        if node.varies is Varies.NEVER:
            return
        steps = self._frame_steps if node.varies & Varies.BY_LOOK else self._grid_steps
        place = self._places[node] = self._register()
        if node.arguments:
            is_by_pixel = bool(node.varies & Varies.BY_PIXEL)
            is_wide = any(each.kind is Kind.WIDE for each in node.arguments)
            sources = tuple(self._source(each, is_by_pixel, is_wide) for each in node.arguments)
            steps.append(_Step(OPERATIONS[node.name].run, sources, place))
        elif node.varies is Varies.BY_PIXEL:
            steps.append(_Step(lambda grid: _of_pixels(grid, node.name), (_GRID,), place))
        else:
            self._look_names.append((node.name, place))

    def _source(self, node: Node, is_by_pixel: bool, is_wide: bool) -> int:
        """The register in which a step finds this argument, in the form that it needs."""
        if node.varies is Varies.NEVER:
            if not is_by_pixel or node.kind is Kind.EXACT:
                return self._register(node.constant)
            with np.errstate(over="ignore"):
                return self._register(np.array(node.constant, float if is_wide else np.float32))
        if node.varies is not Varies.BY_LOOK or not is_by_pixel:
            return self._places[node]
        if (node, "spread") not in self._places:
            place = self._places[node, "spread"] = self._register()
            spread = _spread if node.kind in (Kind.WIDE, Kind.EXACT) else _spread_narrow
            self._frame_steps.append(_Step(spread, (_GRID, self._places[node]), place))
        return self._places[node, "spread"]

    def _register(self, value: Any = None) -> int:
        self._registers.append(value)
        return len(self._registers) - 1

    def _reuse_registers(self) -> None:
        """Lets results replace those that are finished with, so that few arrays live at once."""
        last_use = {s: n for n, step in enumerate(self._frame_steps) for s in step.sources}
        moved: dict[int, int] = {}
        free: list[int] = []
        for n, (run, sources, target) in enumerate(self._frame_steps):
            finished = {s for s in sources if last_use[s] == n and s not in self._results}
            free += [moved[s] for s in finished if s in moved]
            moved[target] = free.pop() if free else target
            self._frame_steps[n] = _Step(
                run, tuple(moved.get(s, s) for s in sources), moved[target]
            )
        self._results = [moved.get(each, each) for each in self._results]


def _needed(graph: Graph, results: Sequence[Node]) -> list[Node]:
    needed = set(results)
    for node in reversed(graph.nodes.values()):
        if node in needed:
            needed.update(node.arguments)
    return [each for each in graph.nodes.values() if each in needed]


def _run(steps: list[_Step], registers: list[Any]) -> None:
    for run, sources, target in steps:
        if len(sources) == 2:
            registers[target] = run(registers[sources[0]], registers[sources[1]])
        elif len(sources) == 1:
            registers[target] = run(registers[sources[0]])
        else:
            registers[target] = run(*[registers[each] for each in sources])


def _of_pixels(grid: Grid, name: str) -> Field:
    if name == "n":
        values = grid.width * grid.height
    else:
        values = getattr(grid, "index" if name == "i" else name)
    return np.ascontiguousarray(np.broadcast_to(values, grid.index.shape), np.float32)


def _spread(grid: Grid, values: Field) -> Field:
    return grid.spread(values) if values.ndim else values


def _spread_narrow(grid: Grid, values: Field) -> Field:
    return grid.each(values) if values.ndim else np.array(values, np.float32)
