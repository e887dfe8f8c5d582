"""FSEQ, the sequence file of xLights and Falcon Player: frames of channels, at a fixed step."""

from gateway.protocols.fseq.header import MAX_CHANNELS, FseqError, Header, read_header
from gateway.protocols.fseq.reader import Reader, from_first_channel
from gateway.protocols.fseq.writer import Writer, is_overpacked, write_unpacked

__all__ = [
    "MAX_CHANNELS",
    "FseqError",
    "Header",
    "Reader",
    "Writer",
    "from_first_channel",
    "is_overpacked",
    "read_header",
    "write_unpacked",
]
