"""The boards that the installed rpi_ws281x accepts, read from the table in its binary."""

import re
import struct

from hardware.machine import Machine

_ROW = re.compile(rb"[\1-\3]\0{3}(.{4})\0{3}[\x20\x3f\xfe]\0{3}[\x40\xc0]", re.DOTALL)
"""A row of `rpi_hw_info`, which the library does not export: the type, the revision, and the base
addresses of the peripherals and of the VideoCore."""
_IGNORED_ON_32_BITS = 0x3 << 24 | 0xF << 16  # the warranty and the manufacturer
_ELF_64 = b"\x7fELF\x02"


def is_refused(machine: Machine, revision: int) -> bool:
    """Whether `rpi_hw_detect` would miss this revision. False if there is no table to read."""
    binary = machine.library("_rpi_ws281x") or b""
    ignored = 0 if binary.startswith(_ELF_64) else _IGNORED_ON_32_BITS
    known = {struct.unpack("<I", row)[0] & ~ignored for row in _ROW.findall(binary)}
    return bool(known) and revision & ~ignored not in known
