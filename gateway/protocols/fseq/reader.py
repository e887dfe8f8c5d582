"""Frames from an FSEQ file, in any order, in memory that does not grow with the file."""

import bisect
from collections.abc import Iterator
from itertools import accumulate
from typing import BinaryIO

from gateway.protocols.fseq.header import Block, FseqError, read_header
from gateway.protocols.fseq.unpacking import Read, unpack

_SKIP_CHUNK_BYTES = 1 << 20
_SPARE_MS = 10_000
"""A recording that a power cut ended may hold a few frames that it had yet to count."""


class Reader:
    """Reads frames of the given ranges of channels, end to end, or of all.

    Channels count from 0, and any that the file lacks are 0.
    With `from_first`, the file's channels are numbered as `from_first_channel` says.
    Everything here may raise `FseqError` or `OSError`. The caller closes the file.
    """

    def __init__(
        self,
        file: BinaryIO,
        channels: range | tuple[range, ...] | None = None,
        *,
        from_first: bool = False,
    ) -> None:
        self.header = header = read_header(file)
        self._file = file
        if channels is None:
            channels = range(max(each.stop for each in header.ranges))
        wanted = (channels,) if isinstance(channels, range) else channels
        self.frame_bytes, end = sum(map(len, wanted)), max(each.stop for each in wanted)
        ranges = from_first_channel(header.ranges, end) if from_first else header.ranges
        starts = accumulate(map(len, wanted), initial=0)
        self._copies = [
            c for each in zip(wanted, starts, strict=False) for c in _copies(ranges, *each)
        ]
        self._is_whole = ranges == wanted and self.frame_bytes == header.channels
        self._ahead = range(0)
        """The frames that `_read` has yet to give."""
        self._read: Read

    def frame(self, number: int) -> bytes:
        """Reads a frame. The one after the last is the cheapest."""
        if not 0 <= number < self.header.frames:
            raise IndexError(number)
        stored = self._stored(number)
        if self._is_whole:
            return stored
        frame = bytearray(self.frame_bytes)
        for source, target in self._copies:
            frame[target] = stored[source]
        return bytes(frame)

    def verify(self, most_bytes: int) -> None:
        """Unpacks as many frames from the start as fit `most_bytes`, and at least one."""
        end = max(most_bytes // self.header.channels, 1)
        for block in self.header.blocks:
            if block.frames.start >= end:
                return
            self._stored(min(block.frames.stop, end) - 1)

    def _stored(self, number: int) -> bytes:
        ahead, self._ahead = self._ahead, range(0)  # after an error, the stream is of no use
        if number not in ahead:
            block = self._block_from(number)
            self._read = unpack(self._file, block, self.header.compression)
            ahead = block.frames
        size = self.header.channels
        if number > ahead.start:
            if self.header.compression == "none":
                return self._stored(number)
            self._skip((number - ahead.start) * size)
        stored = self._read(size)
        while len(stored) < size and (more := self._read(size - len(stored))):
            stored += more
        if len(stored) < size:
            raise FseqError(f"is damaged: frame {number + 1:,} is missing")
        self._ahead = range(number + 1, ahead.stop)
        if not self._ahead:
            self._expect_end()
        return stored

    def _block_from(self, number: int) -> Block:
        header = self.header
        if header.compression == "none":
            offset = header.blocks[0].offset + number * header.channels
            frames = range(number, header.frames)
            return Block(frames, offset, len(frames) * header.channels)
        after = bisect.bisect(header.blocks, number, key=lambda block: block.frames.start)
        return header.blocks[after - 1]

    def _skip(self, count: int) -> bool:
        """Skips so many bytes, and returns whether there were that many."""
        while count and (data := self._read(min(count, _SKIP_CHUNK_BYTES))):
            count -= len(data)
        return not count

    def _expect_end(self) -> None:
        """Reads to the block's end, which also makes the decompressor test its checksum."""
        if self._skip(_SPARE_MS // self.header.step_ms * self.header.channels):
            raise FseqError("is absurdly compressed: a block unpacks to far more than its frames")


def from_first_channel(ranges: tuple[range, ...], room: int) -> tuple[range, ...]:
    """A sparse file's ranges, moved so that the lowest begins at 0.

    The gaps between them stay if all then fits in `room` channels, and are closed otherwise.
    """
    first = min(each.start for each in ranges)
    if max(each.stop for each in ranges) - first <= room:
        return tuple(range(each.start - first, each.stop - first) for each in ranges)
    starts = (sum(len(e) for e in ranges if e.start < each.start) for each in ranges)
    return tuple(range(at, at + len(each)) for at, each in zip(starts, ranges, strict=True))


def _copies(ranges: tuple[range, ...], wanted: range, start: int) -> Iterator[tuple[slice, slice]]:
    """Pairs of a part of a stored frame, and its place if `wanted` begins at `start`."""
    at = 0
    for held in ranges:
        first, end = max(held.start, wanted.start), min(held.stop, wanted.stop)
        if first < end:
            source = slice(at + first - held.start, at + end - held.start)
            yield source, slice(start + first - wanted.start, start + end - wanted.start)
        at += len(held)
