"""Paints the overlays, and lays them over the strips' frames.

Only a strip that shows an overlay has any of this.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from effects.grid import Picture
from gateway.render.blends import blended
from gateway.render.canvas import Canvas, LookCanvas
from gateway.render.group import RenderGroup
from gateway.render.layers import as_run, joined
from gateway.render.light import Curve, Light
from gateway.render.strip import StripRenderer
from gateway.show.overlays import OverlayLayer, Overlays
from gateway.show.ownership import Ownership
from hardware.colour.emitters import Emitters
from hardware.colour.steps import Steps
from mappings.model.looks import Blend
from mappings.plan import Index, Segment

_FULL = 65_535
_MASK_CURVE = Curve(1, Emitters("RGB"))


class _Canvases:
    """One layer's pictures and masks, for those segments of a group that show an overlay."""

    def __init__(self, layer: OverlayLayer, group: RenderGroup, names: set[str]) -> None:
        pixels: dict[Segment, list[Index]] = defaultdict(list)
        for renderer in group.renderers:
            for segment, placement in renderer.segments:
                if segment.name in names:
                    pixels[segment].append(placement.pixels)
        self.names = names
        curve = group.settings.look_curve
        self.pictures = LookCanvas({**pixels}, layer.pictures.animations, curve)
        self.masks = Canvas({**pixels}, layer.masks.animations, _MASK_CURVE)
        self._painted_at = -math.inf
        self.masked_at = -math.inf
        """When a mask last changed."""

    def invalidate(self) -> None:
        self._painted_at = -math.inf
        for name in self.names:
            self.pictures.show(name, True)
            self.masks.show(name, True)

    def paint(self, now: float) -> None:
        """Once for all of the strips that are rendered together."""
        if now != self._painted_at:
            self._painted_at = now
            self.pictures.paint(now)
            if self.masks.paint(now) is not None:
                self.masked_at = now


@dataclass
class _Run:
    """The LEDs of one strip that one layer covers in one blend mode."""

    canvases: _Canvases
    blend: Blend
    leds: Index | slice
    cells: Index
    _masked_at: float | None = None
    _opacities: Picture | None = None

    def opacities(self, channels: int) -> Picture | None:
        """One for each colour of each LED, or None if all are 1."""
        if self._masked_at != self.canvases.masked_at:
            self._masked_at = self.canvases.masked_at
            mask = self.canvases.masks.light[self.cells, :1].repeat(channels, axis=1)
            self._opacities = (mask / _FULL).astype(np.float32) if mask.min() < _FULL else None
        return self._opacities


class StripOverlays:
    """The overlays of one strip."""

    def __init__(self, renderer: StripRenderer, runs: list[_Run], moves_until: float) -> None:
        self.moves_until = moves_until
        self._runs = runs
        self._steps, self._has_rgb = Steps(renderer.strip), renderer.strip.emitters.has_rgb

    def cover(self, light: Light, master: float, now: float) -> None:
        """Mixes them into light that the master has dimmed already, and dims them alike."""
        for run in self._runs:
            run.canvases.paint(now)
            pictures = run.canvases.pictures
            own = pictures.light.take(run.cells, axis=0).astype(np.float32)
            if master < 1:
                own *= master
            faint = pictures.faint if run.blend != "multiply" else None
            if faint and (found := faint.among(run.cells, self._steps, master)):
                own[found[0]] = found[1]
            under = light[run.leds].astype(np.float32)
            mix = blended(run.blend, under, own, _FULL * master, self._has_rgb)
            if (opacities := run.opacities(light.shape[1])) is not None:
                mix = under + (mix - under) * opacities
            light[run.leds] = mix + np.float32(0.5)


class OverlayPainter:
    """Gives the renderers their overlays."""

    def __init__(self, overlays: Overlays, ownership: Ownership) -> None:
        self._layers = overlays.layers
        self._ownership = ownership
        self._canvases: WeakKeyDictionary[RenderGroup, dict[OverlayLayer, _Canvases]]
        self._canvases = WeakKeyDictionary()

    def arrange(self, group: RenderGroup) -> None:
        """Takes up a change of a group's overlays or owners. It shows at the group's next tick."""
        earlier, canvases = self._canvases.pop(group, {}), {}
        for layer in self._layers:
            if names := self._seen(layer, group):
                own = earlier.get(layer)
                if not own or own.names != names:
                    own = _Canvases(layer, group, names)
                own.invalidate()
                canvases[layer] = own
        if canvases:
            self._canvases[group] = canvases
        for renderer in group.renderers:
            if canvases or renderer.overlays:
                renderer.overlays = _overlays_of(renderer, canvases)
                group.invalidate()

    def _seen(self, layer: OverlayLayer, group: RenderGroup) -> set[str]:
        here = layer.overlays.keys() & group.segments.keys()
        return {name for name in here if layer.overlays[name].covers(self._ownership.owner(name))}


def _overlays_of(
    renderer: StripRenderer, canvases: dict[OverlayLayer, _Canvases]
) -> StripOverlays | None:
    runs: list[_Run] = []
    moves_until = -math.inf
    for layer, own in canvases.items():
        if names := own.names & renderer.placements.keys():
            runs += _runs_of(renderer, layer, own)
            for animations in (layer.pictures.animations, layer.masks.animations):
                rows = animations.rows_of(names)
                moves_until = max(moves_until, animations.table["moves_until"][rows].max())
    return StripOverlays(renderer, runs, moves_until) if runs else None


def _runs_of(renderer: StripRenderer, layer: OverlayLayer, canvases: _Canvases) -> Iterator[_Run]:
    parts: dict[Blend, list[tuple[int, Index]]] = defaultdict(list)
    for number, (segment, placement) in enumerate(renderer.segments):
        if segment.name in canvases.names:
            cells = canvases.pictures.cells_of(segment.name, placement.pixels)
            parts[layer.overlays[segment.name].blend].append((number, cells))
    for blend, own in parts.items():
        leds, _, sources = joined(own, renderer.segments)
        yield _Run(canvases, blend, as_run(leds), sources.astype(np.intp))
