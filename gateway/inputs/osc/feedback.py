"""Tells control surfaces what has changed, so that their faders follow."""

import asyncio
import logging
import socket
import time
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from typing import TYPE_CHECKING

from gateway.inputs.bindings import Control, Reading, has_white, reading
from gateway.inputs.osc.addresses import controls_by_address
from gateway.inputs.osc.echoes import Echoes
from gateway.network.udp import Address
from gateway.protocols import osc
from gateway.runtime.blocking import in_background
from gateway.show.desk import Change
from mappings.model.osc import FeedbackTarget
from mappings.plan import Plan

if TYPE_CHECKING:
    from gateway.app import Gateway

log = logging.getLogger(__name__)

INTERVAL_S = 0.04
_BURST = 100
"""Datagrams in one go: more would hold up a frame, and overrun a tablet."""
_LOOK_UP_AGAIN_S, _RETRY_LOOK_UP_S = 300, 10
_GRAND = ""
"""Stands for the master and the blackout among the segments' names."""


class Feedback:
    def __init__(
        self,
        gateway: "Gateway",
        targets: Sequence[FeedbackTarget],
        send: Callable[[bytes, Address], None],
    ) -> None:
        self._gateway = gateway
        self._targets = targets
        self._send = send
        self._found: dict[FeedbackTarget, Address] = {}
        self._lost: dict[FeedbackTarget, str] = {}
        self._echoes = Echoes()
        self._controls: dict[str, dict[str, Control]] = {}
        """By segment, then by address."""
        self._white: set[str] = set()
        self._told: dict[str, Reading] = {}
        self._changed: dict[str, None] = {}
        self._wake = asyncio.Event()

    def is_echo(self, packet: bytes, sender: Address, now: float) -> bool:
        return self._echoes.is_echo(packet, sender, now)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        gateway = self._gateway
        self._configure(gateway.plan)
        async with AsyncExitStack() as stack:
            stack.callback(gateway.faults.pop, "osc", None)
            stack.callback(gateway.replanned.connect(self._configure))
            stack.callback(gateway.desk.changed.connect(self._note))
            for work in self._keep_telling(), *map(self._keep_finding, self._targets):
                await stack.enter_async_context(gateway.tasks.running(work, "OSC feedback"))
            yield

    def _configure(self, plan: Plan) -> None:
        self._controls = {name: {} for name in (_GRAND, *plan.segments)}
        for address, (control, *_) in controls_by_address(plan.mapping).items():
            if control.kind != "scene" and control.target in self._controls:
                self._controls[control.target][address] = control
        self._white = {name for name in plan.segments if has_white(plan.mapping, name)}
        self._tell_all()

    def _tell_all(self) -> None:
        self._told.clear()
        self._changed.clear()
        self._mark(self._controls)

    def _note(self, change: Change) -> None:
        self._mark([*change.segments, _GRAND] if change.grand else change.segments)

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
        for address, control in self._controls.get(name, {}).items():
            values = reading(control, self._gateway.desk, white=name in self._white)
            told, self._told[address] = self._told.get(address), values
            # A colour that comes back switches the look on, so "off" is said again after it.
            again = sent and control.kind == "on" and values == (0,)
            if values and (values != told or again):
                packet = osc.build(address, values)
                self._echoes.sent(packet, targets, now)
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
                if target not in self._lost:
                    log.warning("OSC: %s", fault)
                self._lost[target] = fault
            else:
                self._lost.pop(target, None)
                if self._found.get(target) != (host, target.port):
                    self._found[target] = host, target.port
                    self._tell_all()
            self._gateway.faults.pop("osc", None)
            if self._lost:
                self._gateway.faults["osc"] = "; ".join(self._lost.values())
            await asyncio.sleep(_RETRY_LOOK_UP_S if target in self._lost else _LOOK_UP_AGAIN_S)
