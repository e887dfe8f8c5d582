"""A port that is behind skips what newer packets replace, and loses nothing else."""

import asyncio
import random

import pytest

from gateway.live.repeats import Repeats
from gateway.live.sequence import SACN
from gateway.network import intake
from gateway.network.datagrams import BATCH, Datagrams
from gateway.network.read_ahead import HeaderShape, ReadAhead
from gateway.protocols import artnet
from gateway.protocols.sacn import SEQUENCE_AT, SLOTS_AT
from gateway.runtime.input_stats import InputStats
from tests.support import packets
from tests.support.backlog import Backlog
from tests.support.bench import Bench, strip

DESK, BACKUP = ("127.0.0.1", 1), ("127.0.0.2", 1)


@pytest.fixture(autouse=True)
def _a_slow_machine(monkeypatch):
    monkeypatch.setattr(intake, "_TURN_S", 0)


def frames(numbers, universes, sender=DESK, **fields):
    return [
        (packets.sacn(universe, bytes([n % 250 + 1]) * 3, n & 255, **fields), sender)
        for n in numbers
        for universe in universes
    ]


def no_repeats():
    return Repeats(HeaderShape(SLOTS_AT, SEQUENCE_AT), SACN)


def show(waiting, pixels=5, takes_repeats=False):
    """One pixel a universe. Returns the bench and the packets that were handled."""
    patch = {"universe": 1, "universe_size": 3}
    bench = Bench(
        {"strips": {"s": strip(pixels)}, "segments": {"a": {"strip": "s", "sacn": patch}}}
    )
    bench.wait(3)
    bench.history("s")
    receiver, handled = bench.scheduler.receivers.sacn, []

    def handle(packet, sender, _):
        handled.append((packet, sender))
        receiver.receive(packet, sender, bench.clock.now)

    async def catch_up():
        done = asyncio.Event()

        def after_batch(is_caught_up, _):
            if is_caught_up:
                bench.scheduler.present(bench.clock.now)
                done.set()

        batch = Datagrams(Backlog(waiting), head_bytes=SLOTS_AT, singly=True)
        repeats = receiver.repeats if takes_repeats else no_repeats()
        intake.Intake(batch, receiver.stats, handle, after_batch, repeats).take_turn()
        await asyncio.wait_for(done.wait(), 10)

    asyncio.run(catch_up())
    return bench, handled


@pytest.mark.parametrize("count", [40, 250, 268, 270, 600])
@pytest.mark.parametrize("begun", range(5))
def test_the_newest_whole_frame_shows_however_deep_the_backlog(count, begun):
    waiting = frames(range(count), range(1, 6)) + frames([count], range(1, begun + 1))
    bench, handled = show(waiting)
    assert bench.history("s") == [[((count - 1) % 250 + 1,) * 3] * 5]
    assert len(handled) <= BATCH + 5 * 8
    stats = bench.scheduler.receivers.sacn.stats
    assert stats.received == len(waiting) == len(handled) + stats.dropped["overload"]


@pytest.mark.parametrize("begun", range(5))
@pytest.mark.parametrize("step", [0, 1, 5, 64])
def test_skipping_keeps_a_sender_in_step_whatever_its_order_and_its_way_of_counting(begun, step):
    dice, waiting = random.Random(begun), []
    for n in range(66):
        order = dice.sample(range(1, 6), 5)[: begun if n == 65 else 5]
        waiting += [(packets.sacn(each, bytes([n + 1]) * 3, n * step), DESK) for each in order]
    bench, handled = show(waiting, takes_repeats=True)
    assert bench.history("s") == [[(65,) * 3] * 5]
    assert len(handled) <= BATCH + 5 * 10


def test_a_port_that_had_to_skip_looks_ahead_at_once_the_next_time(monkeypatch):
    backlog, handled = Backlog([]), []

    async def catch_up(taking, numbers):
        handled.clear()
        backlog.waiting += frames(numbers, range(1, 6))
        taking.take_turn()
        monkeypatch.setattr(intake, "_TURN_S", 60)
        await caught_up.get()
        return len(handled)

    async def scenario():
        taking = intake.Intake(
            Datagrams(backlog, head_bytes=SLOTS_AT, singly=True),
            InputStats("sACN"),
            lambda packet, *_: handled.append(packet),
            lambda is_caught_up, _: is_caught_up and caught_up.put_nowait(True),
            no_repeats(),
        )
        return [await catch_up(taking, range(count)) for count in (100, 100, 3, 100)]

    caught_up = asyncio.Queue()
    first, second, _, after_a_calm = asyncio.run(scenario())
    assert first == second < 100
    assert after_a_calm == 500


def test_only_packets_with_levels_are_skipped():
    question = packets.art_dmx(1, bytes(8)).replace(b"\0\x50", b"\0\x83")  # ArtRdm's opcode
    waiting = [packets.art_dmx(1, bytes(8)), question, packets.ART_SYNC] * 10
    backlog = Backlog((each, DESK) for each in waiting)
    batch = Datagrams(backlog, head_bytes=artnet.SLOTS_AT, singly=True)
    ahead = ReadAhead(batch, HeaderShape(artnet.SLOTS_AT, artnet.SEQUENCE_AT, artnet.DMX_PREFIX))
    ahead.read()
    assert list(ahead.skipped) == [1, 0, 0] * 8 + [0, 0, 0] * 2


def test_packets_that_nothing_replaces_are_handled_whole_and_in_order():
    rare = [
        *frames([0], [1], BACKUP, source="backup"),
        *frames([0], [1], BACKUP, source="backup", start_code=0xDD),
        *frames([1], [1], BACKUP, source="backup", options=packets.TERMINATED),
        (packets.sacn(9, bytes(512), 0) + bytes(range(256)) * 9, DESK),
        *frames([7], [8]),
    ]
    waiting = frames(range(200), range(1, 6))
    for number, packet in enumerate(rare, 1):
        waiting.insert(150 * number, packet)
    _, handled = show(waiting)
    assert [each for each in handled if each in rare] == rare
