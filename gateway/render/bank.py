"""Strips that are painted together: they have one frame rate, and make light in one way."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gateway.render.canvas import Canvas, FixtureCanvas, Flags
from gateway.render.lane import Lane
from gateway.render.layers import Share
from gateway.render.light import Curve
from gateway.show.desk import Desk
from gateway.show.modes import Slots
from gateway.show.owner import Owner
from hardware.strip import Strip
from mappings.plan import Index, Segment


@dataclass(frozen=True)
class Manner:
    """What a bank's strips have in common."""

    interval_s: float
    look_curve: Curve
    live_curve: Curve


Member = tuple[Strip, Sequence[Share]]


class Bank:
    """Its methods return the lanes that must be rendered."""

    def __init__(
        self,
        manner: Manner,
        members: Sequence[Member],
        desk: Desk,
        levels: Slots,
    ) -> None:
        self.manner = manner
        self.ticked_at = -math.inf
        self._restless: set[Lane] = set()
        """The lanes that move by themselves, with a crossfade or a test pattern."""
        self._desk = desk
        self._levels = levels
        pixels: dict[Segment, list[Index]] = {}
        for _, shares in members:
            for segment, placement in shares:
                pixels.setdefault(segment, []).append(placement.pixels)
        self._looks = Canvas({**pixels}, desk.playbacks, manner.look_curve)
        self._fixtures = FixtureCanvas(
            {s: each for s, each in pixels.items() if any(p.mode == "fixture" for p in s.patches)},
            desk.fixtures,
            manner.live_curve,
        )
        self.has_fixtures = bool(self._fixtures.numbers)
        canvases, curves = (self._looks, self._fixtures), (manner.look_curve, manner.live_curve)
        self._take([Lane(*member, curves, canvases, levels) for member in members])

    def narrowed(self, lanes: list[Lane]) -> "Bank":
        """A successor with some of the lanes, which go on as they are once it has adopted."""
        successor = copy.copy(self)
        successor._restless = set()
        successor._take(lanes)
        return successor

    def adopt(self, owners: dict[str, Owner], now: float) -> set[Lane]:
        for name in self._looks.numbers.keys() - self.segments.keys():  # they left with their lanes
            self._looks.show(name, False)
            self._fixtures.show(name, False)
        for name, owner in owners.items():
            self._looks.show(name, owner.kind == "look")
            if self.has_fixtures:
                self._fixtures.follow(name, self._fixture_slots(name, owner))
        adopting = set()
        for lane in self.lanes:
            own = {name: owners[name] for name in owners.keys() & lane.placements.keys()}
            if own or not lane.placements:
                lane.adopt(own, now)
                lane.capture()
                adopting.add(lane)
        self._restless |= {lane for lane in adopting if lane.is_moving(self._desk.patterns, now)}
        self._fixtures.read(self._levels, now)
        return self._paint(self._looks, self._fixtures, now=now, also=adopting)

    def read_fixtures(self, now: float) -> set[Lane]:
        self._fixtures.read(self._levels, now)
        return self._paint(self._fixtures, now=now)

    def disturb(self) -> None:
        """Has every lane rendered at the next tick."""
        self._restless.update(self.lanes)

    def tick(self, now: float) -> set[Lane]:
        lanes = self._paint(self._looks, self._fixtures, now=now) | self._restless
        if self.ticked_at < self._desk.grand_settles_at:
            lanes.update(self.lanes)
        self._restless = {e for e in self._restless if e.is_moving(self._desk.patterns, now)}
        self.ticked_at = now
        return lanes

    def is_moving(self, now: float) -> bool:
        if self._restless or now < self._desk.grand_settles_at:
            return True
        return self._looks.is_moving or self._fixtures.is_moving

    def _take(self, lanes: list[Lane]) -> None:
        self.lanes = lanes
        self.segments = {segment.name: segment for lane in lanes for segment, _ in lane.shares}
        self._showing = {each: self._who_shows(each) for each in (self._looks, self._fixtures)}

    def _paint(self, *canvases: Canvas, now: float, also: set[Lane] | None = None) -> set[Lane]:
        lanes = also or set()
        for canvas in canvases:
            if (painted := canvas.paint(now)) is not None:
                lanes.update(self._lanes_with(canvas, painted))
        for lane in lanes:
            lane.take_paint()
        return lanes

    def _who_shows(self, canvas: Canvas) -> tuple[Index, Index]:
        """Every pair of a lane and a segment of this canvas that is on it, by their numbers."""
        pairs = [
            (at, canvas.numbers[name])
            for at, lane in enumerate(self.lanes)
            for name in lane.placements
            if name in canvas.numbers
        ]
        lanes, segments = np.array(pairs, np.intp).reshape(-1, 2).T
        return lanes, segments

    def _lanes_with(self, canvas: Canvas, painted: Flags) -> list[Lane]:
        lanes, segments = self._showing[canvas]
        numbers = np.flatnonzero(np.bincount(lanes[painted[segments]]))
        return [self.lanes[number] for number in numbers.tolist()]

    def _fixture_slots(self, segment: str, owner: Owner) -> Index | None:
        patches = self.segments[segment].patches
        live = (each for each in patches if (each.protocol, each.mode) == (owner.kind, "fixture"))
        return next((patch.header for patch in live), None)
