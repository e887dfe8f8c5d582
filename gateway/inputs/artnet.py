"""An Art-Net node: takes ArtDmx and ArtSync, and answers ArtPoll."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import lru_cache
from typing import TYPE_CHECKING

from gateway.network.budget import Budget
from gateway.network.interfaces import address_towards, mac_of
from gateway.network.udp import Address, live_port
from gateway.protocols import artnet
from mappings.model.inputs import ArtnetInput

if TYPE_CHECKING:
    from gateway.app import Gateway

log = logging.getLogger(__name__)

_REMEMBERED_POLLERS = 256


@asynccontextmanager
async def serve(gateway: "Gateway", settings: ArtnetInput) -> AsyncIterator[None]:
    with closing(_Node(gateway, settings).port):
        yield


class _Node:
    def __init__(self, gateway: "Gateway", settings: ArtnetInput) -> None:
        self._gateway = gateway
        self._settings = settings
        self._receiver = gateway.receivers.artnet
        # Controllers poll every 2.5 to 3 s, and OLA also once for each port that is patched.
        self._polls_of = lru_cache(_REMEMBERED_POLLERS)(lambda _: Budget(burst=8, per_second=2))
        self._all_polls = Budget(burst=20, per_second=10)
        self._replies = Budget(burst=1024, per_second=512)
        self._answered = 0
        self.port = live_port(
            settings, self._receiver.tally, self._handle, gateway.scheduler.mind_deadlines
        )

    def _handle(self, packet: bytes, sender: Address, now: float) -> None:
        message = artnet.parse(packet)
        if isinstance(message, artnet.Dmx):
            self._receiver.receive_dmx(message, sender[0], now)
        elif isinstance(message, artnet.Sync):
            self._receiver.receive_sync(sender[0], now)
        elif message is not None:
            self._answer(message, sender, now)

    def _answer(self, poll: artnet.Poll, sender: Address, now: float) -> None:
        if not (self._polls_of(sender[0]).spend(1, now) and self._all_polls.spend(1, now)):
            self._receiver.tally.drop("over_limit")
            return
        ports = self._receiver.output_ports()
        pages = {
            bind_index: [ports[universe] for universe in universes]
            for bind_index, universes in artnet.bind_pages(ports).items()
            if poll.universes is None or any(each in poll.universes for each in universes)
        }
        if not self._replies.spend(len(pages), now):
            self._receiver.tally.drop("over_limit")
            return
        try:
            node = self._describe(sender[0])
        except OSError as error:
            log.warning("Art-Net: cannot answer %s: %s", sender[0], error.strerror)
            return
        # Off the standard port there is no convention, so the answer goes where the poll came from.
        to = (sender[0], artnet.PORT) if self._settings.port == artnet.PORT else sender
        for bind_index, page in pages.items():
            self.port.send(artnet.poll_reply(node, bind_index, page), to)

    def _describe(self, poller: str) -> artnet.Node:
        plan, bind = self._gateway.plan, self._settings.bind
        address = address_towards(poller) if bind.is_unspecified else str(bind)
        self._answered = (self._answered + 1) % 10_000
        return artnet.Node(
            name=plan.title,
            address=address,
            mac=mac_of(address),
            report=f"#0001 [{self._answered:04d}] Running",
            refresh_hz=int(plan.slowest_fps),
        )
