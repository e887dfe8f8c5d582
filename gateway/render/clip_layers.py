"""A strip's layers for clips. They are made when one plays, since each has its own channels."""

from collections.abc import Iterator, Sequence

import numpy as np

from gateway.render.crossfade import Crossfade
from gateway.render.layers import Layer, PlacedSegment, as_run, joined
from gateway.render.light import Curve
from gateway.show.looks.console_modes import Slots, read_pixels
from gateway.show.owner import ClipSlice, Owner
from mappings.model.segments import Mode
from mappings.plan import Index


class ClipLayers:
    """Maps the channels of the playing clips, and of those that fade out, to a strip's LEDs."""

    def __init__(
        self, segments: Sequence[PlacedSegment], crossfade: Crossfade, curve: Curve
    ) -> None:
        self.clip_slices: dict[int, ClipSlice] = {}
        """By the segment's number on the strip, for those that a clip owns."""
        self.runs: set[int] = set()
        """The clip runs that those show."""
        self.layers: Sequence[Layer] = ()
        self._segments, self._crossfade, self._curve = segments, crossfade, curve
        self._fading: dict[int, ClipSlice] = {}
        """The segments on which a clip is fading out."""
        self._fading_layers: list[tuple[int, Layer]] = []

    def adopt(self, owners: dict[int, Owner], now: float) -> None:
        """Takes new owners, before the crossfade begins.

        A picture that is a mix already fades out as a still.
        """
        if not (
            self.clip_slices or self._fading or any(owner.clip_slice for owner in owners.values())
        ):
            return
        is_mixed = self._crossfade.covers
        self._fading = {
            n: clip_slice
            for n, clip_slice in self._fading.items()
            if n not in owners and is_mixed(n, now)
        }
        for number, owner in owners.items():
            clip_slice = self.clip_slices.pop(number, None)
            if clip_slice and now < owner.fade_ends_at and not is_mixed(number, now):
                self._fading[number] = clip_slice._replace(address=0)  # it gets bare frames
            if owner.clip_slice:
                self.clip_slices[number] = owner.clip_slice
        self.runs = {each.run for each in self.clip_slices.values()}
        self.layers = [layer for _, layer in self._layers_for(self.clip_slices)]
        self._fading_layers = list(self._layers_for(self._fading))

    def update_fading(self, run: int, frame: Slots) -> None:
        """Shows a new frame of a clip that is fading out."""
        for own, layer in self._fading_layers:
            if own == run:
                assert layer.mode != "look"
                slots = frame.take(layer.sources)
                light = self._curve.light(read_pixels(layer.mode, slots[:, :0], slots))
                self._crossfade.replace(as_run(layer.leds), light)

    def _layers_for(self, clip_slices: dict[int, ClipSlice]) -> Iterator[tuple[int, Layer]]:
        found: dict[tuple[int, Mode], list[tuple[int, Index]]] = {}
        for number, (_, run, place, wire, address) in clip_slices.items():
            _, placement = self._segments[number]
            pixels = wire.pixels(placement.strip, placement.leds) if wire else placement.pixels
            # A segment that has grown since the clip was laid out repeats its last pixel.
            pixels = np.minimum(pixels, place.pixels - 1)
            slots = pixels[:, None] * place.per_pixel + np.arange(place.per_pixel)
            found.setdefault((run, place.mode), []).append((number, slots + address + place.first))
        for (run, mode), parts in found.items():
            yield run, Layer("clip", mode, None, 0, *joined(parts, self._segments))
