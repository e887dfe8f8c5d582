"""Strips whose frames leave together, because they share a device or a synchronised network.

An output joins a sync group by giving out a `SyncGroupBus`. Its strips are then one job,
which works in rounds: it calls `write` on each bus that has something to send, and then `send` on
the group, once. What the event loop renders in one turn is in one round. A strip with nothing new
is left out.

Since the job is shared, nothing here may wait for anything but the sync group's own device.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

from hardware.outputs.bus import Bus


class SyncGroup(ABC):
    """Sends the frames of several buses together.

    Buses belong to one group if they name the same object, so it must outlive a reload.
    """

    awaits_whole_frames = True
    """Whether a round waits for strips whose universes may still be on their way: those that got
    a frame in the last quarter second, until 5 ms pass without one. No other is waited for."""
    not_before: float = -math.inf
    """When the next round may begin, by `time.monotonic`. Until then, newer frames can come."""

    @abstractmethod
    def send(self) -> None:
        """Sends what the buses have left with it since the last call, which may be nothing.

        It also follows a bus's `close`, for protocols that say goodbye. An OSError or a
        HardwareError fails every strip of the round: its bus is closed, and later opened again.
        """

    def rest(self, buses: Iterable[Any]) -> None:  # noqa: B027 (chips need no notice of silence)
        """Notes that these buses are black, and get no more writes until they have light."""

    def wait_until_sent(self, deadline: float) -> None:  # noqa: B027 (most send only in `send`)
        """Waits at a stop for what is still leaving, at most until this `time.monotonic`."""


class SyncGroupBus(Bus):
    """A bus whose `write` only leaves the frame with its group. `drain` follows the `send`.

    The data stays valid until the strip's next round. A reload calls `open` from another thread,
    while the bus that this one replaces still runs, and may `close` it again unused. Otherwise the
    old bus is closed before the new one's first `write`.
    """

    sync_group: SyncGroup
