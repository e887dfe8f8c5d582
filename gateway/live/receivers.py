"""The sACN, Art-Net and DDP receivers behind one interface."""

from collections.abc import Iterator

from gateway.live.artnet import ArtnetReceiver
from gateway.live.clusters import Clusters
from gateway.live.ddp import DdpReceiver
from gateway.live.feeds import Claim, Sink, Source
from gateway.live.framing import Unfinished
from gateway.live.sacn.receiver import SacnReceiver
from mappings.addresses import Protocol
from mappings.plan import Patch, Plan


class Receivers:
    """The three receivers. They outlive sockets and plans, so sources carry over a reload."""

    __slots__ = ("artnet", "by_protocol", "ddp", "filling", "sacn")

    def __init__(self, sink: Sink) -> None:
        self.filling: set[Unfinished] = set()
        self.sacn = SacnReceiver(sink, self.filling)
        self.artnet = ArtnetReceiver(sink, self.filling)
        self.ddp = DdpReceiver(sink, self.filling)
        self.by_protocol: dict[Protocol, SacnReceiver | ArtnetReceiver | DdpReceiver] = {
            "sacn": self.sacn,
            "artnet": self.artnet,
            "ddp": self.ddp,
        }

    def configure(self, plan: Plan, clusters: dict[Protocol, Clusters], now: float) -> None:
        """Applies a plan. `clusters` names every universe that is patched."""
        self.sacn.configure(plan, clusters["sacn"], now)
        self.artnet.configure(plan, clusters["artnet"], now)
        self.ddp.configure(plan, now)

    def settle(self, now: float) -> None:
        """Writes the newest whole frames to the sink."""
        if self.sacn.framer.whole:
            self.sacn.settle(now)
        if self.artnet.framer.whole:
            self.artnet.settle()

    def finish_overdue(self, now: float) -> None:
        for frame in [frame for frame in self.filling if frame.deadline <= now]:
            frame.finish()

    def is_idle(self, now: float) -> bool:
        """Whether no time-out can fall due within a second."""
        return self.sacn.is_idle(now) and self.artnet.is_idle(now) and not any(self.ddp.sources())

    def tick(self, now: float) -> None:
        for receiver in self.by_protocol.values():
            receiver.tick(now)

    def claim(self, patch: Patch, universe: int) -> Claim | None:
        """The strongest hold that any source has on the patch's slots in one universe."""
        claim = self.by_protocol[patch.protocol].claim(universe, patch.windows[universe])
        if claim and patch.priority is not None:
            return claim._replace(priority=patch.priority)
        return claim

    def is_alive(self, protocol: Protocol, universe: int) -> bool:
        return self.by_protocol[protocol].claim(universe, slice(0, 1 << 32)) is not None

    def sources(self) -> Iterator[tuple[Protocol, int, Source]]:
        for protocol, receiver in self.by_protocol.items():
            yield from ((protocol, universe, source) for universe, source in receiver.sources())
