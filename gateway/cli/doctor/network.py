"""Checks interfaces, ports and receive buffers."""

import math
from collections.abc import Iterator

from gateway.cli.doctor.sockets import Holder, Transport, holders
from gateway.network.interfaces import Interface, interfaces
from gateway.network.udp_socket import RECEIVE_BUFFER_BYTES
from gateway.services import wanted_services
from hardware.machine import Machine
from hardware.machine.results import CheckResult, ok, problem, warning
from mappings.addresses import PROTOCOL_TITLES
from mappings.model.inputs import Listener, SacnInput
from mappings.plan import Plan

_TITLES = PROTOCOL_TITLES | {"osc": "OSC", "oscquery": "OSCQuery", "web": "the dashboard"}
_TRANSPORTS: dict[str, tuple[Transport, ...]] = {
    "osc": ("udp", "tcp"),
    "oscquery": ("tcp",),
    "web": ("tcp",),
}

_PACKET_COST_BYTES = 2304
"""What Linux charges a socket for a packet that a network driver put in a 2 KiB buffer."""
_FRAMES_OF_ROOM = 4
_DDP_PACKET_BYTES = 1440


def _listeners(plan: Plan) -> dict[str, Listener]:
    return {n: each for n, each in wanted_services(plan).items() if isinstance(each, Listener)}


def addresses(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    """Checks that each `bind` address exists, and that sACN multicast can be joined."""
    try:
        present = interfaces()
    except OSError as error:
        text = f"The network interfaces cannot be listed ({error}), so they were not checked."
        yield warning(text, "An emulator or a sandbox may forbid it. Compare with:", "ip address")
        return
    own = [address for interface in present for address in interface.addresses]
    for name, listener in _listeners(plan).items():
        bind = listener.bind
        if not (bind.is_unspecified or bind.is_loopback or str(bind) in own):
            text = f"This machine lacks {bind}, the address for {_TITLES[name]}."
            yield problem(text, f"Set bind to 0.0.0.0, or to one of: {', '.join(own)}.")
        elif isinstance(listener, SacnInput) and not bind.is_loopback:
            yield _multicast(machine, present, listener.interface)


def _multicast(machine: Machine, present: list[Interface], wanted: str | None) -> CheckResult:
    able = [each.name for each in present if each.multicast]
    if wanted is None and able:
        return ok(f"sACN multicast can be joined on {', '.join(able)}.")
    if wanted is None:
        return warning("No network is up, so no console can be heard.", "Connect one.")
    if any(each.has_name_or_address(wanted) for each in present):
        return ok(f"sACN's interface, {wanted}, is up.")
    if wanted in machine.names("/sys/class/net"):
        text = f"sACN's interface, {wanted}, is down or has no IPv4 address."
        return problem(
            text, "Check its cable and its address, and run:", f"sudo ip link set {wanted} up"
        )
    text = f"sACN's interface, {wanted}, does not exist."
    if not able:
        return problem(text, "Connect a network, and name its interface in the mapping.")
    return problem(
        text, f"Up now: {', '.join(able)}. Under inputs.sacn, write:", f"interface: {able[0]}"
    )


def ports(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    """Checks that each port is free, or held by one gateway."""
    lowest_port = machine.number("/proc/sys/net/ipv4/ip_unprivileged_port_start")
    for name, listener in _listeners(plan).items():
        for transport in _TRANSPORTS.get(name, ("udp",)):
            port = f"{transport.upper()} port {listener.port}, for {_TITLES[name]},"
            held_by = holders(machine, transport, listener.bind, listener.port)
            key = getattr(listener, "key", f"inputs.{name}")
            if machine.is_container() and held_by == [Holder()]:
                text = f"{port} is held outside this container, perhaps by pixelgate itself."
                yield warning(text, "To ask in the gateway's own, use `docker compose exec`.")
            elif others := [holder for holder in held_by if not holder.is_a_gateway]:
                yield _taken(port, key, others[0], f"-l{transport[0]}np 'sport = :{listener.port}'")
            elif len(held_by) > 1:
                pids = " and ".join(str(holder.pid) for holder in held_by)
                text = f"{port} is held by several gateways (pids {pids}). Unicast reaches one."
                yield problem(text, "Stop all but one, or give each a port of its own.")
            elif held_by:
                yield ok(f"{port} is held by pixelgate itself (pid {held_by[0].pid}).")
            elif listener.port < (lowest_port or 0) and machine.user() != "root":
                setting = f"{key}.{'query' if name == 'oscquery' else 'port'}"
                yield problem(
                    f"{port} is kept for root.", f"Set {setting} to {lowest_port} or more."
                )
            else:
                yield ok(f"{port} is free.")


def _taken(port: str, key: str, holder: Holder, ss_arguments: str) -> CheckResult:
    cure = f"Set another port under {key} in the mapping, or"
    if holder.pid is None:
        return problem(f"{port} is in use.", f"{cure} see who has it:", f"sudo ss {ss_arguments}")
    command = f"sudo systemctl disable --now {holder.unit}" if holder.unit else f"kill {holder.pid}"
    text = f"{port} is held by {holder.program[0]} (pid {holder.pid})."
    return problem(text, f"{cure} stop that program:", command)


def receive_buffers(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    """Checks that a socket can hold a few frames. A console sends each frame in one burst."""
    universes = len(plan.universes("sacn")), len(plan.universes("artnet"))
    packets = max(*universes, math.ceil(plan.ddp_bytes / _DDP_PACKET_BYTES))
    if not packets or not (rmem_max := machine.number("/proc/sys/net/core/rmem_max")):
        return
    room = 2 * rmem_max // _PACKET_COST_BYTES  # Linux doubles what it grants
    text = f"A receive buffer holds about {room} packets, and a frame has {packets}."
    if room >= packets * _FRAMES_OF_ROOM or rmem_max >= RECEIVE_BUFFER_BYTES:
        yield ok(text)
        return
    # Root is not bound by the limit, but the service that runs the show may well be.
    report = warning if machine.user() == "root" else problem
    yield report(
        f"{text} A short stall would lose some.",
        "Run these, and restart pixelgate:",
        f"echo net.core.rmem_max={RECEIVE_BUFFER_BYTES} | sudo tee /etc/sysctl.d/90-pixelgate.conf",
        "sudo sysctl --system",
    )
