"""The live receivers on a bench: a sink that records, and a clock that the test moves."""

import json
import time
from collections import Counter

from gateway.live.clusters import clusters_of
from gateway.live.receivers import Receivers
from gateway.protocols import artnet, ddp
from mappings.addresses import feed_address, feed_at
from mappings.loader import load
from tests.support import packets

TICK_S = 0.1
HERE, THERE = "10.0.0.1", "10.0.0.2"


def plan_for(folder, protocol, *, universes=(1, 2), loss_hold=0, **settings):
    """A segment of 170 pixels on each universe; for DDP, one of 1000 pixels."""
    patches = [{"offset": 0}] if protocol == "ddp" else [{"universe": n} for n in universes]
    strip = {"part": "NOM61S41ICSV", "output": {"type": "simulator"}}
    strip["pixels"] = 1000 if protocol == "ddp" else 170
    mapping = {
        "version": 1,
        "inputs": {protocol: settings},
        "strips": {f"strip{n}": strip for n in range(len(patches))},
        "segments": {
            f"segment{n}": {"strip": f"strip{n}", "loss_hold": loss_hold, protocol: patch}
            for n, patch in enumerate(patches)
        },
    }
    path = folder / "mapping.yaml"
    path.write_text(json.dumps(mapping, indent=1))
    return load(path)


class Bench:
    """It is the receivers' sink, and keeps only what a sink is told."""

    def __init__(self, plan, protocol):
        self.now = 1000.0
        self.frames = []
        """What was shown at each moment: levels by universe, without their trailing zeros."""
        self.claims = {}
        """By universe, as of the last time that the sink was told of a change."""
        self.receivers = Receivers(self)
        self.receiver = self.receivers.by_protocol[protocol]
        self.dropped = self.receiver.stats.dropped
        self._protocol = protocol
        self._store = {}
        self._written, self._reclaimed = set(), set()
        self._sequences = Counter()
        self.configure(plan)

    def configure(self, plan):
        """Each universe is a frame of its own here."""
        alone = {p: clusters_of(zip(plan.universes(p)), {}) for p in ("sacn", "artnet")}
        self.receivers.configure(plan, alone, self.now)

    def shown(self, universe=1):
        """None if no source is alive."""
        if self.claims.get(universe) is None:
            return None
        return list(self._store[feed_address(self._protocol, universe)].rstrip(b"\0"))

    def notices(self):
        return "\n".join(self.receiver.stats.notices(time.monotonic()))

    def wait(self, seconds, meanwhile=lambda: None):
        for _ in range(round(seconds / TICK_S)):
            self.now += TICK_S
            meanwhile()
            self.tick()

    def tick(self):
        self.receivers.finish_overdue(self.now)
        self.receivers.tick(self.now)
        self.present(self.now)

    # As senders

    def sacn(self, slots, universe=1, *, source="desk", sequence=None, by=(HERE, 5568), **fields):
        sequence = self._next((source, universe, by), sequence)
        packet = packets.sacn(universe, bytes(slots), sequence, source=source, **fields)
        self.receiver.receive(packet, by, self.now)
        self.present(self.now)

    def sacn_priorities(self, priorities, **fields):
        self.sacn(priorities, start_code=0xDD, **fields)

    def sacn_terminate(self, **fields):
        self.sacn([99], options=packets.TERMINATED, **fields)

    def sacn_sync(self, address, *, source="desk", sequence=None):
        packet = packets.sacn_sync(address, self._next((source, "sync"), sequence), source=source)
        self.receiver.receive(packet, (HERE, 5568), self.now)
        self.present(self.now)

    def artnet(self, slots, universe=1, *, sender=HERE, **fields):
        dmx = artnet.parse(packets.art_dmx(universe, bytes(slots), **fields))
        self.receiver.receive_dmx(dmx, (sender, 6454), self.now)
        self.present(self.now)

    def artnet_sync(self, sender=HERE):
        self.receiver.receive_sync(sender, self.now)
        self.present(self.now)

    def ddp(self, *datagrams, sender=HERE):
        for datagram in datagrams:
            self.receiver.receive_data(ddp.parse(datagram), sender, self.now)
            self.present(self.now)

    def _next(self, stream, sequence):
        self._sequences[stream] = self._sequences[stream] + 1 if sequence is None else sequence
        return self._sequences[stream]

    # As the sink

    def write(self, feed, levels, offset=0):
        self._store.setdefault(feed, bytearray(3000))[offset : offset + len(levels)] = levels
        self._written.add(feed)

    def claims_changed(self, feed):
        self._reclaimed.add(feed_at(feed)[1])

    def present(self, now):
        self.receivers.settle(now)
        self.claims |= {each: self.receiver.claim(each, slice(0, 3000)) for each in self._reclaimed}
        if self._written:
            levels = {feed: list(self._store[feed].rstrip(b"\0")) for feed in self._written}
            self.frames.append({feed_at(feed)[1]: each for feed, each in levels.items()})
        self._written, self._reclaimed = set(), set()
