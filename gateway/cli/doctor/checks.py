"""Every check, in the order in which its results are shown."""

from collections.abc import Iterator

from gateway.cli.doctor import broker, devices, midi, network, storage
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from mappings.plan import Plan

_CHECKS = (
    devices.outputs,
    devices.relays,
    devices.buttons,
    devices.pins,
    devices.mapping_warnings,
    midi.device,
    network.addresses,
    network.ports,
    network.receive_buffers,
    storage.state_folder,
    storage.web_token,
    broker.connection,
)


def examine(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    for check in _CHECKS:
        yield from check(machine, plan)
