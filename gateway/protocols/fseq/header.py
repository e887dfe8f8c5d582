"""An FSEQ file's header, checked against the file's size and against limits."""

import io
import itertools
import struct
from dataclasses import dataclass
from typing import BinaryIO, Literal, NamedTuple

from gateway.protocols import MalformedError

Compression = Literal["none", "zstd", "zlib"]
COMPRESSIONS: tuple[Compression, ...] = ("none", "zstd", "zlib")
"""The compressions, in the order of their codes."""

COMMON = struct.Struct("<4sHBBHIIBx")
"""Magic, data offset, minor and major version, tag offset, channels, frames, step."""
VERSION_2 = struct.Struct("<BBBxQ")
"""Compression under the block count's top four bits, its other bits, the range count, an ID."""
INDEX_ENTRY = struct.Struct("<II")
"""A block's first frame, and its size in the file."""
INDEX_AT = COMMON.size + VERSION_2.size
_RANGE_BYTES = 6

MAX_CHANNELS = 8 << 20
"""As many as Falcon Player drives."""
MAX_BLOCK_BYTES = 1 << 30
"""A block's unpacked size. To reach a frame, all before it in its block must be unpacked."""
_MAX_BYTES_PER_MS = MAX_CHANNELS // 50
_BEST_RATIO = {"zstd": 32_768, "zlib": 1_032}
"""Neither format can pack tighter."""


class FseqError(MalformedError):
    """The file cannot be played. The message follows the file's name: "is cut short: ..."."""


class Block(NamedTuple):
    """Frames that unpack without the others."""

    frames: range
    offset: int
    size: int


@dataclass(frozen=True)
class Header:
    """The shape of a file's frames, and where they are stored."""

    version: tuple[int, int]
    channels: int
    """How many channels each stored frame has."""
    frames: int
    step_ms: int
    compression: Compression
    ranges: tuple[range, ...]
    """The sequence's channels, from 0, that a stored frame holds end to end."""
    blocks: tuple[Block, ...]

    @property
    def seconds(self) -> float:
        return self.frames * self.step_ms / 1000


def read_header(file: BinaryIO) -> Header:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    head = file.read(0xFFFF)
    if head[:4] not in (b"PSEQ", b"FSEQ"):
        raise FseqError("is not an FSEQ file" if head else "is empty")
    _expect(COMMON.size, size)
    _, data_at, minor, major, _, channels, frames, step_ms = COMMON.unpack_from(head)
    if major not in (1, 2):
        raise FseqError(f"is FSEQ version {major}.{minor}, and only versions 1 and 2 are known")
    if data_at < (INDEX_AT if major == 2 else COMMON.size):
        raise FseqError("is damaged: its frames begin inside its header")
    _expect(data_at, size)
    _check_shape(channels, frames, step_ms)

    compression, index, ranges = _tables(head[:data_at]) if major == 2 else ("none", [], ())
    if sum(map(len, ranges)) > channels:
        raise FseqError("is damaged: its ranges have more channels than its frames")
    if compression == "none":
        blocks: tuple[Block, ...] = (Block(range(frames), data_at, frames * channels),)
    else:
        blocks = _blocks(index, frames, data_at)
        _check_packing(blocks, channels, compression)
    _expect(blocks[-1].offset + blocks[-1].size, size)
    ranges = ranges or (range(channels),)
    return Header((major, minor), channels, frames, step_ms, compression, ranges, blocks)


def _expect(needed: int, size: int) -> None:
    if size < needed:
        raise FseqError(f"is cut short: it has {size:,} bytes, and needs {needed:,}")


def _check_shape(channels: int, frames: int, step_ms: int) -> None:
    if not channels or not frames:
        raise FseqError(f"has no {'frames' if channels else 'channels'}")
    if not step_ms:
        raise FseqError("is damaged: its frames last 0 ms")
    if channels > min(MAX_CHANNELS, _MAX_BYTES_PER_MS * step_ms):
        raise FseqError(f"is too large to play: it has {channels:,} channels every {step_ms} ms")


def _tables(head: bytes) -> tuple[Compression, list[tuple[int, int]], tuple[range, ...]]:
    packing, block_count, range_count, _ = VERSION_2.unpack_from(head, COMMON.size)
    if (code := packing & 0x0F) >= len(COMPRESSIONS):
        raise FseqError(f"has compression {code}, which is neither zstd nor zlib")
    ranges_at = INDEX_AT + INDEX_ENTRY.size * (block_count | packing >> 4 << 8)
    end = ranges_at + _RANGE_BYTES * range_count
    if end > len(head):
        raise FseqError("is damaged: its index runs into its frames")
    numbers = [int.from_bytes(head[at : at + 3], "little") for at in range(ranges_at, end, 3)]
    ranges = (range(a, a + count) for a, count in zip(numbers[::2], numbers[1::2], strict=True))
    index = list(INDEX_ENTRY.iter_unpack(head[INDEX_AT:ranges_at]))
    return COMPRESSIONS[code], index, tuple(each for each in ranges if each)


def _blocks(index: list[tuple[int, int]], frames: int, offset: int) -> tuple[Block, ...]:
    # Writers reserve more entries than they fill.
    used = [(first, size) for first, size in index if size and first < frames]
    if not used or used[0][0] != 0:
        raise FseqError("is damaged: its index lacks the first frame")
    blocks = []
    for (first, size), (end, _) in itertools.pairwise([*used, (frames, 0)]):
        if end <= first:
            raise FseqError("is damaged: its index is out of order")
        blocks.append(Block(range(first, end), offset, size))
        offset += size
    return tuple(blocks)


def _check_packing(blocks: tuple[Block, ...], channels: int, compression: Compression) -> None:
    for block in blocks:
        unpacked = len(block.frames) * channels
        if unpacked > min(MAX_BLOCK_BYTES, block.size * _BEST_RATIO[compression]):
            raise FseqError(
                f"is absurdly compressed: a block of {block.size:,} bytes "
                f"would unpack to {unpacked:,}"
            )
