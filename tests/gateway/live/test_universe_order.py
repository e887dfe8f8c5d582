"""Senders that count, name themselves, cut or pause their packets in their own way."""

import pytest

from tests.support.packets import PREVIEW, TERMINATED, ddp, sacn_sync
from tests.support.receivers import HERE, THERE

MAIN, OTHER, OTHER_PORT = (HERE, 5568), (THERE, 5568), (HERE, 40_000)


def send(bench, protocol, level, sequence=0):
    if protocol == "ddp":
        bench.ddp(ddp(bytes([level]), sequence=sequence))
    else:
        getattr(bench, protocol)([level], sequence=sequence)
    return bench.shown(int(protocol != "ddp"))


# Sequence numbers

COUNTERS = {
    "always 0": lambda frame: 0,
    "always 7": lambda frame: 7,
    "stuck at its top": lambda frame: min(250 + frame, 255),
    "wraps early": lambda frame: frame % 6 + 1,
    "wraps at 100": lambda frame: (frame + 50) % 100,
    "shared by 254 streams": lambda frame: frame * 254 % 256,
    "shared by 3 streams": lambda frame: frame * 3 % 256,
}


@pytest.mark.parametrize("counter", COUNTERS)
@pytest.mark.parametrize("protocol", ["sacn", "artnet", "ddp"])
def test_every_frame_plays_once_the_way_of_counting_is_known(bench_for, protocol, counter):
    bench, missed = bench_for(protocol), []
    for frame in range(100):
        bench.now += 0.025
        if send(bench, protocol, frame + 1, COUNTERS[counter](frame)) != [frame + 1]:
            missed.append(frame)
    assert max(missed, default=0) < 25


@pytest.mark.parametrize("protocol", ["sacn", "artnet", "ddp"])
def test_a_network_that_swaps_every_pair_never_shows_the_older_frame(bench_for, protocol):
    bench = bench_for(protocol)
    for frame in range(2, 200, 2):
        for each in (frame + 1, frame):
            number = each % 15 + 1 if protocol == "ddp" else each
            assert send(bench, protocol, each, number) == [frame + 1]


@pytest.mark.parametrize(("protocol", "shown"), [("sacn", 2), ("artnet", 3), ("ddp", 3)])
def test_a_lower_number_after_a_pause_is_a_restart_but_for_e1_31(bench_for, protocol, shown):
    bench = bench_for(protocol)
    send(bench, protocol, 1, 4)
    send(bench, protocol, 2, 5)
    bench.wait(0.5)
    assert send(bench, protocol, 3, 1) == [shown]


def test_copies_of_a_counted_packet_are_dropped_however_many(bench_for):
    bench = bench_for("sacn")
    for sequence in [1, 1, 1, 2, 2, 2]:
        bench.sacn([sequence], sequence=sequence)
    assert bench.dropped["out_of_order"] == 4


def test_sync_packets_that_never_count_release_frames(bench_for):
    bench = bench_for("sacn")
    for level in range(1, 6):
        bench.sacn([level], sync_universe=9)
        bench.sacn_sync(9, sequence=0)
    assert bench.shown() == [5]


def test_ddp_pieces_of_one_frame_may_overtake_each_other(bench_for):
    bench = bench_for("ddp")
    for first in (1, 4):
        order = [(1, False), (0, False), (2, True)]
        bench.ddp(*(ddp(bytes([first]), offset=n, sequence=first + n, push=p) for n, p in order))
    assert bench.shown(0) == [4, 4, 4]


# One CID


@pytest.mark.parametrize("backup", [OTHER, OTHER_PORT])
@pytest.mark.parametrize("lead", [0, 5, -5, 100])
def test_the_higher_priority_wins_though_the_cid_is_the_same(bench_for, backup, lead):
    bench = bench_for("sacn")
    for frame in range(30):
        bench.sacn([1], priority=150, sequence=frame)
        bench.sacn([9], priority=100, sequence=frame + lead, by=backup)
    assert {tuple(frame[1]) for frame in bench.frames} == {(1,)}
    bench.sacn([1], priority=150, options=TERMINATED)
    bench.wait(0.3, lambda: bench.sacn([9], by=backup))
    assert bench.shown() == [9]


@pytest.mark.parametrize("second", [OTHER, OTHER_PORT])
@pytest.mark.parametrize("lead", [0, 1, 5, -5, 100])
def test_equal_programs_with_one_cid_are_merged(bench_for, second, lead):
    bench = bench_for("sacn")
    for frame in range(60):
        if frame == 30:
            bench.frames.clear()
        bench.sacn([1, 0], sequence=frame)
        bench.sacn([0, 2], sequence=frame + lead, by=second)
    assert {tuple(frame[1]) for frame in bench.frames} == {(1, 2)}


