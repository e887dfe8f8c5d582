"""How an overlay's light mixes with the light under it. Here light is floats, from 0 to `full`."""

import numpy as np

from effects.grid import Picture
from mappings.model.looks import Blend


def blended(blend: Blend, under: Picture, light: Picture, full: float, has_rgb: bool) -> Picture:
    """The mix at an opacity of 1."""
    if blend == "add":
        return np.asarray(np.minimum(under + light, np.float32(full)))
    if blend == "multiply":
        return under * _as_filter(light / np.float32(full), has_rgb)
    return light


def _as_filter(light: Picture, has_rgb: bool) -> Picture:
    """A white lets all colours through, whichever LEDs make it. A pure colour stops the whites."""
    if not has_rgb:
        return np.asarray(light.sum(axis=1, keepdims=True).clip(0, 1))
    if light.shape[1] > 3:
        light[:, :3] = (light[:, :3] + light[:, 3:].sum(axis=1, keepdims=True)).clip(0, 1)
        light[:, 3:] = light[:, :3].min(axis=1, keepdims=True)
    return light
