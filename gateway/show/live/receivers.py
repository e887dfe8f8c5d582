"""The three receivers, asked as one."""

import math
from collections.abc import Iterator

from gateway.show.live.artnet import ArtnetReceiver
from gateway.show.live.ddp import DdpReceiver
from gateway.show.live.feeds import Claim, Sink, Source
from gateway.show.live.framing import Clusters
from gateway.show.live.sacn import SacnReceiver
from mappings.addresses import Protocol
from mappings.plan import Patch, Plan


class Receivers:
    """They outlive the sockets and the plan, so that sources carry over a reload."""

    def __init__(self, sink: Sink) -> None:
        self.sacn = SacnReceiver(sink)
        self.artnet = ArtnetReceiver(sink)
        self.ddp = DdpReceiver(sink)
        self.by_protocol: dict[Protocol, SacnReceiver | ArtnetReceiver | DdpReceiver] = {
            "sacn": self.sacn,
            "artnet": self.artnet,
            "ddp": self.ddp,
        }
        self._framers = self.sacn.framer, self.artnet.framer

    def configure(self, plan: Plan, clusters: dict[Protocol, Clusters], now: float) -> None:
        self.sacn.configure(plan, clusters.get("sacn", {}), now)
        self.artnet.configure(plan, clusters.get("artnet", {}), now)
        self.ddp.configure(plan, now)

    def settle(self, now: float) -> None:
        """Writes the newest whole frames to the sink."""
        self.sacn.settle(now)
        self.artnet.settle(now)

    @property
    def deadline(self) -> float:
        """When the first of the frames that are arriving is given up on."""
        deadlines = [each.deadline for framer in self._framers for each in framer.filling]
        return min(deadlines) if deadlines else math.inf

    def finish_overdue(self, now: float) -> None:
        for framer in self._framers:
            framer.finish_overdue(now)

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
