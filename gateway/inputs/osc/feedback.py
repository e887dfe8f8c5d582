"""Tells control surfaces what has changed, so that their faders follow."""

import asyncio
import logging
import socket
import time
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial

from gateway.handles import Plans
from gateway.inputs.bindings.controls import Control
from gateway.inputs.osc.addresses import address_space
from gateway.inputs.osc.echoes import Echoes
from gateway.inputs.osc.readings import Reading, reading_of
from gateway.network.udp import Address
from gateway.protocols import osc
from gateway.runtime.blocking import in_background
from gateway.runtime.faults import Reporter
from gateway.runtime.tasks import Tasks
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.targets import local_zones
from mappings.model.osc import FeedbackTarget
from mappings.plan import Plan

log = logging.getLogger(__name__)

INTERVAL_S = 0.04
_BURST = 100
"""Datagrams in one go: more would hold up a frame, and overrun a tablet."""
_LOOK_UP_AGAIN_S, _RETRY_LOOK_UP_S = 300, 10
_SHOW = ""
"""Stands for the master, the blackout and what is playing, among the targets' names."""


def _readouts(plan: Plan) -> dict[str, dict[str, Control]]:
    """By target, then by address. Zones come first, so that members have the last word."""
    names = _SHOW, *local_zones(plan), *plan.segments
    readouts: dict[str, dict[str, Control]] = {name: {} for name in names}
    for address, (control, *_) in address_space(plan).controls.items():
        if control.kind == "play":  # its button stays lit while it plays
            readouts[_SHOW][address] = control
        elif control.is_readable and control.target in readouts:
            readouts[control.target][address] = control
    return readouts


class Feedback:
    """Sends each value that has changed to the feedback targets."""

    def __init__(
        self,
        desk: Desk,
        targets: Sequence[FeedbackTarget],
        send: Callable[[bytes, Address], None],
        reporter: Reporter,
        echoes: Echoes,
    ) -> None:
        self._desk = desk
        self._reporter = reporter
        self._targets = targets
        self._send = send
        self._found: dict[FeedbackTarget, Address] = {}
        self._echoes = echoes
        self._told: dict[str, Reading] = {}
        self._changed: dict[str, None] = {}
        self._wake = asyncio.Event()

    @asynccontextmanager
    async def running(self, plans: Plans, tasks: Tasks) -> AsyncIterator[None]:
        async with plans.deriving(_readouts) as self._readouts, AsyncExitStack() as stack:
            self._tell_all()
            stack.callback(plans.changed.connect(lambda _: self._tell_all()))
            stack.callback(self._desk.changed.connect(self._note))
            for work in self._keep_telling(), *map(self._keep_finding, self._targets):
                await stack.enter_async_context(tasks.running(work, "OSC feedback"))
            yield

    def _tell_all(self) -> None:
        self._told.clear()
        self._changed.clear()
        self._mark(self._readouts.value)

    def _note(self, change: Change) -> None:
        names = [*change.targets, _SHOW] if change.concerns_the_show else change.targets
        self._echoes.changed(names, time.monotonic())
        self._mark(names)

    def _mark(self, names: Iterable[str]) -> None:
        self._changed |= dict.fromkeys(names)
        self._wake.set()

    async def _keep_telling(self) -> None:
        while await self._wake.wait():
            await asyncio.sleep(max(0, self._echoes.quiet_until - time.monotonic()))
            sent = 0
            while self._changed and sent < _BURST:
                name = next(iter(self._changed))
                del self._changed[name]
                sent += self._tell(name) or 1
            if not self._changed:
                self._wake.clear()
            await asyncio.sleep(INTERVAL_S)

    def _tell(self, name: str) -> int:
        """Returns how many datagrams it took."""
        targets, now, sent = list(self._found.values()), time.monotonic(), 0
        for address, control in self._readouts.value.get(name, {}).items():
            values = reading_of(control, self._desk)
            told, self._told[address] = self._told.get(address), values
            # A colour that comes back switches the look on, so "off" is said again after it.
            again = sent and control.kind == "on" and values == (0,)
            if values and (values != told or again):
                packet = osc.build(address, values)
                self._echoes.sent(osc.Message(address, values), name, targets, now)
                for target in targets:
                    self._send(packet, target)
                sent += len(targets)
        return sent

    async def _keep_finding(self, target: FeedbackTarget) -> None:
        while True:
            try:
                host = await in_background(partial(socket.gethostbyname, target.host))
            except (OSError, UnicodeError):
                fault = f'cannot find the feedback target "{target.host}". Check its name'
                if self._reporter.report(fault, about=target):
                    log.warning("OSC: %s", fault)
                await asyncio.sleep(_RETRY_LOOK_UP_S)
            else:
                self._reporter.clear(about=target)
                if self._found.get(target) != (host, target.port):
                    self._found[target] = host, target.port
                    self._tell_all()
                await asyncio.sleep(_LOOK_UP_AGAIN_S)
