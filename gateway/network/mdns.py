"""The multicast DNS responder, which announces services on one interface.

Each interface has a responder of its own, so that a network is told only the addresses that it can
reach: many clients try just the first.
"""

import asyncio
import errno
import itertools
import logging
from collections.abc import Awaitable, Sequence
from contextlib import suppress
from typing import NamedTuple

from zeroconf import (
    NonUniqueNameException,
    RecordUpdate,
    RecordUpdateListener,
    ServiceInfo,
    Zeroconf,
)
from zeroconf.asyncio import AsyncZeroconf

from gateway.network import zeroconf_adapter
from gateway.network.host_names import announced_name

log = logging.getLogger(__name__)

_MAX_LABEL_BYTES = 63
_QUICK_RENAMES, _RENAME_PAUSE_S = 15, 5.0
"""So that a device which claims every name cannot make us flood the network."""
_ANNOUNCE_AGAIN_S = 1.0
_LATEST_ANSWER_S = 1.5
"""zeroconf holds answers back for a time, and sends them even if the name has gone since."""
_FIRST_CHECK_S, _LONGEST_CHECK_S = 1.0, 60.0
_NETWORK_GONE = {
    errno.EADDRNOTAVAIL,
    errno.EHOSTUNREACH,
    errno.EINVAL,
    errno.ENETDOWN,
    errno.ENETUNREACH,
    errno.ENODEV,
    errno.ENXIO,
}
"""What sending fails with once the address, the link or the interface has gone."""


class Advert(NamedTuple):
    """One service to announce."""

    kind: str
    """Such as _osc._udp."""
    addresses: tuple[str, ...]
    port: int


def _log_socket_errors_plainly(record: logging.LogRecord) -> bool:
    """A filter for zeroconf's log, which has a traceback for a packet that could not be sent."""
    error = record.exc_info[1] if record.exc_info else None
    if not isinstance(error, OSError):
        return True
    level = logging.DEBUG if error.errno in _NETWORK_GONE else logging.WARNING
    if record.levelno >= level:  # zeroconf lowers the level when an error repeats
        log.log(level, "mDNS: a packet was not sent: %s", error.strerror or error)
    return False


logging.getLogger("zeroconf").addFilter(_log_socket_errors_plainly)


async def respond(address: str, name: str, adverts: Sequence[Advert]) -> None:
    """Announces from that address until cancelled. Raises what keeps it from starting."""
    async with AsyncZeroconf(interfaces=[address]) as responder:
        zeroconf = responder.zeroconf
        await zeroconf.async_wait_for_start()
        if not zeroconf_adapter.has_joined_group(zeroconf):
            raise OSError("the multicast group cannot be joined")
        zeroconf_adapter.receive_only_own_interface(zeroconf)
        try:
            for number in itertools.count(1):
                await _NameClaim(zeroconf, instance_name(name, number), adverts).hold()
                if number >= _QUICK_RENAMES:
                    await asyncio.sleep(_RENAME_PAUSE_S)
        finally:
            # Closing would say goodbye too, but takes a quarter of a second over it.
            await _send_once(responder.async_unregister_all_services())


def instance_name(name: str, number: int) -> str:
    """One DNS label, in which zeroconf cannot write a dot."""
    suffix = f" ({number})" if number > 1 else ""
    label = name.replace(".", "_").encode()[: _MAX_LABEL_BYTES - len(suffix)]
    return label.decode(errors="ignore") + suffix


class _NameClaim(RecordUpdateListener):
    """One name for all of the gateway's services, so that a list shows which belong together.

    zeroconf avoids only a name that is already in use. Gateways that start together, or before
    their switch does, take the same one. Then the one whose host name and port sort first keeps it.
    """

    def __init__(self, zeroconf: Zeroconf, name: str, adverts: Sequence[Advert]) -> None:
        self._zeroconf = zeroconf
        self._name, self._address = name, adverts[0].addresses[0]
        self._services = [_service(name, advert) for advert in adverts]
        self._targets = {
            each.key: zeroconf_adapter.Target(each.server_key or "", each.port or 0)
            for each in self._services
        }
        self._conflict = asyncio.Event()
        self._lost = asyncio.Event()

    async def hold(self) -> None:
        """Uses the name, and returns once it is known to be another device's."""
        self._zeroconf.async_add_listener(self, None)
        try:
            if await self._is_free():
                await self._register()
                await self._defend()
                await self._withdraw()
        finally:
            self._zeroconf.async_remove_listener(self)

    def async_update_records(self, zc: Zeroconf, now: float, records: list[RecordUpdate]) -> None:
        for key, target in zeroconf_adapter.srv_targets(records, now):
            if (own := self._targets.get(key)) and target != own:
                self._conflict.set()
                if target < own:
                    self._lost.set()

    async def _is_free(self) -> bool:
        is_free = True
        try:
            async with asyncio.TaskGroup() as probes:
                for service in self._services:
                    probes.create_task(self._zeroconf.async_check_service(service, False))
        except* NonUniqueNameException:
            is_free = False
        return is_free and not self._conflict.is_set()

    async def _register(self) -> None:
        for service in self._services:
            # With this option it does not probe a second time. `_defend` announces.
            register = self._zeroconf.async_register_service(service, cooperating_responders=True)
            _send_nothing(await register)
        log.info('Announced "%s" on %s', self._name, self._address)

    async def _defend(self) -> None:
        """Announces at the start and after each conflict, and in between looks for one."""
        while not self._lost.is_set():
            self._conflict.clear()
            await self._announce()
            if not await _is_set(self._lost, within_s=_ANNOUNCE_AGAIN_S):
                await self._announce()
                await self._wait_for_conflict()

    async def _announce(self) -> None:
        for service in self._services:
            await _send_once(await self._zeroconf.async_update_service(service))

    async def _wait_for_conflict(self) -> None:
        """Keeps asking, for two devices may have missed each other's announcements."""
        pause_s = _FIRST_CHECK_S
        while not self._conflict.is_set():
            zeroconf_adapter.query_other_targets(self._zeroconf, self._services)
            await _is_set(self._conflict, within_s=pause_s)
            pause_s = min(2 * pause_s, _LONGEST_CHECK_S)

    async def _withdraw(self) -> None:
        """Withdraws only our SRV records. A whole goodbye would take the winner off lists too."""
        for service in self._services:
            _send_nothing(await self._zeroconf.async_unregister_service(service))
        for delay_s in 0, _LATEST_ANSWER_S:
            asyncio.get_running_loop().call_later(
                delay_s, zeroconf_adapter.withdraw_targets, self._zeroconf, self._services
            )


async def _send_once(broadcast: Awaitable[None]) -> None:
    """Lets one of zeroconf's broadcasts send its first packet, and cancels the repeats."""
    task = asyncio.ensure_future(broadcast)
    try:
        await asyncio.sleep(0)
    finally:
        task.cancel()


def _send_nothing(broadcast: Awaitable[None]) -> None:
    """Cancels one of zeroconf's broadcasts before its first packet."""
    asyncio.ensure_future(broadcast).cancel()


async def _is_set(event: asyncio.Event, *, within_s: float) -> bool:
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
