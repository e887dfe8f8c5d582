"""One block as a stream of plain bytes. A block need not state its size, and may lie about it."""

import zlib
from collections.abc import Callable
from typing import BinaryIO, cast

from gateway.protocols.fseq.header import Block, Compression, FseqError

Read = Callable[[int], bytes]
"""Gives at most so many bytes, and none only at the end."""

_MAX_WINDOW_BYTES = 16 << 20
"""What zstd may keep of the past. Its levels up to 19 need 8 MiB."""
_CHUNK_BYTES = 1 << 16


class _Extent:
    """A stretch of a file, which reads like a file of its own."""

    def __init__(self, file: BinaryIO, offset: int, size: int) -> None:
        self._file, self._at, self._end = file, offset, offset + size

    def read(self, count: int) -> bytes:
        self._file.seek(self._at)
        data = self._file.read(min(count, self._end - self._at))
        self._at += len(data)
        return data


def unpack(file: BinaryIO, block: Block, compression: Compression) -> Read:
    packed = _Extent(file, block.offset, block.size)
    if compression == "none":
        return packed.read
    return _zstd(packed) if compression == "zstd" else _zlib(packed)


def _zstd(packed: _Extent) -> Read:
    import zstandard  # a gateway without clips never loads it

    stream = zstandard.ZstdDecompressor(max_window_size=_MAX_WINDOW_BYTES).stream_reader(
        cast(BinaryIO, packed), read_size=_CHUNK_BYTES, read_across_frames=True
    )

    def read(count: int) -> bytes:
        try:
            return stream.read(count)
        except zstandard.ZstdError as error:
            if "too much memory" in str(error):
                raise FseqError(
                    f"is absurdly compressed: it needs over {_MAX_WINDOW_BYTES >> 20} MiB to unpack"
                ) from error
            raise FseqError("is damaged: zstd cannot unpack it") from error

    return read


def _zlib(packed: _Extent) -> Read:
    stream = zlib.decompressobj(wbits=zlib.MAX_WBITS | 32)  # either kind of header

    def read(count: int) -> bytes:
        while not stream.eof:
            chunk = stream.unconsumed_tail or packed.read(_CHUNK_BYTES)
            try:
                data = stream.decompress(chunk, count)
            except zlib.error as error:
                raise FseqError("is damaged: zlib cannot unpack it") from error
            if data or not chunk:
                return data
        return b""

    return read
