"""Holds one GPIO line on the event loop, and wakes its button at an edge or a due time."""

import asyncio
import logging
import math
import time

from gateway.inputs.gpio.button import Button
from gateway.runtime.faults import Reporter
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from hardware.errors import HardwareError
from hardware.input_line import Edge, InputLine
from mappings.plan.gpio_lines import GpioLine

log = logging.getLogger(__name__)

RETRY_S = 2.0


class LineWatcher:
    """Watches a line until `close`. One that cannot be had is a fault, and is tried again."""

    def __init__(
        self,
        line: GpioLine,
        desk: Desk,
        stats: InputStats,
        reporter: Reporter,
        loop: asyncio.AbstractEventLoop,
    ) -> None:
        self.fault: str | None = None
        self._line, self._desk, self._stats, self._loop = line, desk, stats, loop
        self._reporter = reporter
        self._open: tuple[InputLine, Button] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._step([])

    @property
    def is_active(self) -> bool | None:
        return self._open[1].contact.level.is_active if self._open else None

    @property
    def presses(self) -> int:
        return self._open[1].contact.presses if self._open else 0

    def follow(self, line: GpioLine) -> None:
        """Takes up a new plan's entries for the same pin."""
        self._line = line
        if self._open:
            self._open[1].follow(line)
        self._step([])

    def close(self) -> None:
        self._wake_at(math.inf)
        self._report(None)
        if self._open:
            (device, button), self._open = self._open, None
            button.forget_refusals()
            self._loop.remove_reader(device.fd)
            device.close()

    def _read(self, device: InputLine) -> None:
        try:
            edges = device.read()
        except HardwareError as error:
            self.close()
            self._fail(error)
        else:
            self._stats.received += len(edges)
            self._step(edges)

    def _step(self, edges: list[Edge]) -> None:
        try:
            _, button = self._open = self._open or self._request()
        except HardwareError as error:
            self._fail(error)
            return
        was_chattering = button.contact.level.is_chattering
        button.step(edges, self._loop.time(), time.time())
        self._report(button.fault)
        if was_chattering and not button.contact.level.is_chattering:
            self._stats.notice(f"{self._line.pin} chattered, and was ignored for a while.")
        self._wake_at(button.due_at)

    def _request(self) -> tuple[InputLine, Button]:
        device = InputLine(self._line.pin)
        self._loop.add_reader(device.fd, self._read, device)
        if device.began_active and not self._line.is_a_switch:
            advice = "If nobody is at it, check its wiring and its active_low."
            self._stats.notice(f"{self._line.pin} is active from the start. {advice}")
        return device, Button(self._line, self._desk, self._reporter, device.began_active)

    def _fail(self, error: HardwareError) -> None:
        self._report(str(error))
        self._wake_at(self._loop.time() + RETRY_S)

    def _report(self, fault: str | None) -> None:
        self.fault = fault
        if not fault:
            self._reporter.clear(about=self)
        elif self._reporter.report(text := f"{self._line.pin}: {fault}", about=self):
            log.warning("%s", text)

    def _wake_at(self, at: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._loop.call_at(at, self._step, []) if at < math.inf else None
