"""Paints one segment's share of one strip."""

import numpy as np
from numpy.typing import NDArray

from gateway.show.modes import Slots, read_pixels
from gateway.show.motion import Picture, progress
from gateway.show.owner import Owner
from gateway.show.player import Player
from hardware.colour import extract_white, gamma_table
from mappings.model.mapping import StripSettings
from mappings.plan import Index, Patch, Placement, Segment

Light = NDArray[np.uint16]
"""Drive levels after gamma, with a row for each LED and a column for each of its channels."""


class Layer:
    def __init__(
        self,
        segment: Segment,
        placement: Placement,
        player: Player,
        settings: StripSettings,
        channels: int,
        dimmest: float,
    ) -> None:
        """`dimmest` is the lowest brightness of a look that the strip can show."""
        self.name = segment.name
        self.leds, self.pixels = placement.leds, placement.pixels
        self.feeds = {patch.protocol: patch.feeds(self.pixels) for patch in segment.patches}
        self.owner: Owner | None = None
        self.patch: Patch | None = None
        """The owner's, while it is live."""
        self.copied: Index | None = None
        """The slots, while they can go to the LEDs as they are, in the strip's one gather."""
        self._patches: dict[str, Patch] = {patch.protocol: patch for patch in segment.patches}
        self._slots: Index = np.empty(0, np.intp)
        self._player = player
        self._settings = settings
        self._channels = channels
        self._dimmest = dimmest
        self._fixture = player.fixture
        self._live: Picture = np.zeros((1, 4), np.float32)
        self._before: Light = np.zeros((len(self.leds), channels), np.uint16)
        self._fade = (-np.inf, -np.inf)

    def hand_over(self, owner: Owner, shown: Light, now: float) -> None:
        """`shown` is the whole strip as it looks now, to hold or to fade from."""
        self.owner, self.patch = owner, self._patches.get(owner.kind)
        self._before, self._fade = shown[self.leds], (now, owner.fade_ends_at)
        self.copied = None
        if self.patch:
            self._slots = self.patch.slots[self.pixels]
            self.copied = self._slots if self._can_copy(self.patch) else None

    def capture(self, levels: Slots, now: float) -> None:
        """Reads the slots of a mode that is not simply copied."""
        assert self.patch
        header = levels[self.patch.header]
        if self.patch.mode == "fixture":
            self._fixture.read(header, now)
        else:
            self._live = read_pixels(self.patch.mode, header, levels[self._slots])

    def paint(self, gathered: Slots, now: float) -> Light | None:
        """The segment's light, or None where the strip's gather already has it right."""
        light = self._target(now)
        if now >= self._fade[1]:
            return light
        if light is None:
            light = gamma_table(self._settings.gamma, 8).take(gathered[self.leds])
        share = progress(*self._fade, now)
        return (self._before * (1 - share) + light * share + 0.5).astype(np.uint16)

    def is_moving(self, now: float) -> bool:
        if now < self._fade[1]:
            return True
        if self.patch:
            return self.patch.mode == "fixture" and self._fixture.is_moving
        return self.shows_look and self._player.is_moving(now)

    @property
    def shows_look(self) -> bool:
        return self.owner is not None and self.owner.kind == "look"

    def _can_copy(self, patch: Patch) -> bool:
        if patch.mode == "rgbw":
            return self._channels == 4
        return patch.mode in ("rgb", "solid") and not self._settings.extract_white

    def _target(self, now: float) -> Light | None:
        if self.patch is None:
            if self.owner and self.owner.kind == "hold":
                return self._before
            picture = self._player.render(now, self._dimmest) if self.shows_look else None
            gamma = self._settings.look_gamma
            return None if picture is None else self._light(self._own(picture), gamma)
        if self.copied is not None:
            return None
        is_fixture = self.patch.mode == "fixture"
        picture = self._own(self._fixture.render(now)) if is_fixture else self._live
        return self._light(picture, self._settings.gamma)

    def _own(self, picture: Picture) -> Picture:
        return picture if len(picture) == 1 else picture[self.pixels]

    def _light(self, picture: Picture, gamma: float) -> Light:
        return to_light(picture, gamma, self._channels, extract=self._settings.extract_white)


def to_light(picture: Picture, gamma: float, channels: int, *, extract: bool = False) -> Light:
    light = gamma_table(gamma, 16).take((picture * 65_535 + 0.5).astype(np.intp), mode="clip")
    if channels == 4:
        if extract:
            extract_white(light)
        return light
    if not light[:, 3].any():
        return light[:, :3]
    # With no white LED, the other three make the white.
    mixed = light[:, :3].astype(np.uint32) + light[:, 3:]
    return np.asarray(mixed.clip(0, 65_535), np.uint16)
