"""The listeners and clients that a plan asks for, and the change from one set to the next.

A service is a module with `serve(gateway, settings)`: an async context manager that raises
`StartError` if it cannot begin. It reads `gateway.plan` when it needs it, and is started anew only
when its own settings change.
"""

import importlib
import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import TYPE_CHECKING, NamedTuple

from gateway.runtime.errors import StartError
from hardware.settings import Settings
from mappings.addresses import PROTOCOLS
from mappings.model.inputs import Listener
from mappings.plan import Plan

if TYPE_CHECKING:
    from gateway.app import Gateway

log = logging.getLogger(__name__)

# Imported on demand: a gateway without MQTT or a dashboard does not pay for their libraries.
_MODULES = {
    "sacn": "gateway.inputs.sacn",
    "artnet": "gateway.inputs.artnet",
    "ddp": "gateway.inputs.ddp",
    "osc": "gateway.inputs.osc",
    "mqtt": "gateway.inputs.mqtt",
    "web": "gateway.web",
}


def wanted_services(plan: Plan) -> dict[str, Settings]:
    """In the order of starting. The web comes last, so that /healthz vouches for the others."""
    inputs = plan.mapping.inputs
    wanted: dict[str, Settings | None] = {
        name: getattr(inputs, name) for name in PROTOCOLS if plan.patches(name)
    }
    wanted |= {"osc": inputs.osc, "mqtt": inputs.mqtt, "web": plan.mapping.web}
    return {name: settings for name, settings in wanted.items() if settings}


def preload(plan: Plan) -> None:
    """Imports take long enough to stall the show, so a reload does this in its worker thread."""
    for name in wanted_services(plan):
        importlib.import_module(_MODULES[name])


class _Running(NamedTuple):
    settings: Settings
    stack: AsyncExitStack


class Services:
    def __init__(self, gateway: "Gateway") -> None:
        self._gateway = gateway
        self._running: dict[str, _Running] = {}

    @asynccontextmanager
    async def switching_to(self, plan: Plan) -> AsyncIterator[None]:
        """Starts what is new. The old is stopped after the block, or restored if anything fails."""
        wanted = wanted_services(plan)
        outgoing = {n: old for n, old in self._running.items() if wanted.get(n) != old.settings}
        incoming = {n: new for n, new in wanted.items() if n in outgoing or n not in self._running}
        async with AsyncExitStack() as undo:
            for name, old in list(outgoing.items()):
                if _is_in_the_way(name, old.settings, incoming):
                    del outgoing[name]
                    await self._running.pop(name).stack.aclose()
                    undo.push_async_callback(self._restore, name, old.settings)
            started = {}
            for name, settings in incoming.items():
                started[name] = await self._start(name, settings)
                undo.push_async_callback(started[name].stack.aclose)
            yield
            undo.pop_all()
        self._running = {
            n: each for n, each in self._running.items() if n not in outgoing
        } | started
        for old in outgoing.values():
            await old.stack.aclose()

    async def stop(self) -> None:
        async with AsyncExitStack() as stack:
            for each in self._running.values():
                stack.push_async_callback(each.stack.aclose)
            self._running = {}

    async def _start(self, name: str, settings: Settings) -> _Running:
        stack = AsyncExitStack()
        serve = importlib.import_module(_MODULES[name]).serve
        await stack.enter_async_context(serve(self._gateway, settings))
        return _Running(settings, stack)

    async def _restore(self, name: str, settings: Settings) -> None:
        try:
            self._running[name] = await self._start(name, settings)
        except StartError as error:
            log.critical("%s", error)
            self._gateway.tasks.failed.set()


def _is_in_the_way(name: str, old: Settings, incoming: dict[str, Settings]) -> bool:
    """Two listeners cannot share a port, nor two clients an identity."""
    if not isinstance(old, Listener):
        return name in incoming
    return any(isinstance(new, Listener) and new.port == old.port for new in incoming.values())
