"""The IPv4 networks that this machine is on. Nothing here waits for a driver, or sends."""

import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Interface

import psutil

_ANY_GROUP = "239.255.0.1"


def own_networks() -> list[tuple[str, IPv4Interface]]:
    """Each of this machine's networks, with its interface's name less any label (eth0:artnet).

    Link-local ones come last, as RFC 3927 prefers, though Linux lists them first.
    """
    networks = [
        (label.partition(":")[0], IPv4Interface(f"{entry.address}/{entry.netmask or 32}"))
        for label, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET
    ]
    return sorted(networks, key=lambda pair: pair[1].is_link_local)


def address_towards(peer: str) -> str:
    """The local address that a packet to `peer` would come from."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect((peer, 9))
        return str(probe.getsockname()[0])


def network_on(interface: str | None, peer: str | None = None) -> tuple[str, IPv4Interface] | None:
    """The network on an interface that is given by its name or its address.

    Of several, it is the one that `peer` is in. With no interface, it is the one that multicast is
    routed to, or else the first: a show's network often has no router, and so no route that would
    decide.
    """
    networks = own_networks()
    if interface is None:
        networks = _routed([pair for pair in networks if not pair[1].is_loopback])
    chosen = [pair for pair in networks if interface in (None, pair[0], str(pair[1].ip))]
    near = [pair for pair in chosen if peer and IPv4Address(peer) in pair[1].network]
    return next(iter(near or chosen), None)


def _routed(networks: list[tuple[str, IPv4Interface]]) -> list[tuple[str, IPv4Interface]]:
    """The networks of the interface that multicast is routed to, the best first, or else all."""
    with suppress(OSError):
        source = address_towards(_ANY_GROUP)
        names = {name for name, each in networks if str(each.ip) == source}
        if routed := [pair for pair in networks if pair[0] in names]:
            return sorted(routed, key=lambda p: (p[1].is_link_local, str(p[1].ip) != source))
    return networks
