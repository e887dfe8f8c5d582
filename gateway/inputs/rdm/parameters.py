"""What a responder answers to each GET."""

import re
import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gateway import VERSION
from gateway.handles import Strips
from gateway.inputs.rdm.directory import Device
from gateway.inputs.rdm.personalities import Slot, personalities_of, slot_of
from gateway.protocols.rdm import Nack, NackError, Pid, label
from gateway.show.desk import Desk
from gateway.show.repatch.amended_plan import AmendedPlan, RefusedError, patch_from
from gateway.show.repatch.changes import Start, Subject
from hardware.power.current import worst_case_ma
from mappings.addresses import SLOTS
from mappings.compiling.patching import FOOTPRINTS

ALL_SENSORS = 0xFF

_RDM_1_0, _FIXED_FIXTURE, _LED = 0x0100, 0x0101, 0x0004
_CURRENT, _AMPERES_DC = 0x02, 0x05
_MA_BY_PREFIX = {3: 1, 2: 10, 1: 100, 0: 1000}
_HIGHEST_READING = 0x7FFF
_VERSION_ID = bytes(min(int(part), 255) for part in re.findall(r"\d+", VERSION)[:3]).rjust(4, b"\0")
_REQUIRED = {
    Pid.SUPPORTED_PARAMETERS,
    Pid.DEVICE_INFO,
    Pid.SOFTWARE_VERSION_LABEL,
    Pid.DMX_START_ADDRESS,
    Pid.IDENTIFY_DEVICE,
}
"""E1.20 keeps these out of the list of supported parameters."""


class Answers(NamedTuple):
    """One device, and all that its answers are read from."""

    device: Device
    amended: AmendedPlan
    desk: Desk
    strips: Strips

    @property
    def footprint(self) -> int:
        return int(self.device.window.stop - self.device.window.start)

    @property
    def personality(self) -> bytes:
        modes = personalities_of(self.device)
        return bytes([modes.index(self.device.patch.mode) + 1, len(modes)])

    @property
    def address(self) -> bytes:
        return int(self.device.window.start + 1).to_bytes(2)

    @property
    def sensors(self) -> list[str]:
        return self.device.strips[:ALL_SENSORS]

    def device_info(self) -> bytes:
        # Consoles cache footprints by model, and ours depend on the number of pixels.
        model = 0 if self.device.segment.is_zone else min(self.device.segment.size, 0xFFFF)
        what = struct.pack("!3H4sH", _RDM_1_0, model, _FIXED_FIXTURE, _VERSION_ID, self.footprint)
        return what + self.personality + self.address + struct.pack("!HB", 0, len(self.sensors))

    def model_description(self) -> bytes:
        segment = self.device.segment
        return label("Zone" if segment.is_zone else f"Segment, {segment.size} px")

    def device_label(self) -> bytes:
        name, is_zone = self.device.name, self.device.segment.is_zone
        return label(name if is_zone else self.amended.value(Subject("label", name)))

    def identify_device(self) -> bytes:
        return bytes([all(is_identifying(self.desk, each.name) for each in self.device.members)])

    def personality_description(self, number: int) -> bytes:
        modes, device = personalities_of(self.device), self.device
        mode = modes[within(number - 1, len(modes))]
        if device.segment.is_zone:
            return struct.pack("!BH", number, self.footprint) + label(mode)
        start: Start = self.amended.value(Subject("patch", device.name))
        try:
            patch = patch_from(device.segment, start.model_copy(update={"mode": mode}))
        except RefusedError:
            slots, text = min(FOOTPRINTS[mode].slots(device.segment.size), SLOTS), str(mode)
        else:
            window = patch.windows.get(device.universe, slice(0, 0))
            slots, universes = window.stop - window.start, len(patch.universes)
            text = mode if universes == 1 else f"{mode}, over {universes} universes"
        return struct.pack("!BH", number, slots) + label(text)

    def slot_info(self) -> bytes:
        return b"".join(struct.pack("!HBH", at, s.type, s.label) for at, s in self._slots())

    def slot_description(self, offset: int) -> bytes:
        return offset.to_bytes(2) + label(slot_of(self.device, within(offset, self.footprint)).name)

    def default_slot_values(self) -> bytes:
        return b"".join(struct.pack("!HB", at, slot.default) for at, slot in self._slots())

    def sensor_definition(self, number: int) -> bytes:
        strip, prefix, highest, normal = self._sensor(number)
        kind = bytes([number, _CURRENT, _AMPERES_DC, prefix])
        return kind + struct.pack("!4hB", 0, highest, 0, normal, 0) + label(f"Est. current {strip}")

    def sensor_value(self, number: int) -> bytes:
        strip, prefix, highest, _ = self._sensor(number)
        reading = round(self.strips()[strip].status().current_ma / _MA_BY_PREFIX[prefix])
        return struct.pack("!Bh6x", number, min(reading, highest))

    def _slots(self) -> Iterator[tuple[int, Slot]]:
        return ((offset, slot_of(self.device, offset)) for offset in range(self.footprint))

    def _sensor(self, number: int) -> tuple[str, int, int, int]:
        """A sensor's strip, finest prefix that fits, highest reading and highest normal reading."""
        strip = self.amended.plan.strips[self.sensors[within(number, len(self.sensors))]]
        worst_ma = worst_case_ma(strip)
        prefix = next((p for p, ma in _MA_BY_PREFIX.items() if worst_ma / ma < _HIGHEST_READING), 0)
        highest, limit = (
            min(round(ma / _MA_BY_PREFIX[prefix]), _HIGHEST_READING)
            for ma in (worst_ma, strip.max_current_ma or worst_ma)
        )
        highest = max(highest, 1)
        return strip.name, prefix, highest, min(max(limit, 1), highest)


