"""This machine's network interfaces."""

import asyncio
import socket
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Interface

import psutil

from hardware.network.subnets import network_on, own_networks

_LINKS_AND_ADDRESSES = 0x11  # RTMGRP_LINK and RTMGRP_IPV4_IFADDR
_SETTLE_S, _POLL_S, _RECHECK_S = 0.2, 2.0, 20.0


@dataclass(frozen=True)
class Interface:
    """A network interface that is up and has an IPv4 address."""

    name: str
    index: int
    """Changes when the interface is created again, which loses its multicast groups."""
    addresses: tuple[str, ...]
    """The first is the one to use, and is link-local only if all are."""
    multicast: bool

    def has_name_or_address(self, name_or_address: str) -> bool:
        return name_or_address in (self.name, *self.addresses)


def interfaces() -> list[Interface]:
    """Lists the interfaces that are up and have an IPv4 address. Raises `OSError`."""
    by_name: dict[str, list[str]] = {}
    for name, network in own_networks():
        by_name.setdefault(name, []).append(str(network.ip))
    found, states = [], _states()
    for name, addresses in by_name.items():
        presumed = ["up"] if IPv4Address(addresses[0]).is_loopback else ["up", "multicast"]
        flags = presumed if states is None else states.get(name, [])
        if "up" in flags:
            with suppress(OSError):  # it has gone in the meantime
                index = socket.if_nametoindex(name)
                found.append(Interface(name, index, tuple(addresses), "multicast" in flags))
    return found


async def changes() -> AsyncGenerator[None, None]:
    """Yields whenever an interface or an address may have come or gone."""
    try:
        netlink = _subscribe()
    except (AttributeError, OSError):  # not Linux, or not allowed
        while True:
            await asyncio.sleep(_POLL_S)
            yield
    with netlink:
        while True:
            yield
            with suppress(OSError):  # a time-out, or so many events that some were lost
                async with asyncio.timeout(_RECHECK_S):
                    await asyncio.get_running_loop().sock_recv(netlink, 1)
            await asyncio.sleep(_SETTLE_S)
            with suppress(OSError):
                while netlink.recv(1):
                    pass


def name_of(address: str) -> str | None:
    """The name of the interface that has this address.

    Unlike `interfaces`, this asks no network driver, so it cannot hold up the event loop.
    """
    return next((name for name, own in _addresses(socket.AF_INET).items() if address in own), None)


def mac_of(address: str) -> bytes:
    links = _addresses(psutil.AF_LINK).get(name_of(address) or "", [""])
    return bytes.fromhex(links[0].replace(":", ""))[:6].ljust(6, b"\0")


def address_on(interface: str, peer: str) -> str | None:
    """The interface's address in the peer's network, or else its first."""
    found = network_on(interface, peer)
    return str(found[1].ip) if found else None


def broadcast_addresses(interface: str | None = None) -> set[str]:
    """The broadcast addresses that reach an interface, or that reach any."""
    networks = (each.network for each in _networks_of(interface) if not each.is_loopback)
    return {"255.255.255.255", *(str(n.broadcast_address) for n in networks if n.prefixlen < 31)}


def _subscribe() -> socket.socket:
    netlink = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW | socket.SOCK_NONBLOCK)
    try:
        netlink.bind((0, _LINKS_AND_ADDRESSES))
    except OSError:
        netlink.close()
        raise
    return netlink


def _states() -> dict[str, list[str]] | None:
    """Each interface's flags. psutil also asks for its speed, which emulators refuse."""
    try:
        return {name: state.flags.split(",") for name, state in psutil.net_if_stats().items()}
    except OSError:
        return None


def _networks_of(interface: str | None) -> list[IPv4Interface]:
    return [network for name, network in own_networks() if interface in (None, name)]


def _addresses(family: int) -> dict[str, list[str]]:
    """Each interface's addresses. One with a label, as in eth0:artnet, is still eth0's."""
    found: dict[str, list[str]] = {}
    for label, entries in psutil.net_if_addrs().items():
        for entry in entries:
            if entry.family == family:
                found.setdefault(label.partition(":")[0], []).append(entry.address)
    return found
