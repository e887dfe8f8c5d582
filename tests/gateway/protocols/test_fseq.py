import io
import os
import random
import tracemalloc

import pytest
import zstandard

from gateway.protocols.fseq import FseqError, Reader, Writer
from tests.support.fseq import assembled, packed, version_1, version_2

FRAMES = [random.Random(n).randbytes(12) for n in range(300)]
FILES = {
    "1": version_1(FRAMES, 25),
    "plain": version_2(FRAMES, compression="none"),
    "zstd": version_2(FRAMES),
    "zlib": version_2(FRAMES, compression="zlib"),
    "over 255 blocks": version_2(FRAMES, per_block=1),
}


def frames_of(data, channels=None):
    reader = Reader(io.BytesIO(data), channels)
    return [reader.frame(n) for n in range(reader.header.frames)]


def changed(data, at, value):
    return data[:at] + value + data[at + len(value) :]


@pytest.mark.parametrize("kind", FILES)
def test_every_kind_of_file_gives_its_frames_in_any_order(kind):
    assert frames_of(FILES[kind]) == FRAMES
    reader = Reader(io.BytesIO(FILES[kind]))
    assert reader.header.seconds == 7.5
    for number in (299, 0, 4, 4, 7, 155, 3):
        assert reader.frame(number) == FRAMES[number]


@pytest.mark.parametrize("compression", ["none", "zstd", "zlib"])
def test_sparse_ranges_land_on_their_channels_and_the_rest_is_dark(compression):
    data = version_2([b"abcde"], compression=compression, ranges=[(2, 2), (7, 3)])
    assert frames_of(data) == [b"\0\0ab\0\0\0cde"]
    assert frames_of(data, range(3, 12)) == [b"b\0\0\0cde\0\0"]


@pytest.mark.parametrize("kind", FILES)
def test_a_file_that_is_cut_anywhere_is_refused_when_it_is_opened(kind):
    for size in range(4, len(FILES[kind]), 13):
        with pytest.raises(FseqError, match="is cut short"):
            Reader(io.BytesIO(FILES[kind][:size]))


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "is empty"),
        (b"<?xml version", "is not an FSEQ file"),
        (changed(FILES["zstd"], 7, b"\3"), "version 3.1"),
        (changed(FILES["zstd"], 10, bytes(4)), "no channels"),
        (changed(FILES["zstd"], 10, b"\xff" * 4), "too large to play"),
        (changed(FILES["zstd"], 14, bytes(4)), "no frames"),
        (changed(FILES["zstd"], 14, b"\xff" * 4), "absurdly compressed"),
        (changed(FILES["zstd"], 14, b"\x2d\x01"), "frame 301 is missing"),
        (changed(FILES["zstd"], 18, b"\0"), "0 ms"),
        (changed(FILES["zstd"], 20, b"\7"), "compression 7"),
        (changed(FILES["zstd"], 21, b"\xff"), "index runs into"),
        (changed(FILES["zstd"], 40, b"\x50"), "out of order"),
        (changed(FILES["zlib"], 1000, b"junk"), "is damaged"),
        (assembled(3, 1, 25, "zstd", [(0, b"junk")]), "zstd cannot unpack"),
        (version_2([b"abc"], ranges=[(0, 4)]), "ranges have more channels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named(data, reason):
    with pytest.raises(FseqError, match=reason):
        Reader(io.BytesIO(data)).verify(1 << 20)


@pytest.mark.parametrize("compression", ["zstd", "zlib"])
def test_a_bomb_is_refused_without_being_unpacked(compression):
    bomb = assembled(30, 10, 25, compression, [(0, packed(bytes(20 << 20), compression))])
    tracemalloc.start()
    with pytest.raises(FseqError, match="absurdly compressed"):
        frames_of(bomb)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1 << 20


def test_a_block_that_asks_for_a_huge_window_is_refused():
    greedy = zstandard.ZstdCompressionParameters(window_log=27)
    stream = zstandard.ZstdCompressor(compression_params=greedy).compressobj()
    data = assembled(3, 1, 25, "zstd", [(0, stream.compress(b"abc") + stream.flush())])
    with pytest.raises(FseqError, match="over 16 MiB"):
        frames_of(data)


@pytest.mark.parametrize("most_frames", [300, 144_000, 3_456_000])
def test_a_recording_is_playable_wherever_the_power_fails(tmp_path, monkeypatch, most_frames):
    path, moments = tmp_path / "take.fseq", []
    with path.open("wb") as file:
        writer = Writer(file, 12, 25, most_frames)
        monkeypatch.setattr(
            os, "fsync", lambda _: moments.append((writer.frames, path.read_bytes()))
        )
        for frame in FRAMES:
            writer.write(frame)
        writer.finish()
    assert len(moments) == 12
    for written, data in moments[2:]:
        kept = frames_of(data)
        assert kept == FRAMES[: len(kept)]
        assert written - len(kept) <= 80
    assert frames_of(path.read_bytes()) == FRAMES
    assert writer.size == path.stat().st_size


def test_a_glance_finds_damage_at_the_start_of_a_large_block():
    data = assembled(3000, 1000, 25, "zstd", [(0, b"junk" * 100)])
    with pytest.raises(FseqError, match="is damaged"):
        Reader(io.BytesIO(data)).verify(10_000)
