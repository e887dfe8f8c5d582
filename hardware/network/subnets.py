"""The IPv4 networks that this machine is on. Nothing here waits for a driver, or sends."""

import socket
from contextlib import suppress
from ipaddress import IPv4Interface

import psutil

_ANY_GROUP = "239.255.0.1"


def own_networks() -> list[tuple[str, IPv4Interface]]:
    """Each of this machine's networks, with its interface's name less any label (eth0:artnet)."""
    return [
        (label.partition(":")[0], IPv4Interface(f"{entry.address}/{entry.netmask or 32}"))
        for label, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET
    ]


def address_towards(peer: str) -> str:
    """The local address that a packet to `peer` would come from."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect((peer, 9))
        return str(probe.getsockname()[0])


def network_on(interface: str | None) -> tuple[str, IPv4Interface] | None:
    """The network on an interface that is given by its name or its address.

    With None, it is the one that multicast is routed to, or else the first: a show's network often
    has no router, and so no route that would decide.
    """
    networks = own_networks()
    if interface is None:
        networks = [(name, each) for name, each in networks if not each.is_loopback]
        with suppress(OSError):
            routed = address_towards(_ANY_GROUP)
            networks.sort(key=lambda pair: str(pair[1].ip) != routed)
    chosen = (pair for pair in networks if interface in (None, pair[0], str(pair[1].ip)))
    return next(chosen, None)
