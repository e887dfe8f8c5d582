"""Samples live data for the recorder, before gamma and the master."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gateway.render.canvas import Canvas
from gateway.render.effect_mix import EffectCanvas, EffectMix
from gateway.render.light import Curve, Light
from gateway.show.looks.animations import AnimationTable
from gateway.show.looks.console_modes import COLOURS, Slots, read_pixels
from gateway.show.looks.effect_fixtures import EffectFixtures
from gateway.show.owner import Owner
from hardware.colour.emitters import Emitters
from mappings.addresses import ALWAYS_ZERO
from mappings.compiling.channels import ChannelLayout, Place
from mappings.plan import Patch, Placement, Plan, Segment

_Paint = Callable[[float], Slots]
_Shine = Callable[[float], Light]


class Sampler:
    """Reads what senders show on some segments as one frame of a clip.

    A segment that no sender drives is dark, whatever its look. One that holds stays as it was.
    The sampler is built in a thread, and read on the event loop.
    """

    def __init__(
        self,
        plan: Plan,
        layout: ChannelLayout,
        *,
        owner: Callable[[str], Owner],
        levels: Slots,
        fixtures: AnimationTable,
        effect_fixtures: EffectFixtures,
    ) -> None:
        self._owner, self._levels, self._fixtures = owner, levels, fixtures
        self._effect_fixtures = effect_fixtures
        # A reload may have removed or resized a segment since the recording began.
        self._places = [
            (segment, place)
            for name, place in layout.places.items()
            if (segment := plan.segments.get(name)) and segment.size == place.pixels
        ]
        self._owners: list[Owner | None] = [None] * len(self._places)
        self._index = np.full(layout.channels, ALWAYS_ZERO, np.intp)
        self._painted: dict[Place, _Paint] = {}
        self._last = np.zeros(layout.channels, np.uint8)

    def frame(self, now: float) -> bytes:
        for number, (segment, place) in enumerate(self._places):
            owner = self._owner(segment.name)
            if owner is not (known := self._owners[number]) and owner != known:
                self._owners[number] = owner
                self._follow(segment, place, owner)
        frame = self._levels.take(self._index)
        for place, paint in self._painted.items():
            frame[place.first : place.end] = paint(now)
        self._last = frame
        return frame.tobytes()

    def _follow(self, segment: Segment, place: Place, owner: Owner) -> None:
        channels = slice(place.first, place.end)
        self._index[channels] = ALWAYS_ZERO
        self._painted.pop(place, None)
        patch = next((each for each in segment.patches if each.stream == owner.lowest), None)
        if owner.kind == "hold":
            self._painted[place] = lambda _: self._last[channels]
        elif patch and patch.mode == place.mode and not owner.mix:
            self._index[channels] = patch.slots.ravel()
        elif patch or owner.mix:
            self._painted[place] = self._translator(segment, place, patch, owner)

    def _translator(
        self, segment: Segment, place: Place, patch: Patch | None, owner: Owner
    ) -> _Paint:
        """Converts what a segment shows to the clip's mode, where a copy of its slots won't do."""
        letters = COLOURS[place.mode]
        curve = Curve(1, Emitters.of(letters))
        columns = [curve.emitters.colours.index(letter) for letter in letters]
        shine = self._light_of(segment, patch, curve)
        if owner.mix:
            shine = self._with_effects(shine, segment, owner, curve)

        def as_levels(now: float) -> Slots:
            light = shine(now).take(columns, axis=1)
            if place.mode == "rgb16":
                return light.astype(">u2").view(np.uint8).ravel()
            return np.asarray((light / 257 + 0.5).ravel(), np.uint8)

        return as_levels

    def _light_of(self, segment: Segment, patch: Patch | None, curve: Curve) -> _Shine:
        if not patch:
            return lambda _: np.zeros((segment.size, curve.channels), np.uint16)
        if patch.mode == "fixture":
            canvas = Canvas({segment: [np.arange(segment.size)]}, self._fixtures, curve)
            canvas.show(segment.name, True)

            def play(now: float) -> Light:
                canvas.paint(now)
                return canvas.light

            return play
        sources = np.hstack([np.tile(patch.header, (segment.size, 1)), patch.slots])

        def read(now: float) -> Light:
            header, slots = np.hsplit(self._levels.take(sources), [len(patch.header)])
            return curve.light(read_pixels(patch.mode, header, slots))

        return read

    def _with_effects(self, under: _Shine, segment: Segment, owner: Owner, curve: Curve) -> _Shine:
        pixels = np.arange(segment.size)
        canvas = EffectCanvas({segment: [pixels]}, self._effect_fixtures, curve)
        canvas.follow(segment.name, owner.mix)
        mix = EffectMix([(segment, Placement("", pixels, pixels))], canvas)
        # Until the sampler of a new plan is ready, the owner may have fixtures that this one lacks.
        known = {patch.stream for patch in segment.all_patches}
        mix.adopt({segment.name: replace(owner, mix=tuple(s for s in owner.mix if s in known))})

        def play(now: float) -> Light:
            canvas.paint(now)
            mix.cover(light := under(now).copy())
            return light

        return play
