"""The mDNS service, which announces the reachable listeners on every interface that comes up.

It has a thread and an event loop of its own, since a responder reads whatever any device announces.
"""

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future
from contextlib import aclosing, asynccontextmanager, suppress
from ipaddress import IPv4Address

import psutil

from gateway.network.interfaces import Interface, changes, interfaces
from gateway.network.mdns import Advert, respond
from gateway.runtime.blocking import in_background
from gateway.runtime.input_stats import InputStats
from mappings.model.discovery import Announcement

_GOODBYE_S = 1.0
"""The longest that a stop waits for the announcements to be withdrawn."""
_RETRY_S = 10.0

Report = Callable[[str], object]
"""Takes a notice for the operator."""


@asynccontextmanager
async def serve(settings: Announcement, *, stats: InputStats) -> AsyncIterator[None]:
    """Announces in the background. It never refuses to start: the show does not depend on it."""
    loop = asyncio.get_running_loop()
    stop: Future[None] = Future()

    def report(notice: str) -> None:
        if not stop.done():
            loop.call_soon_threadsafe(stats.notice, notice)

    async def announce() -> None:
        following = asyncio.create_task(_follow_interfaces(settings, report))
        await asyncio.wrap_future(stop)
        following.cancel()
        await asyncio.wait([following])

    thread = asyncio.create_task(in_background(lambda: asyncio.run(announce())))
    try:
        yield
    finally:
        stop.set_result(None)
        await asyncio.wait([thread], timeout=_GOODBYE_S)
        thread.cancel()


async def _follow_interfaces(settings: Announcement, report: Report) -> None:
    responders: dict[Interface, asyncio.Task[None]] = {}
    async with asyncio.TaskGroup() as group, aclosing(changes()) as events:
        async for _ in events:
            try:
                present = _connected()
            except OSError as error:
                report(f"cannot list the network interfaces: {error}. Clients need the address")
                continue
            if gone := [responders.pop(each) for each in responders.keys() - present]:
                for responder in gone:
                    responder.cancel()
                await asyncio.wait(gone)
            for each in present - responders.keys():
                if adverts := _adverts(settings, each):
                    responding = _keep_responding(each, settings.name, adverts, report)
                    responders[each] = group.create_task(responding)


def _connected() -> set[Interface]:
    """The multicast interfaces with a link. One that is plugged in again thus announces again."""
    unplugged = set()
    with suppress(OSError):
        unplugged = {name for name, state in psutil.net_if_stats().items() if not state.isup}
    return {each for each in interfaces() if each.multicast and each.name not in unplugged}


def _adverts(settings: Announcement, interface: Interface) -> list[Advert]:
    adverts = []
    for offer in settings.offers:
        own = map(IPv4Address, interface.addresses)
        bound = [each for each in own if offer.bind.is_unspecified or each == offer.bind]
        # A client may pick any that is announced. RFC 3927 drops a link-local one beside another.
        bound = [each for each in bound if not each.is_link_local] or bound
        if addresses := tuple(str(each) for each in bound if not each.is_loopback):
            adverts.append(Advert(offer.kind, addresses, offer.port))
    return adverts


async def _keep_responding(
    interface: Interface, name: str, adverts: list[Advert], report: Report
) -> None:
    while True:
        try:
            await respond(interface.addresses[0], name, adverts)
        except* Exception as errors:  # zeroconf raises many kinds, and none may end the show
            report(
                f"cannot announce on {interface.name}: {errors.exceptions[0]}. See whether another "
                "program keeps UDP port 5353 to itself, or write announce: false"
            )
        await asyncio.sleep(_RETRY_S)
