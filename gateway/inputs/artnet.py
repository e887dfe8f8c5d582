"""An Art-Net node: takes ArtDmx, ArtSync and ArtTimeCode, answers ArtPoll, and passes RDM on."""

import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from dataclasses import replace
from functools import partial
from statistics import mode
from typing import NamedTuple

from gateway import VERSION
from gateway.handles import AfterBatch, Derived, Plans, Strips
from gateway.inputs.rdm.directory import directory
from gateway.inputs.rdm.manager import Console, Manager
from gateway.inputs.rdm.parameters import is_identifying
from gateway.inputs.rdm.responder import Responder
from gateway.live.artnet import ArtnetReceiver
from gateway.live.receivers import Receivers
from gateway.network.interfaces import mac_of
from gateway.network.rate_limits import PerHostLimit, TokenBucket
from gateway.network.return_path import ReturnPath
from gateway.network.udp import Address, UdpPort
from gateway.protocols import artnet
from gateway.protocols.timecode import ArtTimeCode
from gateway.runtime.tasks import Tasks
from gateway.show.desk import Desk
from gateway.show.repatch.amended_plan import AmendedPlan, artnet_patch
from gateway.show.repatch.changes import Subject
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.timecode.readings import Source, reading_of
from hardware.network.origin import own_sockets
from hardware.network.subnets import address_towards
from mappings.model.inputs import ArtnetInput
from mappings.plan import Plan, Segment

_FAILSAFES = {
    "hold": artnet.Failsafe.HOLD,
    "black": artnet.Failsafe.ZERO,
    "look": artnet.Failsafe.SCENE,
}


@asynccontextmanager
async def serve(
    settings: ArtnetInput,
    *,
    receivers: Receivers,
    after_batch: AfterBatch,
    plans: Plans,
    desk: Desk,
    strips: Strips,
    console_changes: ConsoleChanges,
    tasks: Tasks,
) -> AsyncIterator[None]:
    receiver, changes, manager = receivers.artnet, console_changes, None

    def follow(amended: AmendedPlan) -> None:
        merges = (c for c in amended.holding.values() if c.kind == "merge")
        receiver.merge_by({int(each.target): str(each.now) for each in merges})

    async with AsyncExitStack() as stack:
        facts = await stack.enter_async_context(plans.deriving(_facts_of))
        if settings.rdm:
            ports = await stack.enter_async_context(
                plans.deriving(partial(directory, manufacturer=settings.rdm_manufacturer))
            )
            responder = Responder(desk, strips, changes, receiver.stats)
            manager = Manager(ports, responder, changes, desk, receiver, after_batch)
        node = _Node(settings, receiver, after_batch, facts, changes, desk, manager)
        stack.enter_context(closing(node.port))
        if manager:
            await stack.enter_async_context(tasks.running(manager.run(), "RDM"))
        follow(changes.amended)
        stack.callback(changes.changed.connect(follow))
        yield


class _Facts(NamedTuple):
    """What the ArtPollReplies take from a plan."""

    refresh_hz: int
    segments: dict[int, list[Segment]]
    """By universe."""


def _facts_of(plan: Plan) -> _Facts:
    segments: dict[int, list[Segment]] = {}
    for segment in plan.segments.values():
        for universe in patch.universes if (patch := artnet_patch(segment)) else ():
            segments.setdefault(universe, []).append(segment)
    return _Facts(int(plan.slowest_fps), segments)


