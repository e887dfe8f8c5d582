"""Handles consoles' RDM and ArtAddress one at a time, at a limited rate, apart from the levels."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from gateway.handles import AfterBatch, Derived
from gateway.inputs.rdm.directory import Port
from gateway.inputs.rdm.fair_queue import FairQueue
from gateway.inputs.rdm.readdress import lasting_values, page_of, patches_on, unmoved_channels
from gateway.inputs.rdm.responder import Responder, identify
from gateway.inputs.rdm.setting import READ_ONLY, SETTERS
from gateway.live.artnet import ArtnetReceiver
from gateway.network.rate_limits import TokenBucket
from gateway.protocols import rdm, rdm_artnet
from gateway.protocols.rdm_artnet import Action, Message, Rdm, Readdress, TableRequest
from gateway.show.desk import Desk
from gateway.show.repatch.amended_plan import RefusedError
from gateway.show.repatch.console_changes import ConsoleChanges

log = logging.getLogger(__name__)

_UIDS_A_PACKET = 40
"""A table counts as one packet for each so many, since it dwarfs its request."""
_ADDRESS_COST = 10
_LEDS = Action.LED_NORMAL, Action.LED_MUTE, Action.LED_LOCATE


class Console(NamedTuple):
    """The sender of a request, and the ways to answer it."""

    address: str
    send: Callable[[bytes], None]
    announce: Callable[[], None]
    """Sends it the node's ArtPollReplies."""


@dataclass
class Manager:
    """Queues the requests that are for this node, and carries them out."""

    ports: Derived[dict[int, Port]]
    responder: Responder
    changes: ConsoleChanges
    desk: Desk
    receiver: ArtnetReceiver
    after_batch: AfterBatch
    _queue: FairQueue[tuple[Message, Console]] = field(default_factory=FairQueue)
    _answers: TokenBucket = field(default_factory=lambda: TokenBucket(burst=200, per_second=200))
    """Limits answers to about what one DMX line carries."""
    _writes: TokenBucket = field(default_factory=lambda: TokenBucket(burst=128, per_second=10))
    """Limits changes, since each is a reload and a write to the SD card."""

    def receive(self, message: Message, address: str, find_console: Callable[[], Console]) -> None:
        """Queues a message. `find_console` takes time, so it is called only if there is room."""
        if not self._cost(message):
            return
        if self._queue.has_room_for(address):
            self._queue.add(address, (message, find_console()))
        else:
            self.receiver.stats.drop("over_limit", f"RDM from {address}, which came too fast")

    async def run(self) -> None:
        while True:
            message, console = await self._queue.next()
            await self._answers.wait_for(self._cost(message))
            if self._may_write and _may_change_settings(message):
                await self._writes.wait_for()
            try:
                await self.carry_out(message, console)
            except Exception:  # not even a bug may let a packet stop the show
                log.exception("A request from %s has failed", console.address)

    async def carry_out(self, message: Message, console: Console) -> None:
        if isinstance(message, TableRequest):
            self._send_tables(message, console)
        elif isinstance(message, Rdm):
            await self._answer(message, console)
        else:
            try:
                await self._readdress(message, console)
            except RefusedError as error:
                cause = f"an ArtAddress from {console.address}: {error}"
                self.receiver.stats.drop("rejected", cause)
            console.announce()

    def _cost(self, message: Message) -> int:
        """What a message counts against the rate limit, in packets. 0 if it is for another node."""
        ports = self.ports.value
        if isinstance(message, TableRequest):
            asked = (ports[each] for each in message.universes if each in ports)
            return sum(1 + len(port.devices) // _UIDS_A_PACKET for port in asked)
        if isinstance(message, Readdress):
            return _ADDRESS_COST
        port, request = ports.get(message.universe), message.request
        if port and request.is_broadcast:
            return 1 + len(port.devices) // _UIDS_A_PACKET
        return int(bool(port and request.to in port.devices))

    def _send_tables(self, message: TableRequest, console: Console) -> None:
        for universe in message.universes:
            if port := self.ports.value.get(universe):
                uids = sorted(port.devices)
                for packet in rdm_artnet.table(universe, port.bind_index, port.number, uids):
                    console.send(packet)

    async def _answer(self, message: Rdm, console: Console) -> None:
        request = message.request
        found = port.devices if (port := self.ports.value.get(message.universe)) else {}
        devices = [each for uid, each in found.items() if request.reaches(uid)]
        if devices and (reply := await self.responder.answer(request, devices, console.address)):
            console.send(rdm_artnet.carry(message.universe, reply))

    async def _readdress(self, message: Readdress, console: Console) -> None:
        plan, (action, port) = self.changes.amended.plan, message.action
        if not (page := page_of(plan, message.bind_index)):
            raise RefusedError(f"there is no bind index {message.bind_index}")
        if action not in list(Action):
            raise RefusedError(f"command {message.command:#04x} means nothing to a pixel gateway")
        if action in _LEDS:
            segments = (name for name, _ in patches_on(plan, page))
            identify(self.desk, segments, on=action == Action.LED_LOCATE)
        values = lasting_values(message, self.changes.amended)
        if not self._may_write and (values or action not in (Action.NONE, *_LEDS)):
            raise RefusedError(READ_ONLY)
        if action == Action.CANCEL_MERGE:
            self.receiver.cancel_merge(page, console.address)
        elif action == Action.CLEAR:
            self.receiver.clear(page[port : port + 1])
        self.after_batch(True, time.monotonic())
        if values:
            refusal = await self.changes.make(
                lambda now: now.with_values(lasting_values(message, now), console.address)
            )
            if refusal:
                raise RefusedError(refusal)
        for what, universe in unmoved_channels(message, plan):
            self.receiver.stats.notice(
                f"an ArtAddress cannot move {what} from universe {universe}. "
                "Move them in the mapping"
            )

    @property
    def _may_write(self) -> bool:
        return self.changes.amended.plan.mapping.inputs.artnet.rdm == "write"


def _may_change_settings(message: Message) -> bool:
    if isinstance(message, Rdm):
        return message.request.command == rdm.SET and message.request.pid in SETTERS
    return isinstance(message, Readdress)
