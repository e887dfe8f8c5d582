"""Writes FSEQ 2 with zstd, a frame at a time, so that the file is playable at every moment.

The index is reserved at the start. Every two seconds of frames, three things reach the disk, each
before the next is written: the frames, their index entry, and the frame count. So whenever the
power fails, the header promises only what is there.
"""

import os
import struct
import time
from typing import BinaryIO

from gateway.protocols.fseq.header import (
    COMMON,
    COMPRESSIONS,
    INDEX_AT,
    INDEX_ENTRY,
    MAX_BLOCK_BYTES,
    MAX_CHANNELS,
    VERSION_2,
    Compression,
    Header,
)
from gateway.protocols.fseq.reader import Reader

COMMIT_MS = 2000
_MAX_BLOCKS = 4095
_FRAME_COUNT_AT = 14
_PRODUCER = b"pixelgate\0"
_NO_DATA = bytes(3)
"""An empty piece of a zstd stream. Readers stop when their input ends, even with output to give."""


class Writer:
    """Writes frames to `file`, which is new, empty and on a disk.

    The caller closes the file, after `finish`. Every call may wait for the disk, and may raise
    `OSError`. What was committed stays playable.
    """

    def __init__(self, file: BinaryIO, channels: int, step_ms: int, most_frames: int) -> None:
        import zstandard  # a gateway without clips never loads it

        if not (0 < channels <= MAX_CHANNELS and 0 < step_ms < 256 and 0 < most_frames < 1 << 32):
            raise ValueError("FSEQ cannot hold these channels, this step or so many frames")
        self._commit_frames = COMMIT_MS // step_ms
        self._block_frames = max(self._commit_frames, -(-most_frames // _MAX_BLOCKS))
        if self._block_frames * channels > MAX_BLOCK_BYTES:
            raise ValueError("FSEQ cannot hold so many frames of so many channels")
        self._file, self._channels, self._most_frames = file, channels, most_frames
        self.frames = 0
        self._committed = 0
        self._block_bytes = 0
        self._compressor = zstandard.ZstdCompressor(level=1, write_checksum=True)
        self._packer = self._compressor.compressobj()
        self._keep_open = zstandard.COMPRESSOBJ_FLUSH_BLOCK
        blocks = -(-most_frames // self._block_frames)
        self.size = file.write(_header(channels, 0, step_ms, "zstd", blocks))
        """The file's size so far, in bytes."""

    def write(self, frame: bytes) -> None:
        if len(frame) != self._channels:
            raise ValueError(f"a frame has {self._channels} channels, not {len(frame)}")
        if self.frames == self._most_frames:
            raise ValueError(f"the index has room for {self._most_frames} frames")
        self._append(self._packer.compress(frame))
        self.frames += 1
        if self.frames % self._block_frames == 0:
            self._end_block()
        elif self.frames - self._committed >= self._commit_frames:
            self._append(self._packer.flush(self._keep_open) + _NO_DATA)
            self._commit()

    def finish(self) -> None:
        if self.frames % self._block_frames:
            self._end_block()

    def _end_block(self) -> None:
        self._append(self._packer.flush())
        self._commit()
        self._packer, self._block_bytes = self._compressor.compressobj(), 0

    def _append(self, packed: bytes) -> None:
        self._file.write(packed)
        self._block_bytes += len(packed)
        self.size += len(packed)

    def _commit(self) -> None:
        self._sync()
        block = (self.frames - 1) // self._block_frames
        entry = INDEX_ENTRY.pack(block * self._block_frames, self._block_bytes)
        self._amend(INDEX_AT + block * INDEX_ENTRY.size, entry)
        self._amend(_FRAME_COUNT_AT, struct.pack("<I", self.frames))
        self._committed = self.frames

    def _amend(self, offset: int, data: bytes) -> None:
        self._file.seek(offset)
        self._file.write(data)
        self._file.seek(self.size)
        self._sync()

    def _sync(self) -> None:
        self._file.flush()
        os.fsync(self._file.fileno())


def is_overpacked(header: Header) -> bool:
    """Whether a block is larger than all frames unpacked, as with a short recording of noise.

    Falcon Player reads no more of a block than that, and so would lose its last frames.
    """
    return max(block.size for block in header.blocks) > header.frames * header.channels


def write_unpacked(source: BinaryIO, target: BinaryIO) -> None:
    """Copies a sequence without compression. Raises `FseqError` or `OSError`."""
    reader = Reader(source)
    header = reader.header
    target.write(_header(reader.frame_bytes, header.frames, header.step_ms, "none", 0))
    for number in range(header.frames):
        target.write(reader.frame(number))


def _header(
    channels: int, frames: int, step_ms: int, compression: Compression, blocks: int
) -> bytes:
    tags_at = INDEX_AT + blocks * INDEX_ENTRY.size
    tag = struct.pack("<H2s", 4 + len(_PRODUCER), b"sp") + _PRODUCER
    data_at = (tags_at + len(tag) + 3) // 4 * 4
    minor = 1 if blocks > 255 else 0  # 2.1 brought the block count's top bits
    packing = COMPRESSIONS.index(compression) | blocks >> 8 << 4
    fixed = COMMON.pack(b"PSEQ", data_at, minor, 2, tags_at, channels, frames, step_ms)
    fixed += VERSION_2.pack(packing, blocks & 0xFF, 0, time.time_ns() // 1000)
    return (fixed.ljust(tags_at, b"\0") + tag).ljust(data_at, b"\0")
