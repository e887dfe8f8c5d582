"""The devices that strips take on this machine, named so that two gateways agree on them."""

import os
from collections.abc import Hashable, Iterable, Iterator
from pathlib import Path

from gateway.runtime.locks import Lock
from hardware.outputs.ws281x import Ws281xOutput
from hardware.outputs.ws281x.bus import PINS
from hardware.relay import line_of
from hardware.strip import Strip

_CURE = "run with --simulate"


def wire_of(strip: Strip) -> Hashable:
    """Equal for strips that lead to the same LEDs, by whatever link."""
    output = strip.output
    if device := _device_of(strip):
        output = output.model_copy(update={"device": str(device)})
    return output.type, output.wire(strip)


def device_locks(strips: Iterable[Strip]) -> Iterator[Lock]:
    for strip in strips:
        output, place = strip.output, f'strip "{strip.name}"'
        taken: list[str | Path] = [f"GPIO {pin}" for pin in output.pins]
        if device := _device_of(strip):
            # Without its chip select, spidev0.1 is the same wire as spidev0.0.
            wire = wire_of(strip)
            taken += [repr(wire), device]
            taken += (each for each in _beside(device) if _wire_at(strip, each) == wire)
        if isinstance(output, Ws281xOutput):
            taken += [PINS[output.gpio][0], f"DMA {output.dma}"]
        yield from (Lock(each, f"{place}: {output.bus_name}", _CURE) for each in taken)
        if strip.supply and (relay := strip.supply.relay):
            yield Lock(repr(line_of(relay)), f"{place}: the relay on GPIO {relay.gpio}", _CURE)


def _device_of(strip: Strip) -> Path | None:
    device = getattr(strip.output, "device", None)
    return Path(os.path.realpath(device)) if device and os.path.exists(device) else None  # noqa: PTH110 (never raises)


def _beside(device: Path) -> list[Path]:
    return sorted(each for each in device.parent.glob("*.*") if each.stem == device.stem)


def _wire_at(strip: Strip, device: Path) -> Hashable:
    return strip.output.type, strip.output.model_copy(update={"device": str(device)}).wire(strip)
