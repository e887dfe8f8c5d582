"""An Art-Net node: takes ArtDmx and ArtSync, and answers ArtPoll."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import lru_cache
from typing import NamedTuple

from gateway.handles import AfterBatch, Derived, Plans
from gateway.network.budget import Budget
from gateway.network.interfaces import mac_of
from gateway.network.udp import Address, UdpPort
from gateway.protocols import artnet
from gateway.show.live.artnet import ArtnetReceiver
from gateway.show.live.receivers import Receivers
from hardware.networks import address_towards
from hardware.origin import own_sockets
from mappings.model.inputs import ArtnetInput

_REMEMBERED_POLLERS = 256


@asynccontextmanager
async def serve(
    settings: ArtnetInput, *, receivers: Receivers, after_batch: AfterBatch, plans: Plans
) -> AsyncIterator[None]:
    async with plans.deriving(lambda plan: _Facts(plan.title, int(plan.slowest_fps))) as facts:
        with closing(_Node(settings, receivers.artnet, after_batch, facts).port):
            yield


class _Facts(NamedTuple):
    name: str
    refresh_hz: int


class _Node:
    def __init__(
        self,
        settings: ArtnetInput,
        receiver: ArtnetReceiver,
        after_batch: AfterBatch,
        facts: Derived[_Facts],
    ) -> None:
        self._settings = settings
        self._receiver = receiver
        self._facts = facts
        # Controllers poll every 2.5 to 3 s, and OLA also once for each port that is patched.
        self._polls_of = lru_cache(_REMEMBERED_POLLERS)(lambda _: Budget(burst=8, per_second=2))
        self._all_polls = Budget(burst=20, per_second=10)
        self._replies = Budget(burst=1024, per_second=512)
        self._answered = 0
        self.port = UdpPort(
            settings,
            receiver.tally,
            self._handle,
            shared=True,
            traced=True,
            after_batch=after_batch,
        )

    def _handle(self, packet: bytes, sender: Address, now: float) -> None:
        if own_sockets and own_sockets.get(sender, 0) > now:  # a broadcast comes back
            return
        message = artnet.parse(packet)
        if isinstance(message, artnet.Dmx):
            self._receiver.receive_dmx(message, sender, now)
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
        way, bind = self.port.way_back(sender[0]), self._settings.bind
        if way and not bind.is_unspecified:
            way = way._replace(address=str(bind))
        try:
            node = self._describe(way.address if way else self._address_towards(sender[0]))
        except OSError as error:
            self._receiver.tally.notice(f"cannot answer {sender[0]}: {error.strerror}")
            return
        # Off the standard port there is no convention, so the answer goes where the poll came from.
        to = (sender[0], artnet.PORT) if self._settings.port == artnet.PORT else sender
        for bind_index, page in pages.items():
            self.port.send(artnet.poll_reply(node, bind_index, page), to, way)

    def _address_towards(self, poller: str) -> str:
        bind = self._settings.bind
        return address_towards(poller) if bind.is_unspecified else str(bind)

    def _describe(self, address: str) -> artnet.Node:
        facts = self._facts.value
        self._answered = (self._answered + 1) % 10_000
        return artnet.Node(
            name=facts.name,
            address=address,
            mac=mac_of(address),
            report=f"#0001 [{self._answered:04d}] Running",
            refresh_hz=facts.refresh_hz,
        )