@pytest.mark.parametrize("lag", [0, 3])
def test_one_console_on_two_cables_is_one_source(bench_for, lag):
    bench = bench_for("sacn")
    for frame in range(10, 60):
        for number, cable in ((frame, MAIN), (frame - lag, OTHER)):
            priority = 100 if number < 30 else 120
            if (number, cable) != (40, MAIN):
                bench.sacn([99 - number], sequence=number, priority=priority, by=cable)
    levels = [frame[1][0] for frame in bench.frames]
    assert levels == sorted(set(levels), reverse=True)
    assert len(list(bench.receivers.sources())) == 1


def test_a_backup_with_the_same_cid_does_not_release_the_main_console_s_frame(bench_for):
    bench = bench_for("sacn")
    for level in (1, 2, 3):
        bench.sacn([level], priority=150, sync_universe=9)
        bench.sacn([9], sync_universe=9, by=OTHER)
        bench.receiver.receive(sacn_sync(9, level), OTHER, bench.now)
        bench.present(bench.now)
        before = bench.shown()
        bench.sacn_sync(9)
    assert (before, bench.shown()) == ([2], [3])


def test_a_program_that_starts_again_plays_at_once(bench_for):
    bench = bench_for("sacn")
    for _ in range(5):
        bench.sacn([9])
    bench.wait(0.5)
    bench.sacn([1], by=OTHER_PORT)
    assert (bench.shown(), len(list(bench.receivers.sources()))) == ([1], 1)


# Lengths and pauses


@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
@pytest.mark.parametrize(("setting", "shown"), [("dark", [5, 6]), ("keep", [5, 6, 3, 4])])
def test_short_packets_keep_the_other_slots_or_the_status_says_how(
    bench_for, protocol, setting, shown
):
    bench = bench_for(protocol, short_packets=setting)
    getattr(bench, protocol)([1, 2, 3, 4])
    assert not bench.notices()
    getattr(bench, protocol)([5, 6])
    assert bench.shown() == shown
    assert (f"inputs.{protocol}.short_packets" in bench.notices()) == (setting == "dark")


@pytest.mark.parametrize(("protocol", "pause_s"), [("sacn", 3.2), ("artnet", 11), ("ddp", 3.2)])
@pytest.mark.parametrize("loss_hold", [0, 5])
def test_a_pause_that_dips_the_light_names_loss_hold(bench_for, protocol, pause_s, loss_hold):
    bench = bench_for(protocol, loss_hold=loss_hold)
    send(bench, protocol, 1)
    bench.wait(pause_s)
    send(bench, protocol, 1)
    assert ("loss_hold" in bench.notices()) == (not loss_hold)


def test_the_status_says_when_preview_data_is_all_that_a_universe_gets(bench_for):
    bench = bench_for("sacn")
    bench.sacn([1])
    bench.sacn([9], source="blind", options=PREVIEW)
    assert not bench.notices()
    bench.sacn([9], universe=2, source="blind", options=PREVIEW)
    assert "preview data" in bench.notices()


# A push on every piece


def openrgb(bench, level, size, *, lose=None):
    for at in range(0, size, 1440):
        if at != lose:
            bench.ddp(ddp(bytes([level]) * min(1440, size - at), offset=at, sequence=level))
        bench.now += 0.001
    bench.wait(0.1)


@pytest.mark.parametrize("size", [30, 1440, 1500, 2880, 3000, 6000])
def test_a_push_on_every_piece_gives_whole_frames(bench_for, size):
    bench = bench_for("ddp")
    for level in range(1, 20):
        openrgb(bench, level, size)
    shown = [frame[0] for frame in bench.frames if frame[0]]
    assert shown == [[level] * min(size, 3000) for level in range(1, 20)]


def test_a_lost_last_piece_tears_no_later_frame(bench_for):
    bench = bench_for("ddp")
    openrgb(bench, 1, 2000)
    openrgb(bench, 2, 2000, lose=1440)
    bench.frames.clear()
    openrgb(bench, 3, 2000)
    assert bench.frames == [{0: [3] * 2000}]


def test_frames_that_have_become_shorter_soon_wait_no_more(bench_for):
    bench = bench_for("ddp")
    for level, size in enumerate([2000, 30, 30, 30], 1):
        openrgb(bench, level, size)
    bench.ddp(ddp(b"\x09" * 30))
    assert bench.shown(0)[0] == 9
