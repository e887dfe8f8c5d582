"""Render groups: strips that are painted together, since they share a frame rate and curves."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gateway.render.canvas import Canvas, FixtureCanvas, Flags, LookCanvas
from gateway.render.effect_mix import EffectCanvas, EffectMix
from gateway.render.layers import PlacedSegment
from gateway.render.light import Curve
from gateway.render.strip import StripRenderer
from gateway.show.desk import Desk
from gateway.show.looks.console_modes import Slots
from gateway.show.looks.effect_fixtures import EffectFixtures, effect_patches
from gateway.show.owner import Owner
from hardware.strip import Strip
from mappings.plan import Index, Segment


@dataclass(frozen=True)
class RenderSettings:
    """What a group's strips have in common."""

    interval_s: float
    look_curve: Curve
    live_curve: Curve


Member = tuple[Strip, Sequence[PlacedSegment]]


class RenderGroup:
    """Some strips' renderers, and the canvases that they share.

    `adopt`, `read_fixtures`, `paint_effects` and `tick` return the renderers that have a new frame
    to render.
    """

    def __init__(
        self,
        settings: RenderSettings,
        members: Sequence[Member],
        desk: Desk,
        levels: Slots,
        effect_fixtures: EffectFixtures,
    ) -> None:
        self.settings = settings
        self.ticked_at = -math.inf
        self._mastered_at = math.inf
        """When every strip was last brought up to the master's level."""
        self._invalid: set[StripRenderer] = set()
        """To be rendered at the next tick, as for a crossfade or a test pattern."""
        self._desk = desk
        self._levels = levels
        pixels: dict[Segment, list[Index]] = {}
        for _, segments in members:
            for segment, placement in segments:
                pixels.setdefault(segment, []).append(placement.pixels)
        self._looks = LookCanvas({**pixels}, desk.animations, settings.look_curve)
        self._fixtures = FixtureCanvas(
            {s: each for s, each in pixels.items() if any(p.mode == "fixture" for p in s.patches)},
            desk.fixtures,
            settings.live_curve,
        )
        self.has_fixtures = bool(self._fixtures.numbers)
        canvases, curves = (self._looks, self._fixtures), (settings.look_curve, settings.live_curve)
        renderers = [StripRenderer(*member, curves, canvases, levels) for member in members]
        self._canvases: list[Canvas] = [each for each in canvases if each.numbers]
        self._effects: EffectCanvas | None = None
        if played := {s: each for s, each in pixels.items() if effect_patches(s)}:
            self._effects = EffectCanvas(played, effect_fixtures, settings.live_curve)
            self._canvases.append(self._effects)
            for renderer in renderers:
                renderer.effects = EffectMix(renderer.segments, self._effects)
        self.has_effects = bool(played)
        self._set_renderers(renderers)

    def narrowed(self, renderers: list[StripRenderer]) -> "RenderGroup":
        """A copy with only some of the renderers, for a reload that changes the others."""
        successor = copy.copy(self)
        successor._invalid = set()
        successor._set_renderers(renderers)
        return successor

    def adopt(self, owners: dict[str, Owner], now: float) -> set[StripRenderer]:
        self._mastered_at = min(self._mastered_at, now)  # the first adoption renders them all
        removed = self._looks.numbers.keys() - self.segments.keys()
        for name in removed:
            self._looks.show(name, False)
            self._fixtures.show(name, False)
        for name, owner in owners.items():
            self._looks.show(name, owner.kind == "look")
            if self.has_fixtures:
                self._fixtures.follow(name, self._fixture_slots(name, owner))
        if self._effects:
            for name in (*removed, *owners):
                self._effects.follow(name, owners[name].mix if name in owners else ())
        adopting = set()
        for renderer in self.renderers:
            own = {name: owners[name] for name in owners.keys() & renderer.placements.keys()}
            if own or not renderer.placements:
                renderer.adopt(own, now)
                renderer.capture()
                adopting.add(renderer)
        self._invalid |= {
            renderer for renderer in adopting if renderer.is_moving(self._desk.patterns, now)
        }
        self._fixtures.read(self._levels, now)
        return self._paint(*self._canvases, now=now, also=adopting)

    def read_fixtures(self, now: float) -> set[StripRenderer]:
        self._fixtures.read(self._levels, now)
        return self._paint(self._fixtures, now=now)

    def paint_effects(self, now: float) -> set[StripRenderer]:
        """Follows a change of the fixtures in the `effect` mode."""
        return self._paint(self._effects, now=now) if self._effects else set()

    def invalidate(self) -> None:
        """Makes the next tick render every strip."""
        self._invalid.update(self.renderers)

    def tick(self, now: float) -> set[StripRenderer]:
        renderers = self._paint(*self._canvases, now=now) | self._invalid
        if self._is_behind_master:
            renderers.update(self.renderers)
        self._invalid = {each for each in self._invalid if each.is_moving(self._desk.patterns, now)}
        self.ticked_at = self._mastered_at = now
        return renderers

    @property
    def is_moving(self) -> bool:
        """Whether it needs another tick.

        That follows from what was last rendered, and not from the time: a fade that has ended
        since then still has its last step to show.
        """
        if self._invalid or self._is_behind_master:
            return True
        return any(canvas.is_moving for canvas in self._canvases)

    @property
    def _is_behind_master(self) -> bool:
        return self._mastered_at < self._desk.grand_master.settles_at

    def _set_renderers(self, renderers: list[StripRenderer]) -> None:
        self.renderers = renderers
        self.segments = {
            segment.name: segment for renderer in renderers for segment, _ in renderer.segments
        }
        self._pairs = {each: self._pairs_on(each) for each in self._canvases}
        self._last_painted: dict[Canvas, tuple[Flags, list[StripRenderer]]] = {}

    def _paint(
        self, *canvases: Canvas, now: float, also: set[StripRenderer] | None = None
    ) -> set[StripRenderer]:
        renderers = also or set()
        for canvas in canvases:
            if (painted := canvas.paint(now, self.settings.interval_s)) is not None:
                renderers.update(self._renderers_with(canvas, painted))
        for renderer in renderers:
            renderer.take_paint()
        return renderers

    def _pairs_on(self, canvas: Canvas) -> tuple[Index, Index]:
        """Every pair of a renderer and a segment of this canvas that is on it, by their numbers."""
        names_of = canvas.names_of if isinstance(canvas, EffectCanvas) else {}
        pairs = [
            (at, canvas.numbers[name])
            for at, renderer in enumerate(self.renderers)
            for segment in renderer.placements
            for name in names_of.get(segment, (segment,))
            if name in canvas.numbers
        ]
        renderers, segments = np.array(pairs, np.intp).reshape(-1, 2).T
        return renderers, segments

    def _renderers_with(self, canvas: Canvas, painted: Flags) -> list[StripRenderer]:
        known = self._last_painted.get(canvas)
        if not known or known[0] is not painted:
            renderers, segments = self._pairs[canvas]
            numbers = np.flatnonzero(np.bincount(renderers[painted[segments]])).tolist()
            known = self._last_painted[canvas] = painted, [self.renderers[n] for n in numbers]
        return known[1]

    def _fixture_slots(self, segment: str, owner: Owner) -> Index | None:
        patches = self.segments[segment].patches
        live = (each for each in patches if (each.protocol, each.mode) == (owner.kind, "fixture"))
        return next((patch.header for patch in live), None)
