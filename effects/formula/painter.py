"""Turns a formula's levels and places into colours."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from effects.formula.graph import Graph, Node
from effects.formula.operations import Kind
from effects.formula.program import Program
from effects.functions import hues
from effects.grid import Field, Grid, Picture
from effects.inputs import Inputs
from effects.palette import AUTO, COLORS, Palette


class Painter:
    """Paints a compiled definition.

    While the look's palette is `auto` it shows `palette`, or the spectrum if that is None.
    """

    def __init__(
        self, graph: Graph, level: Node | None, place: Node | None, palette: Palette | None
    ) -> None:
        results = [_clamped(graph, level)] if level else []
        if place:
            results.append(_wrapped(graph, place))
        self._program = Program(graph, results)
        self._has_level, self._has_place = bool(level), bool(place)
        self._blends_look = palette is COLORS
        self._own: Callable[[Field], Picture] | None = None
        if palette is None or palette.stops:
            self._own = palette.at if palette else hues

    @np.errstate(all="ignore")
    def paint(self, grid: Grid, look: Inputs) -> Picture:
        results = self._program.run(grid, look)
        if math.isfinite(results[0].dot(results[-1])):
            return self._picture(grid, look, results)
        picture = self._picture(grid, look, [np.nan_to_num(each).clip(0, 1) for each in results])
        is_black = np.isnan(results[0]) | np.isnan(results[-1])
        return np.where(is_black[:, None], np.float32(0), picture)

    def _picture(self, grid: Grid, look: Inputs, results: list[Field]) -> Picture:
        if self._has_place:
            if self._blends_look and look.palette is AUTO:
                look = replace(look, palette=COLORS)
            colours = look.colours(grid, results[-1], self._own)
        else:
            colours = grid.spread(look.color) if self._program.is_by_pixel else look.color
        return look.over_background(grid, colours, results[0]) if self._has_level else colours


def _clamped(graph: Graph, level: Node) -> Node:
    if level.kind is Kind.UNIT:
        return level
    level = graph.apply("narrow", level)
    return graph.apply("min", graph.apply("max", level, graph.number(0)), graph.number(1))


def _wrapped(graph: Graph, place: Node) -> Node:
    return place if place.kind is Kind.UNIT else graph.apply("place", place)
