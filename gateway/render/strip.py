"""The renderer of one strip.

Plain live data takes one gather through an index table, however many segments and universes it
spans. Over it lie the other modes, the looks, a crossfade, the master, overlays and test
patterns, each only while it is in use.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from gateway.render.canvas import Canvas
from gateway.render.clip_layers import ClipLayers
from gateway.render.crossfade import Crossfade
from gateway.render.effect_mix import EffectMix
from gateway.render.gather import gatherer
from gateway.render.layers import Layer, PlacedSegment, layers_of
from gateway.render.light import Curve, Light, as_light
from gateway.show.looks.console_modes import COLOURS, Slots, read_pixels
from gateway.show.owner import Owner
from gateway.show.patterns import Covered, PatternRun
from hardware.colour.quantiser import gamma_table
from hardware.colour.steps import Steps
from hardware.strip import AnyFrame, Strip, as_array
from mappings.addresses import ALWAYS_ZERO
from mappings.plan import Index

_Leds = Index | slice
_Paint = list[tuple[_Leds, Light]]


class Cover(Protocol):
    """What lies over a strip's frame, whoever owns its segments."""

    moves_until: float

    def cover(self, light: Light, master: float, now: float) -> None: ...


class StripRenderer:
    """Composes one strip's frame from whatever owns each of its segments."""

    def __init__(
        self,
        strip: Strip,
        segments: Sequence[PlacedSegment],
        curves: tuple[Curve, Curve],
        canvases: tuple[Canvas, Canvas],
        levels: Slots,
    ) -> None:
        """`curves` and `canvases` each hold the one for looks, and then the one for live data."""
        self.name, self.strip, self.segments = strip.name, strip, segments
        self.placements = {segment.name: placement for segment, placement in segments}
        self.feeds = frozenset().union(
            *(patch.feeds(place.pixels) for each, place in segments for patch in each.all_patches)
        )
        self._shape = strip.pixels, strip.channels
        self._black = bytes(strip.pixels * strip.channels)
        self._picture: AnyFrame | None = None
        self.is_live = False
        """Whether any of it shows live data."""
        self.effects: EffectMix | None = None
        self.overlays: Cover | None = None
        self._look_curve, self._curve = curves
        self._steps = Steps(strip)
        self._levels = levels
        self._layers = layers_of(segments, *canvases)
        self._numbers = {name: number for number, name in enumerate(self.placements)}
        self._kinds = np.full(len(segments), "", "U8")
        segment_of_led = np.full(strip.pixels, len(segments), np.int32)
        for number, (_, placement) in enumerate(segments):
            segment_of_led[placement.leds] = number
        self._crossfade = Crossfade(segment_of_led, len(segments), strip.channels)
        self.clip = ClipLayers(segments, self._crossfade, self._curve)

        self._gather: Callable[[], bytes] = self._black.__bytes__
        self._decoded: list[tuple[Layer, _Leds, Index]] = []
        self._painted: list[tuple[Canvas, _Leds, Index]] = []
        self._is_plain = True
        self._live: AnyFrame = self._black
        self._paint: _Paint = []
        self._faint_under: tuple[float, _Paint] = 1, []
        """A level of the master, and the looks' faint pixels under it."""

    @property
    def is_new(self) -> bool:
        """Whether it has yet to show anything."""
        return self._picture is None

    @property
    def picture(self) -> Light:
        """The last frame, before overlays, test patterns and the master."""
        return self._light(self._black if self._picture is None else self._picture)

    @picture.setter
    def picture(self, light: Light) -> None:
        self._picture = light

    def adopt(self, owners: dict[str, Owner], now: float) -> None:
        """Gives segments new owners. Follow it with `capture` and `take_paint`."""
        if self.effects is not None:
            self.effects.adopt(owners)
        new = {self._numbers[name]: owner for name, owner in owners.items()}
        kinds, clip_slices = self._kinds, self.clip.clip_slices
        new = {
            n: each
            for n, each in new.items()
            if (each.lowest, each.clip_slice) != (kinds[n], clip_slices.get(n))
        }
        if not new:
            return
        self._kinds[list(new)] = [owner.lowest for owner in new.values()]
        self.clip.adopt(new, now)
        self._crossfade.begin(new, self.picture, now)
        copied = []
        self._decoded, self._painted, self.is_live = [], [], False
        for layer in (*self._layers, *self.clip.layers):
            if not (owned := layer.owned(self._kinds)):
                continue
            leds, sources = owned
            self.is_live |= layer.kind not in ("look", "clip")
            if layer.canvas:
                self._painted.append((layer.canvas, leds, sources))
            elif columns := self._columns_for(layer):
                copied.append((leds, columns, sources))
            else:
                self._decoded.append((layer, leds, sources))
        self._gather = (
            gatherer(self._levels, self._index(copied)) if copied else self._black.__bytes__
        )
        self._is_plain = not self._decoded and self._curve.gamma == 1

    def capture(self) -> None:
        """Takes the live levels as they are now."""
        self._live = live = self._gather()
        if not self._is_plain:
            self._live = light = gamma_table(self._curve.gamma, 8).take(
                as_array(live, self._shape[1])
            )
            for layer, leds, sources in self._decoded:
                assert layer.mode != "look"
                header, slots = np.hsplit(self._levels.take(sources), [layer.header_slots])
                light[leds] = self._curve.light(read_pixels(layer.mode, header, slots))

    def take_paint(self) -> None:
        """Takes the canvases as they are now. Beside dark looks, live data can stay 8-bit."""
        lights = ((leds, canvas.light.take(cells, axis=0)) for canvas, leds, cells in self._painted)
        self._paint = [(leds, light) for leds, light in lights if np.count_nonzero(light)]
        self._faint_under = 1, self._faint(1)
        self._paint += self._faint_under[1]

    def render(self, level: float, patterns: dict[Covered, PatternRun], now: float) -> AnyFrame:
        frame = self._live
        if self._paint or self.effects or self._crossfade.is_showing:
            frame = light = self._painted_over(frame)
            if self.effects:
                self.effects.cover(light)
            if self._crossfade.is_showing:
                self._crossfade.cover(light, now)
        self._picture = frame
        if level <= 0:
            return self._black
        if level < 1:
            frame = self._under_master(frame, level)
        if self.overlays:
            frame = self._light(frame).copy()
            self.overlays.cover(frame, level, now)
        if patterns and self._has(patterns):
            frame = self._with(patterns, frame, level, now)
        return frame

    def is_moving(self, patterns: dict[Covered, PatternRun], now: float) -> bool:
        if self.overlays and now < self.overlays.moves_until:
            return True
        return now < self._crossfade.moves_until or self._has(patterns)

    def _light(self, frame: AnyFrame) -> Light:
        return as_light(as_array(frame, self._shape[1]))

    def _painted_over(self, frame: AnyFrame) -> Light:
        """A new frame, with the looks in it."""
        paints = self._paint
        if paints and len(paints[0][1]) == self.strip.pixels:  # nothing of the frame shows
            frame, paints = paints[0][1], paints[1:]
        light = self._light(frame).copy()
        for leds, paint in paints:
            light[leds] = paint
        return light

    def _faint(self, level: float) -> _Paint:
        """The looks' pixels that plain rounding would put out or discolour, under this master."""
        paint: _Paint = []
        for canvas, leds, cells in self._painted:
            if canvas.faint and (found := canvas.faint.among(cells, self._steps, level)):
                at, light = found
                if len(at):
                    paint.append((np.arange(self.strip.pixels)[leds][at], light))
        return paint

    def _under_master(self, frame: AnyFrame, level: float) -> Light:
        light = _scaled(self._light(frame), level)
        if self._faint_under[0] != level:
            self._faint_under = level, self._faint(level)
        for leds, faint in self._faint_under[1]:
            # What fades out over a look may be far brighter than it.
            light[leds] = np.maximum(light[leds], faint) if self._crossfade.is_showing else faint
        return light

    def _index(self, copied: list[tuple[_Leds, list[int], Index]]) -> Index:
        index = np.full(self._shape, ALWAYS_ZERO, np.intp)
        for leds, columns, slots in copied:
            for column, each in zip(columns, slots.T, strict=True):
                index[leds, column] = each
        return index

    def _columns_for(self, layer: Layer) -> list[int] | None:
        """Where a pixel's slots go, if they can be copied there."""
        if layer.header_slots or layer.mode == "rgb16":
            return None
        return self._curve.columns_for(COLOURS[layer.mode])

    def _has(self, patterns: dict[Covered, PatternRun]) -> bool:
        return any(
            name == self.name if kind == "strip" else name in self.placements
            for kind, name in patterns
        )

    def _with(
        self, patterns: dict[Covered, PatternRun], frame: AnyFrame, level: float, now: float
    ) -> Light:
        light, after_gamma = self._light(frame).copy(), self._look_curve.after_gamma
        colours = self.strip.colours
        for (kind, name), run in patterns.items():
            if kind == "strip" and name == self.name:
                light[:] = _scaled(after_gamma(run.render(now, colours)), level)
            elif kind == "segment" and (placement := self.placements.get(name)):
                picture = run.render(now, colours, placement.pixels)
                light[placement.leds] = _scaled(after_gamma(picture), level)
        return light


def _scaled(light: Light, level: float) -> Light:
    return (light * np.float32(level) + np.float32(0.5)).astype(np.uint16)
