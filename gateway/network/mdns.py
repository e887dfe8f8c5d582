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
from contextlib import suppress
from typing import NamedTuple

from zeroconf import (  # type: ignore[attr-defined]  # its __all__ leaves DNSService out
    DNSOutgoing,
    DNSQuestion,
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
_QUERY, _ANSWER = 0x0000, 0x8400
_QUICK_RENAMES, _RENAME_PAUSE_S = 15, 5.0
"""So that a device which claims every name cannot make us flood the network."""
_ANNOUNCE_AGAIN_S = 1.0
_LATEST_ANSWER_S = 1.5
"""zeroconf holds answers back for a time, and sends them even if the name has gone since."""
_FIRST_CHECK_S, _LONGEST_CHECK_S = 1.0, 60.0


class Advert(NamedTuple):
    kind: str
    """Such as _osc._udp."""
    addresses: tuple[str, ...]
    port: int


async def respond(address: str, name: str, adverts: Sequence[Advert]) -> None:
    """On the interface with that address, until cancelled. Raises what keeps it from starting."""
    async with AsyncZeroconf(interfaces=[address]) as responder:
        zeroconf = responder.zeroconf
        await zeroconf.async_wait_for_start()
        if not zeroconf.engine.senders:
            raise OSError("the multicast group cannot be joined")
        _hear_only_own_interface(zeroconf)
        try:
            for number in itertools.count(1):
                await _Claim(zeroconf, instance_name(name, number), adverts).hold()
                if number >= _QUICK_RENAMES:
                    await asyncio.sleep(_RENAME_PAUSE_S)
        finally:
            # Closing would say goodbye too, but takes a quarter of a second over it.
            if goodbye := zeroconf.generate_unregister_all_services():
                zeroconf.async_send(goodbye)


def _hear_only_own_interface(zeroconf: Zeroconf) -> None:
    """Linux hands a socket its group's packets from every interface where anyone has joined."""
    if sys.platform == "linux":
        for reader in zeroconf.engine.readers:
            reader.sock.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, False)


def instance_name(name: str, number: int) -> str:
    """One DNS label, in which zeroconf cannot write a dot."""
    suffix = f" ({number})" if number > 1 else ""
    label = name.replace(".", "_").encode()[: _MAX_LABEL_BYTES - len(suffix)]
    return label.decode(errors="ignore") + suffix


class _Claim(RecordUpdateListener):
    """One name for all of the gateway's services, so that a list shows which belong together.

    zeroconf avoids only a name that is already in use. Gateways that start together, or before
    their switch does, take the same one. Then the one whose host name and port sort first keeps it.
    """

    def __init__(self, zeroconf: Zeroconf, name: str, adverts: Sequence[Advert]) -> None:
        self._zeroconf = zeroconf
        self._name, self._address = name, adverts[0].addresses[0]
        self._services = [_service(name, advert) for advert in adverts]
        self._records = {each.key: _way_to(each, each.host_ttl) for each in self._services}
        self._rival_heard = asyncio.Event()
        self._lost = asyncio.Event()

    async def hold(self) -> None:
        """Returns once the name is known to be another device's."""
        self._zeroconf.async_add_listener(self, None)
        try:
            if await self._is_free():
                self._take()
                await self._defend()
                self._give_up()
        finally:
            self._zeroconf.async_remove_listener(self)

    def async_update_records(self, zc: Zeroconf, now: float, records: list[RecordUpdate]) -> None:
        for heard in (each.new for each in records):
            own = self._records.get(heard.key)
            if own and isinstance(heard, DNSService) and heard != own and not heard.is_expired(now):
                self._rival_heard.set()
                if (heard.server_key, heard.port) < (own.server_key, own.port):
                    self._lost.set()

    async def _is_free(self) -> bool:
        is_free = True
        try:
            async with asyncio.TaskGroup() as probes:
                for service in self._services:
                    probes.create_task(self._zeroconf.async_check_service(service, False))
        except* NonUniqueNameException:
            is_free = False
        return is_free and not self._rival_heard.is_set()

    def _take(self) -> None:
        for service in self._services:
            self._zeroconf.registry.async_add(service)
        log.info('Announced "%s" on %s', self._name, self._address)

    async def _defend(self) -> None:
        """Announces at the start and to each rival, and in between asks whether there is one."""
        while not self._lost.is_set():
            self._rival_heard.clear()
            self._announce()
            if not await _happens(self._lost, within_s=_ANNOUNCE_AGAIN_S):
                self._announce()
                await self._look_for_a_rival()

    def _announce(self) -> None:
        for service in self._services:
            self._zeroconf.async_send(self._zeroconf.generate_service_broadcast(service, None))

    async def _look_for_a_rival(self) -> None:
        """Two that could not hear each other's announcements would otherwise never learn of it."""
        pause_s = _FIRST_CHECK_S
        while not self._rival_heard.is_set():
            query = DNSOutgoing(_QUERY)
            for own in self._records.values():
                query.add_question(DNSQuestion(own.name, own.type, own.class_))
                query.add_answer_at_time(own, 0)  # a known answer, so only a rival replies
            self._zeroconf.async_send(query)
            await _happens(self._rival_heard, within_s=pause_s)
            pause_s = min(2 * pause_s, _LONGEST_CHECK_S)

    def _give_up(self) -> None:
        """Withdraws only the way to us. A whole goodbye would take the winner off the lists too."""
        self._zeroconf.registry.async_remove(self._services)
        goodbye = DNSOutgoing(_ANSWER)
        for service in self._services:
            goodbye.add_answer_at_time(_way_to(service, ttl_s=0), 0)
        for delay_s in 0, _LATEST_ANSWER_S:
            asyncio.get_running_loop().call_later(delay_s, self._zeroconf.async_send, goodbye)


def _way_to(service: ServiceInfo, ttl_s: int) -> DNSService:
    """Its SRV record, without the bit that has clients drop all others of that name."""
    record = service.dns_service(override_ttl=ttl_s)
    record.unique = False
    return record


async def _happens(event: asyncio.Event, *, within_s: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(within_s):
            await event.wait()
    return event.is_set()


def _service(name: str, advert: Advert) -> ServiceInfo:
    return ServiceInfo(
        f"{advert.kind}.local.",
        f"{name}.{advert.kind}.local.",
        advert.port,
        properties={"txtvers": "1"},  # a TXT record must not be empty
        server=f"{announced_name(advert.addresses[0])}.",
        parsed_addresses=list(advert.addresses),
    )
