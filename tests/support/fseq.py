"""FSEQ files built from Falcon Player's description of the format, apart from our own writer."""

import struct
import zlib

import zstandard

CODES = {"none": 0, "zstd": 1, "zlib": 2}


def version_1(frames, step_ms=50):
    head = b"PSEQ" + struct.pack("<HBBHIIH", 28, 0, 1, 28, len(frames[0]), len(frames), step_ms)
    return head + bytes([0, 0, 0, 0, 1, 2, 0, 0]) + b"".join(frames)


def packed(data, compression):
    if compression == "zlib":
        return zlib.compress(data)
    stream = zstandard.ZstdCompressor().compressobj()  # as in xLights, it states no size
    return stream.compress(data) + stream.flush()


def version_2(frames, step_ms=25, compression="zstd", per_block=10, ranges=()):
    shape = len(frames[0]), len(frames), step_ms
    if compression == "none":
        return assembled(*shape, compression, [], ranges) + b"".join(frames)
    blocks = [
        (first, packed(b"".join(frames[first : first + per_block]), compression))
        for first in range(0, len(frames), per_block)
    ]
    return assembled(*shape, compression, [*blocks, (0, b"")], ranges)


def assembled(channels, frames, step_ms, compression, blocks, ranges=()):
    """`blocks` are pairs of a first frame and packed bytes; `ranges`, of a start and a length."""
    tables = b"".join(struct.pack("<II", first, len(data)) for first, data in blocks)
    tables += b"".join(n.to_bytes(3, "little") for pair in ranges for n in pair)
    tags_at, tag = 32 + len(tables), b"\x09\x00sptest\x00"
    head = struct.pack("<HBBHIIH", tags_at + len(tag), 1, 2, tags_at, channels, frames, step_ms)
    counts = [CODES[compression] | len(blocks) >> 8 << 4, len(blocks) & 255, len(ranges), 0]
    data = b"".join(data for _, data in blocks)
    return b"PSEQ" + head + bytes(counts) + bytes(8) + tables + tag + data
