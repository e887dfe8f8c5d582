"""Paints the fixtures of the `effect` mode, and lays them over their members' live pixels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gateway.render.canvas import Canvas
from gateway.render.layers import PlacedSegment, as_run, joined
from gateway.render.light import Curve, Light
from gateway.show.looks.effect_fixtures import EffectFixtures, effect_patches, row_name
from gateway.show.owner import Owner
from mappings.plan import Index, Segment
from mappings.plan.segments import EffectStream, Stream


class EffectCanvas(Canvas):
    """A canvas that has a segment once for each of its patches in the `effect` mode."""

    def __init__(
        self, pixels: Mapping[Segment, Sequence[Index]], fixtures: EffectFixtures, curve: Curve
    ) -> None:
        self.fixtures = fixtures
        self.names_of = {segment.name: list(effect_patches(segment)) for segment in pixels}
        """The names under which it has each segment."""
        named = {
            replace(segment, name=name): each
            for segment, each in pixels.items()
            for name in self.names_of[segment.name]
        }
        super().__init__(named, fixtures.animations, curve)

    def follow(self, segment: str, mix: Sequence[Stream]) -> None:
        """Paints these of a segment's fixtures, and no others."""
        shown = {row_name(segment, each) for each in mix if isinstance(each, EffectStream)}
        for name in self.names_of.get(segment, ()):
            self.show(name, name in shown)


class _Layer(NamedTuple):
    """The LEDs whose fixtures lie over equally many other streams."""

    leds: Index | slice
    cells: Index
    rows: Index | None
    """For each LED, its row in the animation table. None where nothing lies under them."""


class EffectMix:
    """The `effect` fixtures that show on one strip."""

    def __init__(self, segments: Sequence[PlacedSegment], canvas: EffectCanvas) -> None:
        self._segments, self._canvas = segments, canvas
        self._mixes: dict[str, tuple[Stream, ...]] = {}
        self._layers: list[_Layer] = []

    def __bool__(self) -> bool:
        return bool(self._layers)

    def adopt(self, owners: Mapping[str, Owner]) -> None:
        if all(owner.mix == self._mixes.get(name, ()) for name, owner in owners.items()):
            return
        self._mixes |= {name: owner.mix for name, owner in owners.items()}
        by_depth: dict[int, list[tuple[int, Index]]] = {}
        for number, (segment, placement) in enumerate(self._segments):
            for depth, stream in enumerate(self._mixes.get(segment.name, ())):
                if isinstance(stream, EffectStream):
                    name = row_name(segment.name, stream)
                    cells = self._canvas.cells_of(name, placement.pixels)
                    rows = np.full_like(cells, self._canvas.fixtures.animations.row_of(name))
                    by_depth.setdefault(depth, []).append((number, np.column_stack([cells, rows])))
        self._layers = []
        for depth, parts in sorted(by_depth.items()):
            leds, _, sources = joined(parts, self._segments)
            if len(leds):
                cells, rows = np.ascontiguousarray(sources.T, np.intp)
                self._layers.append(_Layer(as_run(leds), cells, rows if depth else None))

    def cover(self, light: Light) -> None:
        """Lays the fixtures over the strip's other light, each as far as its mix channel says."""
        for leds, cells, rows in self._layers:
            paint = self._canvas.light.take(cells, axis=0)
            if rows is None:
                light[leds] = paint
            else:
                under = light[leds].astype(np.float32)
                shares = self._canvas.fixtures.mixes.take(rows)[:, None]
                light[leds] = under + (paint - under) * shares + np.float32(0.5)