class _Node:
    """The Art-Net port: hands on each packet by its kind, and answers polls."""

    def __init__(
        self,
        settings: ArtnetInput,
        receiver: ArtnetReceiver,
        after_batch: AfterBatch,
        facts: Derived[_Facts],
        changes: ConsoleChanges,
        desk: Desk,
        manager: Manager | None,
    ) -> None:
        self._settings = settings
        self._receiver = receiver
        self._facts = facts
        self._desk = desk
        self._changes = changes
        self._manager = manager
        # Controllers poll every 2.5 to 3 s, and OLA also once for each port that is patched.
        self._polls = PerHostLimit(
            burst=8, per_second=2, total=TokenBucket(burst=20, per_second=10)
        )
        self._replies = TokenBucket(burst=1024, per_second=512)
        self._answered = 0
        receiver.repeats.forget_all()  # `allow` may have changed
        self.port = UdpPort(
            settings,
            receiver.stats,
            self._handle,
            shared=True,
            traced=True,
            after_batch=after_batch,
            repeats=receiver.repeats,
        )

    def _handle(self, packet: bytes, sender: Address, now: float) -> None:
        if own_sockets and own_sockets.get(sender, 0) > now:  # our own output's broadcast
            return
        message = artnet.parse(packet)
        if isinstance(message, artnet.Dmx):
            self._receiver.receive_dmx(message, sender, now, packet)
        elif isinstance(message, artnet.Sync):
            self._receiver.receive_sync(sender[0], now)
        elif isinstance(message, artnet.Poll):
            if self._polls.grants(sender[0], now):
                self._announce(*self._reply_route(sender), message.universes)
            else:
                self._receiver.stats.drop("over_limit", "polls, because they come too often")
        elif isinstance(message, ArtTimeCode):
            self._receive_timecode(message, sender[0], now)
        elif message is not None and self._manager:
            self._manager.receive(message, sender[0], partial(self._console, sender))

    def _receive_timecode(self, message: ArtTimeCode, host: str, now: float) -> None:
        clock, stats = self._desk.timecode, self._receiver.stats
        if not clock.settings.artnet:
            if self._desk.plan.mapping.uses_timecode:
                stats.drop("unpatched", f"timecode from {host}: inputs.timecode.artnet is not true")
        elif message.stream:
            stats.drop("unpatched", f"timecode from {host}, which is not of the master stream, 0")
        else:
            clock.receive(reading_of(message.time, Source("artnet", host), now))

    def _console(self, sender: Address) -> Console:
        to, way = self._reply_route(sender)
        send = partial(self.port.send, address=to, way=way)
        return Console(sender[0], send, partial(self._announce, to, way))

    def _reply_route(self, sender: Address) -> tuple[Address, ReturnPath | None]:
        """Where to answer the packet that is being handled, and by which path."""
        way, bind = self.port.return_path(sender[0]), self._settings.bind
        if way and not bind.is_unspecified:
            way = way._replace(address=str(bind))
        # Off the standard port there is no convention, so an answer goes where its question was.
        return (sender[0], artnet.PORT) if self._settings.port == artnet.PORT else sender, way

    def _announce(self, to: Address, way: ReturnPath | None, asked: range | None = None) -> None:
        """Sends the ArtPollReplies for all universes, or for those `asked` about."""
        ports = self._receiver.output_ports()
        pages = {
            bind_index: [ports[universe] for universe in universes]
            for bind_index, universes in artnet.bind_pages(ports).items()
            if asked is None or any(each in asked for each in universes)
        }
        if not self._replies.spend(len(pages), time.monotonic()):
            self._receiver.stats.drop("over_limit", "a poll, because too many replies are due")
            return
        try:
            node = self._describe(way.address if way else self._address_towards(to[0]))
        except OSError as error:
            self._receiver.stats.notice(f"cannot answer {to[0]}: {error.strerror}")
            return
        for bind_index, page in pages.items():
            self.port.send(artnet.poll_reply(self._bound(node, page), bind_index, page), to, way)

    def _bound(self, node: artnet.Node, page: list[artnet.OutputPort]) -> artnet.Node:
        """The node of one bind index. It has one failsafe state: that of most of its segments."""
        by_universe = self._facts.value.segments
        segments = [each for port in page for each in by_universe.get(port.universe, ())]
        return replace(
            node,
            is_locating=any(is_identifying(self._desk, each.name) for each in segments),
            failsafe=_FAILSAFES[mode([each.settings.on_loss for each in segments] or ["hold"])],
        )

    def _address_towards(self, poller: str) -> str:
        bind = self._settings.bind
        return address_towards(poller) if bind.is_unspecified else str(bind)

    def _describe(self, address: str) -> artnet.Node:
        amended = self._changes.amended
        self._answered = (self._answered + 1) % 10_000
        return artnet.Node(
            name=amended.value(Subject("short_name")),
            address=address,
            mac=mac_of(address),
            report=f"#0001 [{self._answered:04d}] Running",
            refresh_hz=self._facts.value.refresh_hz,
            long_name=amended.value(Subject("long_name")),
            has_rdm=bool(self._manager),
            is_repatched=any(subject.kind == "patch" for subject in amended.holding),
            is_programmable=amended.plan.mapping.inputs.artnet.rdm == "write",
            version=VERSION,
        )
