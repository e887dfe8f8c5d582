"""The MQTT broker that the mapping names."""

import socket
from collections.abc import Iterator

from gateway.doctor.findings import Finding, ok, problem
from gateway.doctor.machine import Machine
from mappings.plan import Plan

_TIMEOUT_S = 5.0


def connection(machine: Machine, plan: Plan) -> Iterator[Finding]:
    if not (mqtt := plan.mapping.inputs.mqtt):
        return
    try:
        socket.create_connection((mqtt.host, mqtt.port), _TIMEOUT_S).close()
    except OSError as error:
        yield problem(f"The broker at {mqtt.host}:{mqtt.port} cannot be reached: {error}.", "")
    else:
        yield ok(f"The broker at {mqtt.host}:{mqtt.port} answers.")
