"""Listens for sACN, unicast and multicast."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterator
from contextlib import aclosing, asynccontextmanager, closing, contextmanager

from gateway.handles import AfterBatch
from gateway.live.receivers import Receivers
from gateway.live.sacn.receiver import SacnReceiver
from gateway.network.interfaces import Interface, changes, interfaces
from gateway.network.multicast import Memberships
from gateway.network.udp import UdpPort
from gateway.protocols.sacn import multicast_group
from gateway.runtime.tasks import Tasks
from mappings.model.inputs import SacnInput

log = logging.getLogger(__name__)


@asynccontextmanager
async def serve(
    settings: SacnInput, *, receivers: Receivers, after_batch: AfterBatch, tasks: Tasks
) -> AsyncIterator[None]:
    receiver = receivers.sacn
    receiver.repeats.forget_all()  # `allow` may have changed
    port = UdpPort(
        settings,
        receiver.stats,
        receiver.receive,
        shared=True,
        after_batch=after_batch,
        repeats=receiver.repeats,
    )
    with closing(port):
        if settings.bind.is_loopback:
            yield
            return
        with closing(_Groups(settings, receiver)) as groups:
            async with tasks.running(groups.follow_interfaces(), "sACN groups"):
                yield


class _Groups:
    """Keeps the groups joined while universes and interfaces come and go."""

    def __init__(self, settings: SacnInput, receiver: SacnReceiver) -> None:
        self._settings = settings
        self._receiver = receiver
        self._joined: dict[Interface, Memberships] | None = None
        with self._reporting():
            self._use(interfaces())
        self._disconnect = receiver.subscriptions_changed.connect(lambda _: self._join())

    async def follow_interfaces(self) -> None:
        async with aclosing(changes()) as events:
            async for _ in events:
                with self._reporting():
                    self._use(await asyncio.to_thread(interfaces))

    def close(self) -> None:
        self._disconnect()
        for memberships in (self._joined or {}).values():
            memberships.close()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"cannot list the interfaces to join multicast on: {error.strerror}"
            self._receiver.stats.notice(f"{cause}. Send by unicast")

    def _use(self, present: list[Interface]) -> None:
        chosen = [interface for interface in present if self._is_chosen(interface)]
        before = self._joined or {}
        if self._joined is None or before.keys() != set(chosen):
            self._announce(chosen, present)
        for interface in before.keys() - chosen:
            before[interface].close()
        self._joined = {each: before.get(each) or Memberships(each) for each in chosen}
        self._join()

    def _join(self) -> None:
        groups = {multicast_group(universe) for universe in self._receiver.subscriptions()}
        for memberships in (self._joined or {}).values():
            if failure := memberships.keep(groups):
                self._receiver.stats.notice(failure)

    def _is_chosen(self, interface: Interface) -> bool:
        bind, wanted = self._settings.bind, self._settings.interface
        if wanted:
            return interface.has_name_or_address(wanted)
        return interface.multicast if bind.is_unspecified else str(bind) in interface.addresses

    def _announce(self, chosen: list[Interface], present: list[Interface]) -> None:
        if chosen:
            log.info("sACN: multicast on %s", ", ".join(each.name for each in chosen))
        else:
            wanted, up = self._settings.interface or "a network", ", ".join(i.name for i in present)
            log.warning("sACN: multicast waits for %s to come up. Up now: %s", wanted, up)
