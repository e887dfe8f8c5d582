"""Reads the modes that need more than a copy of their slots."""

import numpy as np
from numpy.typing import NDArray

from gateway.show.effects import EFFECTS, Grid
from gateway.show.motion import Picture, Tempo
from mappings.model.looks import EFFECT_NAMES, EffectName
from mappings.model.segments import Mode

Slots = NDArray[np.uint8]

_BAND = 10
"""The strobe's first band is open, and each band of the effect slot is one effect."""
_SLOWEST_STROBE_HZ, _FASTEST_STROBE_HZ = 1.0, 20.0
_LONGEST_STROBE_FLASH_S = 0.05


def read_pixels(mode: Mode, header: Slots, slots: Slots) -> Picture:
    picture = np.zeros((len(slots), 4), np.float32)
    if mode == "rgb16":
        picture[:, :3] = slots.view(">u2") / 65_535
    else:
        picture[:, : slots.shape[1]] = slots / 255
    if mode == "drgb":
        picture *= np.float32(header[0] / 255)
    return picture


class Fixture:
    """The `fixture` mode: dimmer, fine dimmer, red, green, blue, strobe, effect and speed."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._tempo = Tempo()
        self._color = np.zeros(4, np.float32)
        self._dimmer = self._strobe_hz = 0.0
        self._effect: EffectName = "off"
        self._strobe_from = 0.0

    def read(self, header: Slots, now: float) -> None:
        coarse, fine, red, green, blue, strobe, effect, speed = header.tolist()
        self._dimmer = (coarse << 8 | fine) / 65_535
        self._color = np.array([red, green, blue, 0], np.float32) / np.float32(255)
        self._effect = (
            EFFECT_NAMES[effect // _BAND] if effect // _BAND < len(EFFECT_NAMES) else "off"
        )
        self._tempo.set_speed(speed / 255, now)
        span = _FASTEST_STROBE_HZ - _SLOWEST_STROBE_HZ
        hz = _SLOWEST_STROBE_HZ + span * (strobe - _BAND) / (255 - _BAND) if strobe >= _BAND else 0
        if hz and hz != self._strobe_hz:  # keep its place in the cycle while the fader moves
            self._strobe_from = now - (now - self._strobe_from) * self._strobe_hz % 1 / hz
        self._strobe_hz = hz

    @property
    def is_moving(self) -> bool:
        return self._dimmer > 0 and (self._strobe_hz > 0 or self._effect != "off")

    def render(self, now: float) -> Picture:
        level = self._dimmer
        if self._strobe_hz:
            period = 1 / self._strobe_hz
            level *= (now - self._strobe_from) % period < min(period / 2, _LONGEST_STROBE_FLASH_S)
        picture = EFFECTS[self._effect](self.grid, self._color, self._tempo.at(now))
        return picture * np.float32(level)
