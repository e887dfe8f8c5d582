"""Asks Linux to keep the heap in huge pages.

A frame touches objects all over the heap, after a pause in which the processor has forgotten where
their pages are. Fewer pages are fewer look-ups. A kernel without huge pages refuses, and no harm
is done.
"""

import ctypes
import mmap
import sys
from contextlib import suppress

import psutil

_MADV_COLLAPSE = 25  # from Linux 6.1
_HUGE_BYTES = 2 << 20
_FULL_ENOUGH = 0.75
"""Collapsing fills a range's holes, which would cost memory."""


def collapse_the_heap() -> None:
    if sys.platform != "linux" or mmap.PAGESIZE != 4096:
        return
    with suppress(OSError, psutil.Error):
        madvise = ctypes.CDLL(None).madvise
        for area in psutil.Process().memory_maps(grouped=False):
            is_heap = area.path in ("[heap]", "[anon]") and area.perms == "rw-p"
            if is_heap and area.size >= _HUGE_BYTES and area.rss >= _FULL_ENOUGH * area.size:
                start = ctypes.c_size_t(int(area.addr.partition("-")[0], 16))
                madvise(start, ctypes.c_size_t(area.size), _MADV_COLLAPSE)
