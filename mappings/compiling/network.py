"""Gives network outputs their sender's identity and their rate, and finds those that loop back."""

import os
import socket
from collections.abc import Iterator
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Interface, ip_address

from hardware.network.origin import Origin
from hardware.network.subnets import own_networks
from hardware.outputs import by_output_type
from hardware.outputs.dmx import DmxOutput
from hardware.problems import Problem
from hardware.strip import Strip
from mappings.addresses import PROTOCOL_TITLES, PROTOCOLS
from mappings.model.inputs import Listener
from mappings.plan import Plan


def as_sent(plan: Plan) -> Plan:
    """The plan as its network outputs send it: under an identity, and no faster than they can."""
    strips = {name: _with_origin(each, plan) for name, each in plan.strips.items()}
    return _with_fps_limits(replace(plan, strips=strips))


def _with_origin(strip: Strip, plan: Plan) -> Strip:
    if not isinstance(strip.output, DmxOutput):
        return strip
    settings = plan.mapping.strips[strip.name]
    # No two gateways on a machine have the same state folder and node.
    instance = f"{os.path.realpath(plan.state_dir)} {settings.node or ''}"
    output = strip.output.sent_by(Origin(replace(plan, node=settings.node).title, instance))
    return replace(strip, output=output)


def _with_fps_limits(plan: Plan) -> Plan:
    """Lowers each strip's `max_fps` to what its controller's `packet_gap` lets through."""
    by_node: dict[str | None, list[Strip]] = {}
    for name, strip in plan.strips.items():
        by_node.setdefault(plan.mapping.strips[name].node, []).append(strip)
    limited = {
        name: replace(plan.strips[name], max_fps=fps)
        for strips in by_node.values()
        for kind, plugged in by_output_type(strips)
        for name, fps in kind.fps_limits(plugged).items()
        if fps < plan.strips[name].max_fps
    }
    return replace(plan, strips=plan.strips | limited)


def loops(plan: Plan) -> Iterator[Problem]:
    by_node: dict[str | None, Plan] = {}
    for name, strip in plan.strips.items():
        if not isinstance(output := strip.output, DmxOutput):
            continue
        protocol = next(each for each in PROTOCOLS if each == output.type)
        if not plan.universes(protocol) or not _reaches(
            output, getattr(plan.mapping.inputs, protocol)
        ):
            continue
        if (node := plan.mapping.strips[name].node) not in by_node:
            by_node[node] = plan.share_of(node) if node else plan
        sent = set(output.windows(strip).universes)
        if both := sent.intersection(by_node[node].universes(protocol)):
            cause = (
                f'strip "{name}" makes a loop: it sends {PROTOCOL_TITLES[protocol]} universe '
                f"{min(both)} to where this gateway listens for it"
            )
            cure = "Send on other universes, or set host to the controller's own address."
            yield Problem(cause, cure, ("strips", name, "output", "universe"))


def _reaches(output: DmxOutput, listener: Listener) -> bool:
    """Whether the listener gets what the output sends, as far as can be told with no look-up."""
    if output.port != listener.port or output.mistake:
        return False
    bind, host = listener.bind, (output.host or "255.255.255.255").lower().removesuffix(".")
    if host.removesuffix(".local") == socket.gethostname().lower():
        return not bind.is_loopback
    try:
        address = ip_address("127.0.0.1" if host in ("localhost", "0.0.0.0") else host)
    except ValueError:
        return False
    if not isinstance(address, IPv4Address):  # the listeners have only IPv4
        return False
    if address.is_loopback or bind.is_loopback:
        return bind == address or (address.is_loopback and bind.is_unspecified)
    own = [network for _, network in own_networks()]
    if address.is_multicast or _is_broadcast(address, own):
        return not _are_apart(output.interface, listener)
    return bind == address or (bind.is_unspecified and address in (each.ip for each in own))


def _is_broadcast(address: IPv4Address, own: list[IPv4Interface]) -> bool:
    """Whether it is a broadcast address. Off this machine's networks, the last byte decides."""
    if networks := [each.network for each in own if address in each.network]:
        return any(address == n.broadcast_address and n.prefixlen < 31 for n in networks)
    return address.packed[-1] == 255


def _are_apart(interface: str | None, listener: Listener) -> bool:
    """Whether the mapping puts the output and the listener on two networks."""
    heard_on = getattr(listener, "interface", None)
    if not heard_on and not listener.bind.is_unspecified:
        heard_on = str(listener.bind)
    names = {str(network.ip): name for name, network in own_networks()}
    if not (interface and heard_on):
        return False
    return bool(names.get(interface, interface) != names.get(heard_on, heard_on))
