"""The setting of the C library's memory allocator."""

import ctypes
import os
import platform

_M_ARENA_MAX = -8


def use_one_arena() -> None:
    """Makes all threads allocate from one heap. Call it before any is started.

    glibc gives threads up to eight heaps for each core, and what is freed in one serves no other.
    Reloads run in ever new threads, so each heap would grow to a reload's peak. The GIL lets only
    one thread allocate at a time anyway.
    """
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
