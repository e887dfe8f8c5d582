"""Names and locks for the devices that strips use, the same for every gateway on a machine."""

from collections.abc import Hashable, Iterable, Iterator

from gateway.runtime.locks import Lock
from hardware.power.relay import line_of
from hardware.strip import Strip

_CURE = "run with --simulate"


def wire_of(strip: Strip) -> Hashable:
    """Equal for strips that lead to the same LEDs, by whatever link."""
    return strip.output.type, strip.output.resolved().wire(strip)


def device_locks(strips: Iterable[Strip]) -> Iterator[Lock]:
    for strip in strips:
        output, place = strip.output, f'strip "{strip.name}"'
        yield from (Lock(each, f"{place}: {output.bus_name}", _CURE) for each in output.devices())
        if strip.supply and (relay := strip.supply.relay):
            yield Lock(repr(line_of(relay)), f"{place}: the relay on GPIO {relay.gpio}", _CURE)
