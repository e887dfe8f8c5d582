"""Sends frames to a state machine from a thread of its own, and works out when each has left.

Older kernels return from a transfer once DMA has finished, and newer ones once it is queued. No
call tells which kind a kernel is, or when a frame has left, so both are judged by the clock.
"""

import math
import time
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from hardware.outputs.pio.kernel import StateMachine
from hardware.outputs.pio.pin_groups import PinGroup

_SHORTEST_JUDGED_S = 0.001
"""A call may outlast a shorter frame on any kernel."""
_LONG_CALLS_AS_PROOF = 4


class TransferTimes:
    """The rule for when a state machine is free again, on a kernel that may or may not block.

    A long call may only have been held up before DMA began. So the kernel counts as blocking after
    several long calls, and never again after a short one.
    """

    def __init__(self) -> None:
        self._long_calls = 0
        self._queues = False

    def free_at(self, pin_group: PinGroup, size: int, called: float, returned: float) -> float:
        """When the frame of `size` bytes a strip, and its reset, are over."""
        if (wire_s := pin_group.wire_s(size)) >= _SHORTEST_JUDGED_S:
            if returned - called < 0.9 * wire_s:
                self._queues = True
            else:
                self._long_calls += 1
        if self._queues or self._long_calls < _LONG_CALLS_AS_PROOF:
            return returned + pin_group.frame_s(size)
        return max(called + pin_group.frame_s(size), returned + pin_group.after_dma_s)


class Sender:
    """A pin group's running state machine. Its thread lets it send while another's call blocks."""

    def __init__(self, pin_group: PinGroup) -> None:
        self.machine = StateMachine()
        self._pin_group = pin_group
        self._times = TransferTimes()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="pio")
        self.free_at: Future[float]
        """When its last frame and reset are over, or else why that frame failed."""
        self.hold_until(-math.inf)

    def hold_until(self, when: float) -> None:
        self.free_at = Future()
        self.free_at.set_result(when)

    def send(self, frame: bytearray, size: int, after: list[Future[float]]) -> None:
        """Starts a frame as soon as those in `after` are over, unless one of them fails."""
        self.free_at = self._thread.submit(self._transfer, frame, size, after)

    def finish(self) -> None:
        """Waits until its last frame and reset are over, or have failed."""
        with suppress(Exception):
            wait_for([self.free_at])

    def close(self) -> None:
        self._thread.shutdown()
        self.machine.close()

    def _transfer(self, frame: bytearray, size: int, after: list[Future[float]]) -> float:
        wait_for(after)
        called = time.monotonic()
        self.machine.transfer(frame)
        return self._times.free_at(self._pin_group, size, called, time.monotonic())


def wait_for(free_ats: Iterable[Future[float]]) -> None:
    """Sleeps until these frames and their resets are over. Raises the error of one that failed."""
    when = max((each.result() for each in free_ats), default=-math.inf)
    if (left_s := when - time.monotonic()) > 0:
        time.sleep(left_s)
