"""Samples live data for the recorder, before gamma and the master."""

from collections.abc import Callable

import numpy as np

from gateway.render.canvas import Canvas
from gateway.render.light import Curve, Light
from gateway.show.looks.animations import AnimationTable
from gateway.show.looks.console_modes import COLOURS, Slots, read_pixels
from gateway.show.owner import Owner
from hardware.colour.emitters import Emitters
from mappings.addresses import ALWAYS_ZERO
from mappings.compiling.channels import ChannelLayout, Place
from mappings.plan import Patch, Plan, Segment

_Paint = Callable[[float], Slots]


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
    ) -> None:
        self._owner, self._levels, self._fixtures = owner, levels, fixtures
        # A reload may have removed or resized a segment since the recording began.
        self._places = [
            (segment, place)
            for name, place in layout.places.items()
            if (segment := plan.segments.get(name)) and segment.size == place.pixels
        ]
        self._kinds = [""] * len(self._places)
        self._index = np.full(layout.channels, ALWAYS_ZERO, np.intp)
        self._painted: dict[Place, _Paint] = {}
        self._last = np.zeros(layout.channels, np.uint8)

    def frame(self, now: float) -> bytes:
        for number, (segment, place) in enumerate(self._places):
            if (kind := self._owner(segment.name).kind) != self._kinds[number]:
                self._kinds[number] = kind
                self._follow(segment, place, kind)
        frame = self._levels.take(self._index)
        for place, paint in self._painted.items():
            frame[place.first : place.end] = paint(now)
        self._last = frame
        return frame.tobytes()

    def _follow(self, segment: Segment, place: Place, kind: str) -> None:
        channels = slice(place.first, place.end)
        self._index[channels] = ALWAYS_ZERO
        self._painted.pop(place, None)
        patch = next((each for each in segment.patches if each.protocol == kind), None)
        if kind == "hold":
            self._painted[place] = lambda _: self._last[channels]
        elif patch and patch.mode == place.mode:
            self._index[channels] = patch.slots.ravel()
        elif patch:
            self._painted[place] = self._translator(segment, place, patch)

    def _translator(self, segment: Segment, place: Place, patch: Patch) -> _Paint:
        """Converts a patch's levels to the clip's mode, where the two differ."""
        letters = COLOURS[place.mode]
        curve = Curve(1, Emitters.of(letters))
        columns = [curve.emitters.colours.index(letter) for letter in letters]

        def as_levels(light: Light) -> Slots:
            light = light.take(columns, axis=1)
            if place.mode == "rgb16":
                return light.astype(">u2").view(np.uint8).ravel()
            return np.asarray((light / 257 + 0.5).ravel(), np.uint8)

        if patch.mode == "fixture":
            canvas = Canvas({segment: [np.arange(segment.size)]}, self._fixtures, curve)
            canvas.show(segment.name, True)

            def play(now: float) -> Slots:
                canvas.paint(now)
                return as_levels(canvas.light)

            return play
        sources = np.hstack([np.tile(patch.header, (segment.size, 1)), patch.slots])

        def read(now: float) -> Slots:
            header, slots = np.hsplit(self._levels.take(sources), [len(patch.header)])
            return as_levels(curve.light(read_pixels(patch.mode, header, slots)))

        return read
