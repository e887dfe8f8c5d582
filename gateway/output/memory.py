"""The refusal of outputs whose universes would not fit in memory.

Packets are built at a strip's first write, which is too late to refuse a start or a reload.
"""

import resource
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from hardware.errors import HardwareError
from hardware.outputs.dmx import DmxOutput
from hardware.strip import Strip

_BYTES_A_UNIVERSE = 2500
"""For its packet, and the objects that place levels in it and send it."""
_ALWAYS_FITTING = 10_000
"""Universes. So few are not worth a look at the system."""
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def require_memory_for(strips: Iterable[Strip]) -> None:
    """Raises `HardwareError` if there is too little to open these strips."""
    universes = {
        each.name: len(each.output.windows(each))
        for each in strips
        if isinstance(each.output, DmxOutput)
    }
    if (total := sum(universes.values())) <= _ALWAYS_FITTING:
        return
    if (needed := total * _BYTES_A_UNIVERSE) > (free := free_bytes()):
        name = max(universes, key=universes.__getitem__)
        raise HardwareError(
            f'strip "{name}" sends {universes[name]} universes, and the strips {total} between '
            f"them. That takes about {needed >> 20} MiB of memory, but {free >> 20} MiB are free. "
            "Raise universe_size."
        )


def free_bytes() -> int:
    """What this process can still have, under the limits of the machine, a container and ulimit."""
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available + psutil.swap_memory().free]
    if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        room.append(limit - used.vms)
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # no limit is written as "max"
            room.append(int(Path(path).read_text()) - used.rss)
    return max(int(min(room)), 0)
