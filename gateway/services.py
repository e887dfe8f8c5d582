"""The listeners and clients that a plan asks for, and the change from one set to the next.

A service is a module with `serve(settings, *, ...)`: an async context manager that raises
`StartError` if it cannot begin. It is started anew only when its own settings change.

Its keyword parameters name what it uses, and it is handed nothing else. It may name what `app.py`
offers, and three things of its own: its `stats`, a `reporter` for its faults, and `keep`, a dict
that lasts as long as the gateway, for whatever must outlive a restart of the service.
"""

import asyncio
import importlib
import inspect
import logging
import pkgutil
import socket
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any, NamedTuple

from gateway.runtime.blocking import in_background
from gateway.runtime.errors import PortTakenError, StartError, cannot_listen, cannot_start
from gateway.runtime.faults import Faults
from gateway.runtime.input_stats import InputStats
from gateway.runtime.tasks import Tasks
from hardware.values.settings import Settings
from mappings.addresses import Protocol
from mappings.model.discovery import announcement_of, query_of
from mappings.model.inputs import Listener
from mappings.model.timecode import TimecodeInput
from mappings.plan import Plan

log = logging.getLogger(__name__)


class Service(NamedTuple):
    """One listener or client that a plan can ask for: a row of `SERVICES`."""

    title: str
    module: str
    """Imported on demand, so that a gateway without the service does not pay for its libraries."""
    settings: Callable[[Plan], Settings | None]
    """None where the plan has no use for the service."""
    secrets: str | None = None
    """Names a function of the settings and the plan, which raises `StartError` as `serve` would."""
    has_stats: bool = True
    """Whether it receives anything, and so is among the status's inputs."""
    keeps_with: str | None = None
    """Another service, whose `keep` this one shares."""


def _if_patched(protocol: Protocol) -> Callable[[Plan], Settings | None]:
    return lambda plan: getattr(plan.mapping.inputs, protocol) if plan.universes(protocol) else None


def _artnet_of(plan: Plan) -> Settings | None:
    inputs = plan.mapping.inputs
    is_wanted = plan.universes("artnet") or (inputs.timecode and inputs.timecode.artnet)
    return inputs.artnet if is_wanted else None


def _timecode_of(plan: Plan) -> Settings | None:
    mapping = plan.mapping
    return (mapping.inputs.timecode or TimecodeInput()) if mapping.uses_timecode else None


# In the order of starting. The web comes last, so that /healthz vouches for the others.
SERVICES = {
    "sacn": Service("sACN", "gateway.inputs.sacn", _if_patched("sacn")),
    "artnet": Service("Art-Net", "gateway.inputs.artnet", _artnet_of),
    "ddp": Service("DDP", "gateway.inputs.ddp", _if_patched("ddp")),
    "osc": Service("OSC", "gateway.inputs.osc", lambda plan: plan.mapping.inputs.osc),
    "oscquery": Service(
        "OSCQuery",
        "gateway.inputs.osc.query.server",
        lambda plan: query_of(plan.mapping),
        keeps_with="osc",
    ),
    "mqtt": Service(
        "MQTT",
        "gateway.inputs.mqtt",
        lambda plan: plan.mapping.inputs.mqtt,
        "gateway.inputs.mqtt.client.credentials:read_credentials",
    ),
    "gpio": Service(
        "GPIO",
        "gateway.inputs.gpio",
        lambda plan: Settings() if plan.gpio_lines and not plan.is_simulated else None,
    ),
    "schedule": Service(
        "Schedule",
        "gateway.inputs.schedule",
        lambda plan: Settings() if plan.mapping.schedule else None,  # it follows the plan by itself
        has_stats=False,
    ),
    "timecode": Service("Timecode", "gateway.inputs.timecode", _timecode_of, has_stats=False),
    "mdns": Service(
        "mDNS", "gateway.announce", lambda plan: announcement_of(plan.mapping, plan.title)
    ),
    "web": Service(
        "Web", "gateway.web", lambda plan: plan.mapping.web, "gateway.web.tokens:read_tokens"
    ),
}


def wanted_services(plan: Plan) -> dict[str, Settings]:
    return {name: wanted for name, each in SERVICES.items() if (wanted := each.settings(plan))}


def preload(plan: Plan) -> None:
    """Imports take long enough to stall the show, so a reload does this in its worker thread."""
    for name in wanted_services(plan):
        importlib.import_module(SERVICES[name].module)


