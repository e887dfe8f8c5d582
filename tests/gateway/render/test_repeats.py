"""Packets that are taken as repeats show what they would if each were parsed."""

import random
import socket
from collections import Counter
from contextlib import closing

import pytest

from gateway.live.sacn import universe as sacn_universe
from gateway.network.datagrams import Datagrams
from gateway.protocols import artnet
from tests.support import packets
from tests.support.bench import Bench, strip

UNIVERSES = {1: 510, 2: 510, 3: 30, 4: 512, 7: 512}
SYNC = 99


class Twins:
    """Two gateways get the same batches from a real socket. One parses every packet."""

    def __init__(self, protocol="sacn", **settings):
        mapping = {
            "inputs": {protocol: settings},
            "strips": {"s": strip(360), "t": strip(170), "u": strip(170)},
            "segments": {
                "a": {"strip": "s", protocol: {"universe": 1}, "on_loss": "hold"},
                "b": {"strip": "t", protocol: {"universe": 7}, "loss_fade": 0},
                "c": {"strip": "u", protocol: {"universe": 4}},
            },
        }
        self.protocol = protocol
        self.quick, self.plain = self.benches = Bench(mapping), Bench(mapping)
        self.sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(4)]
        for each, host in zip(self.sockets, (1, 1, 1, 2), strict=True):
            each.bind((f"127.0.0.{host}", 0))
        self.sockets[0].setblocking(False)
        self.repeats = self.receiver(self.quick).repeats
        self.batch = Datagrams(self.sockets[0], head_bytes=self.repeats.shape.size)
        self.sequences, self.sent, self.parsed = Counter(), 0, 0

    def close(self):
        for each in self.sockets:
            each.close()

    def receiver(self, bench):
        return bench.scheduler.receivers.by_protocol[self.protocol]

    def send(self, universe, slots, *, step=1, by=1, cut=None, build=None, **fields):
        self.sequences[key := (universe, fields.get("source"), fields.get("physical"))] += step
        build = build or (packets.sacn if self.protocol == "sacn" else packets.art_dmx)
        self._put(build(universe, slots, self.sequences[key] % 256, **fields)[:cut], by)

    def sync(self):
        self.sequences["sync"] += 1
        is_sacn = self.protocol == "sacn"
        self._put(packets.sacn_sync(SYNC, self.sequences["sync"]) if is_sacn else packets.ART_SYNC)

    def deliver(self, then):
        count = self.batch.read()
        for bench in self.benches:
            now, is_quick = bench.clock.now, bench is self.quick
            for at in self.repeats.take(self.batch, b"", now) if is_quick else range(count):
                self.parsed += is_quick
                self._parse(self.receiver(bench), *self.batch.take(at), now)
            bench.scheduler.after_batch(True, now)
            bench.wait(then)

    def shown(self, bench):
        return [bench.frames(name)[-1].tobytes() for name in "stu"]

    def counts(self, bench):
        sources = bench.scheduler.receivers.sources()
        numbers = [(n, each.packets, each.sequence_filter.newest) for _, n, each in sources]
        return numbers, self.receiver(bench).stats.dropped

    def _put(self, packet, by=1):
        self.sent += 1
        self.sockets[by].sendto(packet, self.sockets[0].getsockname())

    def _parse(self, receiver, packet, sender, now):
        if self.protocol == "sacn":
            receiver.receive(packet, sender, now)
        elif isinstance(message := artnet.parse(packet), artnet.Dmx):
            receiver.receive_dmx(message, sender, now, packet)
        else:
            receiver.receive_sync(sender[0], now)


# Each kind of traffic: the protocol, the fields of each console's packets, and whether one syncs.
TRAFFIC = {
    "plain": ("sacn", [{}], False),
    "sync": ("sacn", [{"sync_universe": SYNC}], True),
    "backup": ("sacn", [{"source": "spare", "priority": 90}, {}], False),
    "equals": ("sacn", [{"source": "second"}, {}], False),
    "one counter": ("sacn", [{"step": 5}], False),
    "artnet": ("artnet", [{}], False),
    "artsync": ("artnet", [{}], True),
    "artnet uncounted": ("artnet", [{"step": 0}], False),
    "artnet merged": ("artnet", [{"physical": 1}, {}], True),
}
_ANY_MISHAPS = [{}, {"step": 0}, {"step": 3}, {"step": -5}, {"cut": 128}, {"by": 2}, {"by": 3}]
MISHAPS = {
    "artnet": [*_ANY_MISHAPS, {"physical": 2}],
    "sacn": [
        *_ANY_MISHAPS,
        {"priority": 150},
        {"by": 2, "priority": 150},
        {"by": 3, "step": 0},
        {"by": 3, "priority": 50},
        {"build": packets.sacn_draft},
        {"source": "backup", "priority": 50},
        {"source": "rival"},
        {"start_code": 0xDD},
        {"sync_universe": SYNC},
        {"options": packets.TERMINATED},
        {"options": packets.PREVIEW},
    ],
}


