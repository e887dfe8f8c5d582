"""Every check, in the order in which its findings are shown."""

from collections.abc import Iterator

from gateway.doctor import broker, devices, network, spi, storage
from gateway.doctor.findings import Finding
from gateway.doctor.machine import Machine
from mappings.plan import Plan

_CHECKS = (
    devices.drivers,
    spi.buses,
    spi.buffer,
    spi.core_clock,
    devices.ws281x,
    devices.relays,
    network.addresses,
    network.ports,
    network.receive_buffers,
    storage.state_folder,
    storage.web_token,
    broker.connection,
)


def examine(machine: Machine, plan: Plan) -> Iterator[Finding]:
    for check in _CHECKS:
        yield from check(machine, plan)
