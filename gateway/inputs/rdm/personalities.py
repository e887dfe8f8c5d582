"""The modes as RDM's personalities, and what each of their slots does."""

from typing import NamedTuple, cast

import numpy as np

from gateway.inputs.rdm.directory import Device
from gateway.show.modes import COLOURS
from mappings.addresses import feed_address
from mappings.compiling.patching import FOOTPRINTS
from mappings.model.segments import Mode

_NUMBERED = ("rgb", "rgbw", "rgb16", "drgb", "solid", "fixture", "w", "cw", "rgbcw", "drgbw")
"""Consoles store these numbers, so a new mode goes at the end."""
PERSONALITIES = cast(
    tuple[Mode, ...],
    tuple(mode for mode in dict.fromkeys((*_NUMBERED, *FOOTPRINTS)) if mode in FOOTPRINTS),
)

_PRIMARY, _FINE = 0, 1
_UNDEFINED = 0xFFFF


class Slot(NamedTuple):
    name: str
    label: int
    """One of E1.20's slot definitions. For a fine slot, the offset of its coarse one."""
    type: int = _PRIMARY


_DIMMER = Slot("dimmer", 0x0001)
_COLOURS = {
    "R": Slot("red", 0x0205),
    "G": Slot("green", 0x0206),
    "B": Slot("blue", 0x0207),
    "W": Slot("white", 0x0212),
    "C": Slot("cool white", 0x0214),
}
_WARM_WHITE = Slot("warm white", 0x0213)


def _fine(coarse: Slot) -> Slot:
    return Slot(f"{coarse.name} fine", _UNDEFINED, _FINE)


_FIXTURE = (
    *(_DIMMER, _fine(_DIMMER)),
    *(_COLOURS[letter] for letter in "RGB"),
    *(Slot("strobe", 0x0404), Slot("effect", 0x0504), Slot("speed", 0x0503)),
)


def slot_of(device: Device, offset: int) -> Slot:
    """`offset` counts from the device's start address."""
    patch = device.patch
    before = int(np.searchsorted(patch.used, feed_address("artnet", device.universe)))
    header, pixel = _layout(patch.mode)
    if (index := before + offset) < len(header):
        slot = header[index]
    else:
        number, index = divmod(index - len(header), len(pixel))
        slot = pixel[index]._replace(name=f"pixel {number + 1} {pixel[index].name}")
    if slot.type == _FINE:  # its coarse slot may be in the universe before
        slot = slot._replace(label=offset - 1) if offset else Slot(slot.name, _UNDEFINED)
    return slot._replace(name=slot.name.capitalize())


def _layout(mode: Mode) -> tuple[tuple[Slot, ...], tuple[Slot, ...]]:
    """The slots for the whole segment, and those for each pixel."""
    if mode == "fixture":
        return _FIXTURE, ()
    footprint, letters = FOOTPRINTS[mode], COLOURS[mode]
    colours = tuple(_WARM_WHITE if c == "W" and "C" in letters else _COLOURS[c] for c in letters)
    if not footprint.per_pixel:
        return colours, ()
    if footprint.per_pixel == 2 * len(colours):
        colours = tuple(slot for each in colours for slot in (each, _fine(each)))
    return (_DIMMER,) * footprint.header, colours
