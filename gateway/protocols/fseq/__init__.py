"""FSEQ, the sequence file of xLights and Falcon Player: frames of channels, at a fixed step."""

from gateway.protocols.fseq.header import MAX_CHANNELS, FseqError, Header, read_header
from gateway.protocols.fseq.reader import Reader
from gateway.protocols.fseq.writer import Writer

__all__ = ["MAX_CHANNELS", "FseqError", "Header", "Reader", "Writer", "read_header"]
