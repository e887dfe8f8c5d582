"""Announces services on one interface, with multicast DNS.

Each interface has a responder of its own, so that a network is told only the addresses that it can
reach: many clients try just the first.
"""

import asyncio
import itertools
import logging
import socket
import sys
from collections.abc import Sequence
from typing import NamedTuple

from zeroconf import (  # type: ignore[attr-defined]  # its __all__ leaves DNSService out
    DNSService,
    NonUniqueNameException,
    RecordUpdate,
    RecordUpdateListener,
    ServiceInfo,
    Zeroconf,
)
from zeroconf.asyncio import AsyncZeroconf

from gateway.network.host_names import announced_name

log = logging.getLogger(__name__)

_MAX_LABEL_BYTES = 63
_IP_MULTICAST_ALL = 49
_RENAME_AFTER_S = 1.0
"""So that a device which claims every name cannot make us flood the network."""


class Advert(NamedTuple):
    name: str
    kind: str
    """Such as _osc._udp."""
    addresses: tuple[str, ...]
    port: int


async def respond(address: str, adverts: Sequence[Advert]) -> None:
    """On the interface with that address, until cancelled. Raises what keeps it from starting."""
    async with AsyncZeroconf(interfaces=[address]) as responder:
        zeroconf = responder.zeroconf
        await zeroconf.async_wait_for_start()
        if not zeroconf.engine.senders:
            raise OSError("the multicast group cannot be joined")
        _hear_only_own_interface(zeroconf)
        try:
            async with asyncio.TaskGroup() as group:
                for advert in adverts:
                    group.create_task(_hold_a_name(zeroconf, advert))
        finally:
            # Closing would say goodbye too, but takes a quarter of a second over it.
            if goodbye := zeroconf.generate_unregister_all_services():
                zeroconf.async_send(goodbye)


def _hear_only_own_interface(zeroconf: Zeroconf) -> None:
    """Linux hands a socket its group's packets from every interface where anyone has joined."""
    if sys.platform == "linux":
        for reader in zeroconf.engine.readers:
            reader.sock.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, False)


async def _hold_a_name(zeroconf: Zeroconf, advert: Advert) -> None:
    for number in itertools.count(1):
        name = instance_name(advert.name, number)
        info = ServiceInfo(
            f"{advert.kind}.local.",
            f"{name}.{advert.kind}.local.",
            advert.port,
            properties={"txtvers": "1"},  # a TXT record must not be empty
            server=f"{announced_name(advert.addresses[0])}.",
            parsed_addresses=list(advert.addresses),
        )
        rivals = _Rivals(info)
        zeroconf.async_add_listener(rivals, None)
        try:
            await (await zeroconf.async_register_service(info))
            log.info('Announced "%s" as %s on %s', name, advert.kind, advert.addresses[0])
            await rivals.have_won.wait()
            zeroconf.registry.async_remove(info)  # a goodbye would withdraw the winner's name
        except NonUniqueNameException:
            pass
        finally:
            zeroconf.async_remove_listener(rivals)
        await asyncio.sleep(_RENAME_AFTER_S)


def instance_name(name: str, number: int) -> str:
    """One DNS label, in which zeroconf cannot write a dot."""
    suffix = f" ({number})" if number > 1 else ""
    label = name.replace(".", "_").encode()[: _MAX_LABEL_BYTES - len(suffix)]
    return label.decode(errors="ignore") + suffix


class _Rivals(RecordUpdateListener):
    """zeroconf avoids only a name that is already in use.

    Gateways that are switched on together, or cabled together later, take the same one. Then the
    one whose host name and port sort first keeps it.
    """

    def __init__(self, own: ServiceInfo) -> None:
        self.have_won = asyncio.Event()
        self._name = own.key
        self._rank = own.server_key or "", own.port or 0

    def async_update_records(self, zc: Zeroconf, now: float, records: list[RecordUpdate]) -> None:
        services = (each.new for each in records if isinstance(each.new, DNSService))
        claims = (each for each in services if each.key == self._name and not each.is_expired(now))
        if any((each.server_key, each.port) < self._rank for each in claims):
            self.have_won.set()
