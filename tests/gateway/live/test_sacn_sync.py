"""E1.31 synchronization."""

import pytest

from tests.support.packets import FORCE_SYNC

SYNC = 7000


@pytest.fixture
def bench(bench_for):
    return bench_for("sacn")


def send(bench, level, **fields):
    for universe in (1, 2):
        bench.sacn([level], universe, sync_universe=SYNC, **fields)


def begin(bench, **fields):
    """Two frames with their sync packets, after which the stream is in sync."""
    for _ in range(2):
        send(bench, 1, **fields)
        bench.sacn_sync(SYNC, source=fields.get("source", "desk"))
    bench.frames.clear()


def test_levels_run_freely_until_the_first_sync_packet(bench):
    bench.wait(3, lambda: send(bench, 1))
    assert bench.frames == [{1: [1]}, {2: [1]}] * 30


def test_the_newest_levels_wait_for_their_own_sync_address_and_show_together(bench):
    begin(bench)
    send(bench, 2)
    send(bench, 3)
    bench.sacn_sync(SYNC + 1)
    assert bench.frames == []
    bench.sacn_sync(SYNC)
    bench.sacn_sync(SYNC)
    assert bench.frames == [{1: [3], 2: [3]}]


def test_a_late_sync_packet_releases_nothing(bench):
    begin(bench)
    send(bench, 2)
    bench.sacn_sync(SYNC, sequence=1)
    assert (bench.frames, bench.dropped["out_of_order"]) == ([], 1)


def test_without_force_sync_the_levels_freeze_until_sync_returns(bench, caplog):
    begin(bench)
    bench.wait(6, lambda: send(bench, 2))
    assert (bench.frames, bench.shown()) == ([], [1])
    assert caplog.text.count("sync on universe 7000 stopped") == 1
    assert "its levels are frozen" in bench.receiver.stats.notices(0)[0]
    bench.sacn_sync(SYNC)
    assert bench.receiver.stats.notices(0) == []
    assert bench.frames == [{1: [2], 2: [2]}]


def test_with_force_sync_the_levels_run_freely_again_after_2_5_s(bench):
    begin(bench, options=FORCE_SYNC)
    bench.wait(2.4, lambda: send(bench, 2, options=FORCE_SYNC))
    assert bench.frames == []
    bench.wait(0.2, lambda: send(bench, 2, options=FORCE_SYNC))
    assert bench.shown() == [2]
    send(bench, 3, options=FORCE_SYNC)
    assert bench.shown() == [3]


def test_sync_address_0_shows_at_once_and_replaces_what_waited(bench):
    begin(bench)
    bench.sacn([2], sync_universe=SYNC)
    bench.sacn([3])
    bench.sacn_sync(SYNC)
    assert bench.frames == [{1: [3]}]


def test_the_backup_s_sync_packet_does_not_show_half_of_the_main_console_s_frame(bench):
    begin(bench, source="main", priority=150)
    begin(bench, source="backup")
    bench.sacn([2], sync_universe=SYNC, source="main", priority=150)
    send(bench, 9, source="backup")
    bench.sacn_sync(SYNC, source="backup")
    assert bench.frames == []


def test_another_device_may_send_the_sync_packets(bench):
    send(bench, 1)
    bench.sacn_sync(SYNC, source="clock")
    send(bench, 2)
    bench.sacn_sync(SYNC, source="clock")
    assert bench.frames[2:] == [{1: [2], 2: [2]}]


def test_a_sync_packet_does_not_revive_a_terminated_stream(bench):
    begin(bench)
    send(bench, 2)
    bench.sacn_terminate()
    bench.sacn_sync(SYNC)
    assert (bench.shown(1), bench.frames) == (None, [{2: [2]}])


def test_the_sync_group_is_joined_for_as_long_as_a_source_names_it(bench):
    joined = []
    receiver = bench.receiver
    receiver.subscriptions_changed.connect(lambda _: joined.append(receiver.subscriptions()))
    begin(bench)
    bench.wait(3)
    assert joined == [{1, 2, SYNC}, {1, 2}]


def test_floods_of_sync_addresses_and_senders_are_bounded(bench):
    begin(bench)
    for n in range(100, 1100):
        bench.sacn([0], sync_universe=n, source="flood", priority=1)
        bench.sacn_sync(SYNC, source=f"flood {n}")
    assert len(bench.receiver.subscriptions()) == 2 + 64
    assert bench.dropped.total() == 1000 - 63
    send(bench, 2)
    bench.sacn_sync(SYNC)
    assert bench.frames == [{1: [2], 2: [2]}]
    bench.wait(2.7, lambda: begin(bench))
    assert bench.receiver.subscriptions() == {1, 2, SYNC}
