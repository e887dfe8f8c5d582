"""The adapter for zeroconf: its sockets, and the single SRV records that it has no call for.

No other module uses `Zeroconf.engine`, or a name that zeroconf's `__all__` leaves out.
tests/test_library_adapters.py checks these against the installed version, and pyproject.toml
bounds that.
"""

import socket
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from zeroconf import (  # type: ignore[attr-defined]
    DNSOutgoing,
    DNSQuestion,
    DNSService,
    RecordUpdate,
    ServiceInfo,
    Zeroconf,
)

_IP_MULTICAST_ALL = 49
_QUERY, _ANSWER = 0x0000, 0x8400


class Target(NamedTuple):
    """The host and the port that an SRV record leads to."""

    host: str
    port: int


def has_joined_group(zeroconf: Zeroconf) -> bool:
    """Whether it can send. zeroconf starts even if it could not join the multicast group."""
    return bool(zeroconf.engine.senders)


def receive_only_own_interface(zeroconf: Zeroconf) -> None:
    """Linux hands a socket its group's packets from every interface where anyone has joined."""
    if sys.platform == "linux":
        for reader in zeroconf.engine.readers:
            reader.sock.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, False)


def srv_targets(updates: Iterable[RecordUpdate], now: float) -> Iterator[tuple[str, Target]]:
    """The key and the target of each SRV record that has not expired."""
    for record in (each.new for each in updates):
        if isinstance(record, DNSService) and not record.is_expired(now):
            yield record.key, Target(record.server_key, record.port)


def query_other_targets(zeroconf: Zeroconf, services: Iterable[ServiceInfo]) -> None:
    """Asks who else has these names. Ours go along as known answers, so only others reply."""
    query = DNSOutgoing(_QUERY)
    for service in services:
        own = _shared_srv(service, service.host_ttl)
        query.add_question(DNSQuestion(own.name, own.type, own.class_))
        query.add_answer_at_time(own, 0)
    zeroconf.async_send(query)


def withdraw_targets(zeroconf: Zeroconf, services: Iterable[ServiceInfo]) -> None:
    """Sends a goodbye for our SRV records alone."""
    goodbye = DNSOutgoing(_ANSWER)
    for service in services:
        goodbye.add_answer_at_time(_shared_srv(service, ttl_s=0), 0)
    zeroconf.async_send(goodbye)


def _shared_srv(service: ServiceInfo, ttl_s: int) -> DNSService:
    """Its SRV record, without the bit that has clients drop all others of that name."""
    record = service.dns_service(override_ttl=ttl_s)
    record.unique = False
    return record