@pytest.mark.parametrize("short_packets", ["dark", "keep"])
@pytest.mark.parametrize("traffic", TRAFFIC)
def test_repeats_change_nothing_but_the_cost(traffic, short_packets):
    protocol, consoles, syncs = TRAFFIC[traffic]
    dice = random.Random(f"{traffic} {short_packets}")
    merge = {"merge": dice.choice(["htp", "ltp"])} if protocol == "artnet" else {}
    with closing(Twins(protocol, short_packets=short_packets, **merge)) as twins:
        for frame in range(250):
            stuck = {"step": 0} if 100 < frame < 120 else {}
            for fields, (universe, count) in ((c, u) for c in consoles for u in UNIVERSES.items()):
                if dice.random() < 0.008:
                    slots = dice.randbytes(dice.randint(9, 512))
                    twins.send(universe, slots, **dice.choice(MISHAPS[protocol]))
                if dice.random() > 0.01:
                    twins.send(universe, dice.randbytes(count), **fields | stuck)
                if dice.random() < 0.2:
                    twins.deliver(then=0.001)
            if syncs and dice.random() > 0.05 and not 150 < frame < 200:
                twins.sync()
            twins.deliver(then=dice.choices([0.023, 0.3, 3], [90, 8, 2])[0])
            assert twins.shown(twins.quick) == twins.shown(twins.plain), f"frame {frame}"
        assert twins.counts(twins.quick) == twins.counts(twins.plain)
        assert twins.parsed < 0.8 * twins.sent


@pytest.mark.parametrize("traffic", TRAFFIC)
def test_steady_traffic_has_only_its_sync_packets_parsed_and_leaves_the_gateway_idle(traffic):
    protocol, consoles, syncs = TRAFFIC[traffic]
    with closing(Twins(protocol)) as twins:
        for frame in range(20):
            twins.parsed = 0
            for fields, (universe, count) in ((c, u) for c in consoles for u in UNIVERSES.items()):
                twins.send(universe, bytes([frame]) * count, **fields)
            if syncs:
                twins.sync()
            twins.deliver(then=0.023)
        assert twins.parsed == syncs
        assert set(twins.quick.shown("t")) == {(19, 19, 19)}
        assert twins.quick.scheduler.is_idle
        twins.quick.wait(1.3)
        assert not twins.quick.scheduler.is_idle


@pytest.mark.parametrize("claimed", [170, 100])
def test_priorities_that_are_repeated_cost_the_levels_no_parsing_and_no_merge(claimed, monkeypatch):
    with closing(Twins()) as twins:
        for frame in range(5):
            twins.send(7, bytes([100]) * 3 * claimed, start_code=0xDD)
            twins.send(7, bytes([frame]) * 510)
            twins.deliver(then=0.023)
        twins.parsed, twins.benches = 0, [twins.quick]
        monkeypatch.delattr(sacn_universe, "merge")
        twins.send(7, bytes([100]) * 3 * claimed, start_code=0xDD)
        twins.send(7, bytes([9]) * 510)
        twins.deliver(then=0.023)
        assert twins.parsed == 1
        assert twins.quick.shown("t") == [(9, 9, 9)] * claimed + [(0, 0, 0)] * (170 - claimed)


@pytest.mark.parametrize(("at_first", "later"), [((1, 2), 3), ((2, 3), 1), ((1,), 2)])
def test_a_universe_that_a_sender_adds_later_joins_its_frames(at_first, later):
    with closing(Twins()) as twins:
        for frame in range(60):
            for universe in at_first if frame < 20 else sorted((*at_first, later)):
                twins.send(universe, bytes([frame + 1]) * 510)
            twins.deliver(then=0.023)
            if frame == 23:
                twins.quick.history()
        levels = [{red for red, _, _ in shown} - {0} for shown in twins.quick.history()]
        assert levels == [{level} for level in range(25, 61)]


def test_a_source_that_terminates_beside_another_ends_the_calm():
    with closing(Twins()) as twins:
        scheduler = twins.quick.scheduler
        for options in (0, 0, packets.TERMINATED):
            scheduler.wakeup.clear()
            twins.send(7, bytes(512), source="backup", priority=50)
            twins.send(7, bytes(512), options=options)
            twins.deliver(then=0)
        assert (scheduler.is_idle, scheduler.wakeup.is_set()) == (False, True)


@pytest.mark.parametrize("wait", ["priority_wait", "sampling"])
def test_a_source_that_is_withheld_ends_the_calm(wait):
    with closing(Twins(**{wait: 0.3})) as twins:
        scheduler = twins.quick.scheduler
        scheduler.wakeup.clear()
        twins.send(7, bytes(512))
        twins.deliver(then=0)
        assert (scheduler.is_idle, scheduler.wakeup.is_set()) == (False, True)
