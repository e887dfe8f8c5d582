"""DDP as its senders' source code writes it."""

import pytest

from tests.support.packets import ddp
from tests.support.receivers import THERE

PIECE = 1440
XLIGHTS_SYNC = bytes.fromhex("41 00 80 01 00000000 0000")


def pieces(frame):
    return [(at, frame[at : at + PIECE]) for at in range(0, len(frame), PIECE)]


def pushed_last(frame, data_type, sequence_of):
    return [
        ddp(data, offset=at, push=at + PIECE >= len(frame), data_type=data_type, sequence=number)
        for at, data in pieces(frame)
        for number in [sequence_of(at // PIECE)]
    ]


def ledfx(frame):
    """One sequence number for the whole frame."""
    return pushed_last(frame, 0x0B, lambda _: 7)


def wled(frame):
    """A number for each packet, which passes through 0."""
    return pushed_last(frame, 0x0B, lambda piece: 15 + piece)


def xlights(frame):
    return pushed_last(frame, 0x00, lambda piece: 1 + piece)


def xlights_in_sync_mode(frame):
    data = [ddp(data, offset=at, push=False, data_type=0, sequence=1) for at, data in pieces(frame)]
    return [*data, XLIGHTS_SYNC]


def fpp(frame):
    return pushed_last(frame, 0x01, lambda piece: 1 + piece)


def picture(first, size=3000):
    return bytes((first + at) % 255 + 1 for at in range(size))


@pytest.fixture
def bench(bench_for):
    return bench_for("ddp")


@pytest.mark.parametrize("size", [30, 2880, 3000, 6000])
@pytest.mark.parametrize("sender", [ledfx, wled, xlights, xlights_in_sync_mode, fpp])
def test_each_frame_shows_whole_at_its_push(bench, sender, size):
    bench.ddp(*sender(picture(0, size)))
    bench.frames.clear()
    for first in (1, 2):
        bench.ddp(*sender(picture(first, size)))
    assert bench.frames == [{0: list(picture(first, size)[:3000])} for first in (1, 2)]


def test_the_pieces_that_fpp_leaves_out_keep_their_levels_and_stay_live(bench):
    bench.ddp(*fpp(picture(0)))
    bench.wait(5, lambda: bench.ddp(*fpp(picture(9))[1:]))
    assert bench.shown(0) == list(picture(0)[:PIECE] + picture(9)[PIECE:])
    assert bench.receiver.claim(0, slice(0, 3))


def test_a_sender_that_never_pushes_shows_every_packet(bench):
    bench.ddp(ddp(b"\1\2", push=False), ddp(b"\3", offset=2, push=False))
    assert bench.frames[-2:] == [{0: [1, 2]}, {0: [1, 2, 3]}]


def test_a_sender_that_stops_pushing_does_not_freeze(bench):
    bench.ddp(ddp(b"\1"))
    bench.wait(2.4, lambda: bench.ddp(ddp(b"\2", push=False)))
    assert bench.shown(0) == [1]
    bench.wait(0.2, lambda: bench.ddp(ddp(b"\2", push=False)))
    assert bench.shown(0) == [2]


def test_a_broadcast_push_for_other_controllers_takes_nothing_over(bench):
    bench.ddp(XLIGHTS_SYNC)
    assert (bench.frames, list(bench.receivers.sources())) == ([], [])


def test_a_sender_claims_only_the_bytes_that_it_sends(bench):
    bench.ddp(ddp(bytes(30), offset=30))
    claimed = [bool(bench.receiver.claim(0, slice(at, at + 30))) for at in (0, 30, 60)]
    assert claimed == [False, True, False]


def test_a_sender_is_lost_after_the_time_out_and_leaves_nothing_to_the_next(bench_for):
    bench = bench_for("ddp", timeout="1s")
    bench.ddp(ddp(b"\1\2\3"))
    bench.wait(0.9)
    assert bench.shown(0) == [1, 2, 3]
    bench.wait(0.2)
    assert bench.shown(0) is None
    bench.ddp(ddp(b"\7"), sender=THERE)
    assert bench.shown(0) == [7]


def test_a_lost_sender_s_pixels_go_dark_though_another_goes_on(bench):
    bench.ddp(ddp(b"\1\2\3"))
    bench.wait(2.6, lambda: bench.ddp(ddp(b"\7"), sender=THERE))
    assert bench.shown(0) == [7]


def test_absolute_offsets_past_the_patch_are_explained(bench, caplog):
    bench.ddp(ddp(b"\1\2\3", offset=2**32 - 1))
    assert (bench.shown(0), bench.dropped["unpatched"]) == (None, 1)
    assert "Check the sender's offset" in caplog.text


def test_a_flood_of_senders_is_bounded(bench):
    for n in range(1000):
        bench.ddp(ddp(b"\1"), sender=f"10.1.{n >> 8}.{n & 255}")
    assert len(list(bench.receivers.sources())) == 16
    assert bench.dropped["over_limit"] == 1000 - 16
