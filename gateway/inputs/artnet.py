"""An Art-Net node: takes ArtDmx and ArtSync, and answers ArtPoll."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from typing import TYPE_CHECKING

from gateway.inputs.budget import Budget
from gateway.inputs.network import address_towards, interface_with
from gateway.inputs.udp import Address, UdpPort
from gateway.protocols import artnet
from hardware.limits import highest_fps
from mappings.inputs import ArtnetInput

if TYPE_CHECKING:
    from gateway.app import Gateway

log = logging.getLogger(__name__)

_SAME_POLL_S = 1.0
"""Controllers poll every 2.5 to 3 s. A poll that is repeated sooner than this gets no answer."""


@asynccontextmanager
async def serve(gateway: "Gateway", settings: ArtnetInput) -> AsyncIterator[None]:
    with closing(_Node(gateway, settings).port):
        yield


class _Node:
    def __init__(self, gateway: "Gateway", settings: ArtnetInput) -> None:
        self._gateway = gateway
        self._settings = settings
        self._receiver = gateway.receivers.artnet
        self._budget = Budget(burst=20, per_second=10)
        self._answered: dict[tuple[str, artnet.Poll], float] = {}
        self._polls = 0
        self.port = UdpPort(settings, self._receiver.tally, self._handle, shared=True)

    def _handle(self, packet: bytes, sender: Address, now: float) -> None:
        message = artnet.parse(packet)
        if isinstance(message, artnet.Dmx):
            self._receiver.receive_dmx(message, sender[0], now)
        elif isinstance(message, artnet.Sync):
            self._receiver.receive_sync(sender[0], now)
        elif message is not None:
            self._answer(message, sender, now)

    def _answer(self, poll: artnet.Poll, sender: Address, now: float) -> None:
        self._answered = {key: at for key, at in self._answered.items() if now - at < _SAME_POLL_S}
        if (sender[0], poll) in self._answered or not self._budget.spend(1, now):
            self._receiver.tally.drop("over_limit")
            return
        self._answered[sender[0], poll] = now
        try:
            node = self._describe(sender[0])
        except OSError as error:
            log.warning("Art-Net: cannot answer %s: %s", sender[0], error.strerror)
            return
        # Off the standard port there is no convention, so the answer goes where the poll came from.
        to = (sender[0], artnet.PORT) if self._settings.port == artnet.PORT else sender
        ports = self._receiver.output_ports()
        for bind_index, universes in artnet.bind_pages(ports).items():
            if poll.universes is None or any(each in poll.universes for each in universes):
                page = [ports[universe] for universe in universes]
                self.port.send(artnet.poll_reply(node, bind_index, page), to)

    def _describe(self, poller: str) -> artnet.Node:
        plan, bind = self._gateway.plan, self._settings.bind
        address = address_towards(poller) if bind.is_unspecified else str(bind)
        interface = interface_with(address)
        self._polls = (self._polls + 1) % 10_000
        return artnet.Node(
            name=plan.title,
            address=address,
            mac=interface.mac if interface else bytes(6),
            report=f"#0001 [{self._polls:04d}] Running",
            refresh_hz=int(min(map(highest_fps, plan.strips.values()))),
        )
