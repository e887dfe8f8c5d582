"""Puts one strip's frame together from its segments.

Plain live data takes one gather through an index table, however many segments and universes it
spans. Whatever else there is lies on top, and is painted again only while it changes.
"""

import logging
from collections.abc import Callable

import numpy as np

from gateway.render.gather import gatherer
from gateway.render.layer import Layer, Light, to_light
from gateway.show.desk import Desk
from gateway.show.modes import Slots
from gateway.show.owner import Owner
from hardware.colour import finest_step, gamma_table
from hardware.strip import Frame, Strip
from mappings.addresses import ALWAYS_ZERO
from mappings.plan import Plan

log = logging.getLogger(__name__)


class Compositor:
    def __init__(self, strip: Strip, plan: Plan, desk: Desk, levels: Slots) -> None:
        self._name = strip.name
        self._settings = settings = plan.mapping.strips[strip.name]
        self._desk = desk
        self._levels = levels
        dimmest = finest_step(strip) ** (1 / settings.look_gamma)
        self.layers = {
            name: Layer(segment, placement, desk.players[name], settings, strip.channels, dimmest)
            for name, segment in plan.segments.items()
            for placement in segment.placements
            if placement.strip == strip.name
        }
        shape = strip.pixels, strip.channels
        self._gamma = gamma_table(settings.gamma, 8)
        self._index = np.full(shape, ALWAYS_ZERO, np.intp)
        self._gather = gatherer(levels, self._index)
        self._gathered = np.zeros(shape, np.uint8)
        self._overlay = np.zeros(shape, np.uint16)
        self._covered = np.zeros(shape, bool)
        self._picture: Frame = np.zeros(shape, np.uint16)
        """The last frame, before test patterns and the master."""
        self._decoding: set[Layer] = set()
        self._covering: set[Layer] = set()
        self._stale: set[Layer] = set()

    def inherit(self, segment: str, earlier: "Compositor") -> None:
        """Takes what a segment showed before a reload to where its pixels are now.

        Holds and fades go on from there.
        """
        old, new = earlier.layers[segment], self.layers[segment]
        was_at = np.full(max(old.pixels.max(initial=0), new.pixels.max(initial=0)) + 1, -1)
        was_at[old.pixels] = old.leds
        sources = was_at[new.pixels]
        known, channels = sources >= 0, min(self._picture.shape[1], earlier._picture.shape[1])
        light = _as_light(earlier._picture[sources[known], :channels])
        self._picture[new.leds[known], :channels] = light

    def adopt_owners(self, owner_of: Callable[[str], Owner], now: float) -> None:
        shown = _as_light(self._picture)
        for name, layer in self.layers.items():
            owner = owner_of(name)
            if layer.owner and layer.owner.kind == owner.kind:
                continue
            layer.hand_over(owner, shown, now)
            self._index[layer.leds] = ALWAYS_ZERO
            self._decoding.discard(layer)
            if layer.copied is not None:
                self._index[layer.leds, : layer.copied.shape[1]] = layer.copied
            elif layer.patch:
                self._decoding.add(layer)
            self._stale.add(layer)
        self._gather = gatherer(self._levels, self._index)

    def capture(self, now: float) -> None:
        """Takes the live levels as they are now. Later frames use them until the next capture."""
        self._gathered = self._gather()
        for layer in self._decoding:
            layer.capture(self._levels, now)
            self._stale.add(layer)

    def look_changed(self, segment: str) -> bool:
        """Says whether the change can be seen."""
        layer = self.layers[segment]
        if layer.shows_look:
            self._stale.add(layer)
        return layer.shows_look

    def is_moving(self, now: float) -> bool:
        return bool(self._stale) or self._desk.is_grand_moving(now) or self._has_pattern()

    def render(self, now: float, *, only_live: bool = False) -> Frame:
        """`only_live` leaves the looks to their next tick, so that no live frame waits for them."""
        if self._stale:
            self._repaint([layer for layer in self._stale if layer.patch or not only_live], now)
        frame: Frame = self._gathered
        if self._covering or self._settings.gamma != 1:
            frame = self._gamma.take(self._gathered)
            np.copyto(frame, self._overlay, where=self._covered)
        self._picture = frame
        if self._has_pattern():
            frame = self._with_patterns(frame, now)
        if (level := self._desk.grand_level(now)) < 1:
            frame = (_as_light(frame) * np.float32(level) + np.float32(0.5)).astype(np.uint16)
        return frame

    def _repaint(self, layers: list[Layer], now: float) -> None:
        for layer in layers:
            try:
                self._paint(layer, now)
            except Exception:  # the other segments and the blackout must go on working
                log.exception('segment "%s" cannot be painted, and stays as it is', layer.name)
                self._stale.discard(layer)
            if not layer.is_moving(now):
                self._stale.discard(layer)

    def _paint(self, layer: Layer, now: float) -> None:
        light = layer.paint(self._gathered, now)
        if light is not None:
            self._overlay[layer.leds] = light
        if (light is not None) != (layer in self._covering):
            self._covering ^= {layer}
            self._covered[layer.leds] = light is not None

    def _has_pattern(self) -> bool:
        return bool(self._desk.patterns) and any(
            name == self._name if kind == "strip" else name in self.layers
            for kind, name in self._desk.patterns
        )

    def _with_patterns(self, frame: Frame, now: float) -> Light:
        light = _as_light(frame).copy()
        gamma, channels = self._settings.look_gamma, light.shape[1]
        for (kind, name), run in self._desk.patterns.items():
            if kind == "strip" and name == self._name:
                light[:] = to_light(run.render(now), gamma, channels)
            elif kind == "segment" and (layer := self.layers.get(name)):
                light[layer.leds] = to_light(run.render(now)[layer.pixels], gamma, channels)
        return light


def _as_light(frame: Frame) -> Light:
    light = frame.astype(np.uint16, copy=False)
    return light * np.uint16(257) if frame.dtype == np.uint8 else light
