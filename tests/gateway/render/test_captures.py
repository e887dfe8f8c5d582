"""The packets of real senders, replayed at their own pace."""

import time

import pytest

from gateway.protocols import artnet, ddp
from tests.support.bench import SENDER, Bench, strip
from tests.support.real_senders import SENDERS, capture


def replay(name, **changes):
    sender = SENDERS[name]
    bench = Bench(sender.mapping | {"strips": {"s": strip(len(sender.picture))}} | changes)
    receiver, began_at = bench.scheduler.receivers.by_protocol[sender.protocol], bench.clock.now
    for at, packet in capture(name):
        bench.wait(max(began_at + at - bench.clock.now, 0))
        if sender.protocol == "sacn":
            receiver.receive(packet, (SENDER, 5568), bench.clock.now)
        elif sender.protocol == "ddp":
            receiver.receive_data(ddp.parse(packet), SENDER, bench.clock.now)
        elif isinstance(dmx := artnet.parse(packet), artnet.Dmx):
            receiver.receive_dmx(dmx, (SENDER, 6454), bench.clock.now)
        bench.scheduler.after_batch(True, bench.clock.now)
    bench.wait(0.1)
    return bench, receiver.stats


@pytest.mark.parametrize("name", SENDERS)
def test_the_strip_shows_what_the_sender_was_told_to_send(name):
    bench, stats = replay(name)
    assert SENDERS[name].picture in bench.history()
    assert not stats.dropped


@pytest.mark.parametrize(
    ("name", "setting"), [("npm-artnet", "short_packets"), ("pyartnet-sacn", "loss_hold")]
)
def test_the_status_names_the_setting_that_the_sender_needs(name, setting):
    _, stats = replay(name, inputs={})
    (notice,) = stats.notices(time.monotonic())
    assert setting in notice