class _Running(NamedTuple):
    settings: Settings
    stack: AsyncExitStack


class Services:
    """Starts and stops the services, so that they match the running plan."""

    def __init__(
        self, tasks: Tasks, faults: Faults, input_stats: Mapping[str, InputStats], **offered: object
    ) -> None:
        """A service that asks for one of these gets it under the same name."""
        self._tasks, self._faults, self._input_stats = tasks, faults, input_stats
        self._offered = offered | {"tasks": tasks, "faults": faults, "input_stats": input_stats}
        self._running: dict[str, _Running] = {}
        self._kept: dict[str, dict[str, Any]] = {}

    @asynccontextmanager
    async def switching_to(self, plan: Plan) -> AsyncIterator[None]:
        """Starts what is new. The old is stopped after the block, or restored if anything fails.

        One that is in a new one's way has to stop sooner, but only after all else that can refuse:
        the other services, and its successor's secrets and address.
        """
        wanted = wanted_services(plan)
        outgoing = {n: old for n, old in self._running.items() if wanted.get(n) != old.settings}
        incoming = {n: new for n, new in wanted.items() if n in outgoing or n not in self._running}
        in_the_way = {
            n: old for n, old in outgoing.items() if _is_in_the_way(n, old.settings, incoming)
        }
        started: dict[str, _Running] = {}
        async with AsyncExitStack() as undo:

            async def start(name: str) -> None:
                started[name] = await self._start(name, incoming[name])
                undo.push_async_callback(started[name].stack.aclose)

            waiting = {}
            for name, new in incoming.items():
                if blockers := [
                    n
                    for n, old in in_the_way.items()
                    if _is_in_the_way(n, old.settings, {name: new})
                ]:
                    await _try_out(SERVICES[name], new, plan)
                    waiting[name] = blockers
                else:
                    await start(name)
            # Listeners come first, since a port can still refuse, and a client no longer can.
            for name in sorted(waiting, key=lambda n: not isinstance(incoming[n], Listener)):
                for blocker in waiting[name]:
                    if old := outgoing.pop(blocker, None):
                        await self._running.pop(blocker).stack.aclose()
                        undo.push_async_callback(self._restore, blocker, old.settings)
                await start(name)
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
        serve = importlib.import_module(SERVICES[name].module).serve
        _, *asked = inspect.signature(serve).parameters
        async with AsyncExitStack() as stack:
            reporter = stack.enter_context(self._faults.reporter(name))
            keep = self._kept.setdefault(SERVICES[name].keeps_with or name, {})
            own = {"stats": self._input_stats.get(name), "reporter": reporter, "keep": keep}
            offered = self._offered | own
            try:
                await stack.enter_async_context(serve(settings, **{k: offered[k] for k in asked}))
            except PortTakenError as error:
                raise await in_background(error.with_holder) from None
            except OSError as error:
                raise cannot_start(SERVICES[name].title, error) from None
            if stats := self._input_stats.get(name):
                stack.enter_context(stats.listening())
            return _Running(settings, stack.pop_all())

    async def _restore(self, name: str, settings: Settings) -> None:
        if (task := asyncio.current_task()) and task.cancelling():
            return  # the gateway is stopping
        try:
            self._running[name] = await self._start(name, settings)
        except StartError as error:
            log.critical("%s", error)
            self._tasks.failed.set()


async def _try_out(service: Service, settings: Settings, plan: Plan) -> None:
    """Raises what starting the service would, as far as that shows without its port."""
    if service.secrets:
        read = pkgutil.resolve_name(service.secrets)
        if inspect.iscoroutinefunction(read):
            await read(settings, plan)
        else:
            await in_background(lambda: read(settings, plan))
    if isinstance(settings, Listener):
        try:
            with socket.socket(type=socket.SOCK_DGRAM) as probe:
                probe.bind((str(settings.bind), 0))
        except OSError as error:
            raise cannot_listen(service.title, settings.bind, settings.port, error) from None


def _is_in_the_way(name: str, old: Settings, incoming: dict[str, Settings]) -> bool:
    """Two listeners cannot share a port, nor two clients an identity."""
    if not isinstance(old, Listener):
        return name in incoming
    return any(isinstance(new, Listener) and new.port == old.port for new in incoming.values())
