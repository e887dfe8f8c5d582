"""The short way for repeated sACN frames shows what the ordinary way does."""

import random
import socket
from collections import Counter
from contextlib import closing

import pytest

from gateway.network.datagrams import Datagrams
from tests.support import packets
from tests.support.bench import Bench, strip

UNIVERSES = {1: 510, 2: 510, 3: 30, 7: 512}
MAPPING = {
    "strips": {"s": strip(360), "t": strip(170)},
    "segments": {
        "a": {"strip": "s", "sacn": {"universe": 1}, "on_loss": "hold"},
        "b": {"strip": "t", "sacn": {"universe": 7}, "loss_fade": 0},
    },
}


class Twins:
    """Two gateways get the same batches from a real socket. Only one takes the short way."""

    def __init__(self, **settings):
        mapping = MAPPING | {"inputs": {"sacn": settings}}
        self.quick, self.plain = self.benches = Bench(mapping), Bench(mapping)
        self.sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(4)]
        for each, host in zip(self.sockets, (1, 1, 1, 2), strict=True):
            each.bind((f"127.0.0.{host}", 0))
        self.sockets[0].setblocking(False)
        self.batch, self.sequences, self.skimmed = Datagrams(self.sockets[0]), Counter(), 0

    def close(self):
        for each in self.sockets:
            each.close()

    def send(self, universe, slots, *, step=1, by=1, cut=None, build=packets.sacn, **fields):
        self.sequences[key := (universe, fields.get("source"))] += step
        packet = build(universe, slots, self.sequences[key], **fields)
        self.sockets[by].sendto(packet[:cut], self.sockets[0].getsockname())

    def deliver(self, then):
        count = self.batch.read()
        for bench in self.benches:
            receiver, now, at = bench.scheduler.receivers.sacn, bench.clock.now, 0
            while at < count:
                left = receiver.fast_paths.take(self.batch, at, now) if bench is self.quick else at
                self.skimmed += left - at
                if left < count:
                    receiver.receive(*self.batch.take(left), now)
                at = left + 1
            bench.scheduler.after_batch(True, now)
            bench.wait(then)

    def counts(self, bench):
        bench.scheduler.tick(bench.clock.now)
        return [
            (n, each.packets, each.sequence_filter.newest)
            for _, n, each in bench.scheduler.receivers.sources()
        ]


@pytest.mark.parametrize("short_packets", ["dark", "keep"])
@pytest.mark.parametrize("seed", range(4))
def test_fast_paths_change_nothing_but_the_cost(seed, short_packets):
    dice = random.Random(seed)
    mishaps = [
        {"step": 0},
        {"step": 3},
        {"cut": 128},
        {"priority": 150},
        {"by": 2},
        {"by": 2, "priority": 150},
        {"by": 3, "step": 0},
        {"by": 3, "priority": 50},
        {"step": -5},
        {"build": packets.sacn_draft},
        {},
        {"source": "backup", "priority": 50},
        {"source": "rival"},
        {"start_code": 0xDD},
        {"options": packets.TERMINATED},
        {"options": packets.PREVIEW},
    ]
    with closing(Twins(short_packets=short_packets)) as twins:
        for frame in range(500):
            step = 0 if 100 < frame < 120 else 1
            for universe, count in UNIVERSES.items():
                if dice.random() < 0.008:
                    twins.send(
                        universe, dice.randbytes(dice.randint(9, 512)), **dice.choice(mishaps)
                    )
                if dice.random() > 0.01:
                    twins.send(universe, dice.randbytes(count), step=step)
                if dice.random() < 0.2:
                    twins.deliver(then=0.001)
            twins.deliver(then=dice.choices([0.023, 0.3, 3], [90, 8, 2])[0])
            for name in "st":
                shown = [bench.frames(name)[-1].tobytes() for bench in twins.benches]
                assert shown[0] == shown[1], f"frame {frame}"
        assert twins.counts(twins.quick) == twins.counts(twins.plain)
        assert twins.skimmed > 400


def test_a_gateway_is_idle_only_while_every_source_keeps_to_its_fast_path():
    with closing(Twins()) as twins:
        scheduler = twins.quick.scheduler
        for _ in range(3):
            twins.send(7, bytes(512))
            twins.deliver(then=0.1)
        assert scheduler.is_idle
        scheduler.wakeup.clear()
        twins.send(7, bytes(512), source="backup", priority=50)
        twins.deliver(then=0)
        assert (scheduler.is_idle, scheduler.wakeup.is_set()) == (False, True)


@pytest.mark.parametrize(("at_first", "later"), [((1, 2), 3), ((2, 3), 1), ((1,), 2)])
def test_a_universe_that_a_sender_adds_later_joins_its_frames(at_first, later):
    with closing(Twins()) as twins:
        for frame in range(60):
            for universe in at_first if frame < 20 else sorted((*at_first, later)):
                twins.send(universe, bytes([frame + 1]) * 510)
            twins.deliver(then=0.023)
            if frame == 23:
                twins.quick.history()
                skimmed = twins.skimmed
        levels = [{red for red, _, _ in shown} - {0} for shown in twins.quick.history()]
        assert levels == [{level} for level in range(25, 61)]
        assert twins.skimmed > skimmed


@pytest.mark.parametrize("wait", ["priority_wait", "sampling"])
def test_a_source_that_is_withheld_ends_the_calm(wait):
    with closing(Twins(**{wait: 0.3})) as twins:
        scheduler = twins.quick.scheduler
        scheduler.wakeup.clear()
        twins.send(7, bytes(512))
        twins.deliver(then=0)
        assert (scheduler.is_idle, scheduler.wakeup.is_set()) == (False, True)
