"""A running gateway: its parts, their start and stop, and the reload."""

import asyncio
import logging
import sys
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager

from gateway.handles import Plans
from gateway.output.rig import Rig
from gateway.output.writer import Writer
from gateway.render.scheduler import Scheduler
from gateway.runtime import systemd
from gateway.runtime.errors import StartError
from gateway.runtime.faults import Faults
from gateway.runtime.tally import Tally
from gateway.runtime.tasks import Tasks
from gateway.services import SERVICES, Services, preload
from gateway.show.commands import Command
from gateway.show.desk import Desk
from gateway.show.saver import Saver
from gateway.show.state import SavedState, read_state, state_path
from hardware.errors import HardwareError
from mappings.errors import MappingError
from mappings.plan import Plan

log = logging.getLogger(__name__)

_BUSY_TICK_S = 0.1
"""How late a time-out may be noticed."""
_IDLE_TICK_S = 0.5


class Gateway:
    def __init__(self, plan: Plan, load: Callable[[], Plan], *, remember: bool = True) -> None:
        """`load` reads the mapping again. Looks are saved and restored if `remember` is set."""
        self.plans = Plans(plan)
        self.reload_error: str | None = None
        self.faults = Faults()
        self.started_at = time.monotonic()
        self.tasks = Tasks()
        saved = read_state(state_path(plan)) if remember else SavedState()
        self.desk = Desk(plan, saved, self.started_at)
        self.saver = Saver(self.desk, state_path(plan)) if remember else None
        self.scheduler = Scheduler(self.desk, asyncio.get_running_loop())
        self.receivers, self.stage = self.scheduler.receivers, self.scheduler.stage
        self.writers: dict[str, Writer] = {}
        """One for each of the plan's strips."""
        self.tallies = {name: Tally(service.title) for name, service in SERVICES.items()}
        for protocol, receiver in self.receivers.by_protocol.items():
            self.tallies[protocol] = receiver.tally
        self.faults.watch("state", lambda: self.saver.fault if self.saver else None)
        self.faults.watch("reload", lambda: self.reload_error)
        self._load = load
        self._rig = Rig()
        self._services = Services(
            self.tasks,
            self.faults,
            self.tallies,
            plans=self.plans,
            desk=self.desk,
            owners=self.stage,
            receivers=self.receivers,
            after_batch=self.scheduler.mind_deadlines,
            levels=lambda: self.scheduler.levels,
            strips=lambda: self.writers,
            reload=self.reload,
            started_at=self.started_at,
        )
        self._changing = asyncio.Lock()
        self._stopped = False

    @property
    def plan(self) -> Plan:
        return self.plans.current

    def command(self, *commands: Command) -> None:
        """Carries out all of them as one change, or raises `CommandError` and changes nothing."""
        self.desk.apply(commands, time.monotonic())

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Raises `StartError` or `HardwareError`. Leaves the strips black and asleep."""
        async with AsyncExitStack() as stack:
            if self.saver:
                stack.push_async_callback(self.saver.save)
                await stack.enter_async_context(self.tasks.running(self.saver.run(), "saver"))
            stack.push_async_callback(self._stop)
            async with self._changing:
                await self._take_up(self.plan)
                async with self._services.switching_to(self.plan):
                    self.scheduler.start(time.monotonic())
            await stack.enter_async_context(self.tasks.running(self._keep_time(), "scheduler"))
            systemd.notify("READY=1")
            yield

    async def reload(self) -> str | None:
        """Reads the mapping again. If it cannot be used, returns why, and changes nothing."""
        return await asyncio.shield(self._reload())

    async def _reload(self) -> str | None:
        async with self._changing:
            if self._stopped:
                return "The gateway is stopping."
            try:
                with _sharing_the_interpreter():
                    plan = await asyncio.to_thread(self._prepare)
                    async with self._services.switching_to(plan):
                        await self._take_up(plan)
            except (MappingError, StartError, HardwareError) as error:
                self.reload_error = str(error)
                for line in self.reload_error.splitlines():
                    log.error("Not reloaded, and the show goes on: %s", line)
            except Exception as error:  # not even a bug may stop a show that is still whole
                self.reload_error = f"The reload failed: {error!r}"
                log.exception("Not reloaded")
            else:
                self.reload_error = None
                log.info("Reloaded %s", plan.path)
            return self.reload_error

    def _prepare(self) -> Plan:
        plan = self._load()
        preload(plan)
        return plan

    async def _take_up(self, plan: Plan) -> None:
        prepared = await asyncio.to_thread(self.plans.prepare, plan)
        await asyncio.to_thread(self._rig.apply, list(plan.strips.values()))
        now = time.monotonic()
        self.writers = self._rig.writers
        try:
            self.desk.configure(plan, now)
            self.scheduler.configure(plan, self.writers, now)
        except Exception:
            self.tasks.failed.set()  # half a show would stay frozen, so the process starts anew
            raise
        if self.saver:
            self.saver.move_to(state_path(plan))
        for warning in plan.warnings:
            log.warning("%s", warning.describe(str(plan.path)))
        self.plans.adopt(prepared)

    async def _stop(self) -> None:
        systemd.notify("STOPPING=1")
        async with self._changing:
            self._stopped = True
            self.scheduler.stop()
            await asyncio.gather(asyncio.to_thread(self._rig.close), self._services.stop())

    async def _keep_time(self) -> None:
        watchdog = systemd.Watchdog()
        while True:
            now = time.monotonic()
            self.scheduler.tick(now)
            watchdog.feed(now)
            busy = self.stage.is_waiting or self.desk.patterns or any(self.receivers.sources())
            await asyncio.sleep(_BUSY_TICK_S if busy else _IDLE_TICK_S)


@contextmanager
def _sharing_the_interpreter() -> Iterator[None]:
    """A busy thread keeps the GIL for 5 ms at a time, and the show needs it at every packet."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(50e-6)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