def is_identifying(desk: Desk, segment: str) -> bool:
    run = desk.patterns.get(("segment", segment))
    return bool(run and run.pattern == "identify")


def within(index: int, count: int) -> int:
    """The index, if it is below `count`. Raises `NackError`."""
    if not 0 <= index < count:
        raise NackError(Nack.DATA_OUT_OF_RANGE)
    return index


class Getter(NamedTuple):
    """How to answer a GET of one parameter."""

    read: Callable[..., bytes]
    """Takes the `Answers`, and then the request's fields."""
    asked_with: str = ""
    """The request's `struct` layout."""
    item_bytes: int = 1
    """A list that is too long for one reply is cut between its items."""


def _supported(_: Answers) -> bytes:
    return b"".join(pid.to_bytes(2) for pid in GETTERS if pid not in _REQUIRED)


GETTERS: dict[int, Getter] = {
    Pid.SUPPORTED_PARAMETERS: Getter(_supported),
    Pid.DEVICE_INFO: Getter(Answers.device_info),
    Pid.PRODUCT_DETAIL_ID_LIST: Getter(lambda _: _LED.to_bytes(2)),
    Pid.DEVICE_MODEL_DESCRIPTION: Getter(Answers.model_description),
    Pid.MANUFACTURER_LABEL: Getter(lambda _: label("pixelgate")),
    Pid.DEVICE_LABEL: Getter(Answers.device_label),
    Pid.SOFTWARE_VERSION_LABEL: Getter(lambda _: label(VERSION)),
    Pid.DMX_PERSONALITY: Getter(lambda a: a.personality),
    Pid.DMX_PERSONALITY_DESCRIPTION: Getter(Answers.personality_description, "B"),
    Pid.DMX_START_ADDRESS: Getter(lambda a: a.address),
    Pid.SLOT_INFO: Getter(Answers.slot_info, item_bytes=5),
    Pid.SLOT_DESCRIPTION: Getter(Answers.slot_description, "H"),
    Pid.DEFAULT_SLOT_VALUE: Getter(Answers.default_slot_values, item_bytes=3),
    Pid.SENSOR_DEFINITION: Getter(Answers.sensor_definition, "B"),
    Pid.SENSOR_VALUE: Getter(Answers.sensor_value, "B"),
    Pid.IDENTIFY_DEVICE: Getter(Answers.identify_device),
}
