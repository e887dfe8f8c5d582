"""Has the gateway go before other programs while they crowd its core.

With no idle core to move to, a frame would wait for the end of their time slice.
Going first has a price too: a sender on the same machine is interrupted at every packet. So the
gateway does it only while it must.
"""

import math
import os
import sys
from contextlib import suppress

from gateway.runtime.one_core import thread_ids

_FIRST = -20
"""The best nice level. It takes root, systemd's `LimitNICE`, or `ulimit -e`."""
_CROWDED = 0.08
"""The share of the core that others may take."""
_HOLD_S = 30.0


class Precedence:
    def __init__(self) -> None:
        self._usual = self._present = os.nice(0)
        self._crowded_at = -math.inf

    def follow(self, others_share: float, now: float) -> None:
        """Takes the share of the core that other programs have had since the last call."""
        if others_share > _CROWDED:
            self._crowded_at = now
        wanted = _FIRST if now - self._crowded_at < _HOLD_S else self._usual
        if wanted != self._present:
            _renice(wanted)
            self._present = wanted


def may_go_first() -> bool:
    """Not if we were started with `nice` to yield."""
    if sys.platform == "linux" and (usual := os.nice(0)) <= 0:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, 0, _FIRST)
            os.setpriority(os.PRIO_PROCESS, 0, usual)
            return True
    return False


def _renice(level: int) -> None:
    """Each thread has a level of its own. They share the GIL, so none may be left behind."""
    for thread in thread_ids():
        with suppress(ProcessLookupError):
            os.setpriority(os.PRIO_PROCESS, thread, level)
