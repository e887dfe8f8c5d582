"""The modes as RDM's personalities, and what each of their slots does."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from gateway.inputs.rdm.directory import Device
from mappings.addresses import feed_address
from mappings.describing.charts import CHARTS, Channel, Role
from mappings.model.segments import Mode

PERSONALITIES: tuple[Mode, ...] = (
    *("rgb", "rgbw", "rgb16", "drgb", "solid"),
    *("fixture", "w", "cw", "rgbcw", "drgbw"),
    "effect",
)
"""Consoles store their numbers, so a new mode goes at the end."""

_PRIMARY, _FINE = 0, 1
_UNDEFINED = 0xFFFF
_DEFINITIONS: dict[Role, int] = {
    "dimmer": 0x0001,
    "red": 0x0205,
    "green": 0x0206,
    "blue": 0x0207,
    "white": 0x0212,
    "warm_white": 0x0213,
    "cool_white": 0x0214,
    "strobe": 0x0404,
    "speed": 0x0503,
    "effect": 0x0504,
}


class Slot(NamedTuple):
    """What RDM reports of one DMX slot."""

    name: str
    type: int
    label: int
    """One of E1.20's slot definitions. For a fine slot, the offset of its coarse one."""
    default: int = 0


def personalities_of(device: Device) -> tuple[Mode, ...]:
    return ("effect",) if device.segment.is_zone else PERSONALITIES


def slot_of(device: Device, offset: int) -> Slot:
    """Describes the slot at `offset` from the device's start address."""
    chart = CHARTS[device.patch.mode]
    header, pixel = _slots(chart.header), _slots(chart.pixel)
    before = int(device.patch.used.searchsorted(feed_address("artnet", device.universe)))
    if (index := before + offset) < len(header):
        slot = header[index]
    else:
        number, index = divmod(index - len(header), len(pixel))
        slot = pixel[index]._replace(name=f"Pixel {number + 1} {pixel[index].name.lower()}")
    if slot.type == _PRIMARY:
        return slot
    # At offset 0, the coarse slot is in the universe before.
    return slot._replace(label=offset - 1) if offset else slot._replace(type=_PRIMARY)


@cache
def _slots(channels: tuple[Channel, ...]) -> list[Slot]:
    return [slot for channel in channels for slot in _slots_of(channel)]


def _slots_of(channel: Channel) -> Iterator[Slot]:
    yield Slot(channel.name, _PRIMARY, _DEFINITIONS.get(channel.role, _UNDEFINED), channel.default)
    if channel.slots == 2:
        yield Slot(f"{channel.name} fine", _FINE, _UNDEFINED)
