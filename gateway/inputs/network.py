"""This machine's network interfaces."""

import socket
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Interface:
    name: str
    index: int
    """A new one means that the interface was made anew, and has lost its groups."""
    addresses: tuple[str, ...]
    mac: bytes
    multicast: bool


def interfaces() -> list[Interface]:
    """Those that are up and have an IPv4 address."""
    found, states = [], psutil.net_if_stats()
    for name, entries in psutil.net_if_addrs().items():
        addresses = tuple(each.address for each in entries if each.family == socket.AF_INET)
        flags = states[name].flags.split(",") if name in states else []
        links = (each.address for each in entries if each.family == psutil.AF_LINK)
        if addresses and "up" in flags:
            mac = bytes.fromhex(next(links, "").replace(":", ""))[:6].ljust(6, b"\0")
            with suppress(OSError):  # it has gone in the meantime
                index = socket.if_nametoindex(name)
                found.append(Interface(name, index, addresses, mac, "multicast" in flags))
    return found


def interface_with(address: str) -> Interface | None:
    return next((each for each in interfaces() if address in each.addresses), None)


def address_towards(peer: str) -> str:
    """The local address that a packet to `peer` would come from. Nothing is sent."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect((peer, 9))
        return str(probe.getsockname()[0])
