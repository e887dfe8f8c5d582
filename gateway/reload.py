"""How a plan becomes the running one, at the start and at every reload.

1. In a thread, beside the show: read the file, and make all tables. Nothing running is touched.
2. Start the services whose settings have changed, and open the strips that have changed.
3. Commit, in one step on the event loop. Nothing here can be refused.
4. Stop the services that are left over, and free the old plan.

Whatever fails in the first two steps is undone, and the show goes on as it was.
"""

import asyncio
import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from gateway.handles import Plans
from gateway.output.rig import Rig
from gateway.render.layout import Layout
from gateway.render.scheduler import Scheduler
from gateway.runtime.errors import StartError
from gateway.runtime.garbage import dismantle, long_lived
from gateway.runtime.tasks import Tasks
from gateway.services import Services, preload
from gateway.show.desk import Desk
from hardware.errors import HardwareError
from mappings.compiling.reuse import reusing
from mappings.errors import MappingError
from mappings.plan import Plan

log = logging.getLogger(__name__)


@dataclass
class Reloader:
    load: Callable[[], Plan]
    plans: Plans
    desk: Desk
    scheduler: Scheduler
    rig: Rig
    tasks: Tasks
    error: str | None = None
    """Why the last reload was refused."""
    _services: Services | None = None
    _changing: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def start(self, services: Services) -> None:
        """Raises `StartError` or `HardwareError`, having lit nothing."""
        plan = self.plans.current
        async with self._changing:
            self._services = services
            await self._take_up(plan, await asyncio.to_thread(self._lay_out, plan))
            async with services.switching_to(plan):
                self.scheduler.start(time.monotonic())

    async def reload(self) -> str | None:
        """Reads the mapping again. If it cannot be used, returns why, and changes nothing."""
        return await asyncio.shield(self._reload())

    async def stop(self) -> None:
        async with self._changing:
            services, self._services = self._services, None
            self.scheduler.stop()
            if services:
                await asyncio.gather(asyncio.to_thread(self.rig.close), services.stop())

    async def _reload(self) -> str | None:
        async with self._changing:
            if not self._services:
                return "The gateway is stopping."
            try:
                with _sharing_the_interpreter(), long_lived():
                    replaced: list[object] = [self.plans.in_use, self.scheduler.layout]
                    plan, layout = await asyncio.to_thread(self._read)
                    async with self._services.switching_to(plan):
                        await self._take_up(plan, layout)
                    await asyncio.to_thread(dismantle, replaced)
            except (MappingError, StartError, HardwareError) as error:
                self.error = str(error)
                for line in self.error.splitlines():
                    log.error("Not reloaded, and the show goes on: %s", line)
            except Exception as error:  # not even a bug may stop a show that is still whole
                self.error = f"The reload failed: {error!r}"
                log.exception("Not reloaded")
            else:
                self.error = None
                log.info("Reloaded %s", plan.path)
            return self.error

    def _read(self) -> tuple[Plan, Layout]:
        plan = reusing(self.load(), self.plans.current)
        return plan, self._lay_out(plan)

    def _lay_out(self, plan: Plan) -> Layout:
        preload(plan)
        return self.scheduler.prepare(plan)

    async def _take_up(self, plan: Plan, layout: Layout) -> None:
        prepared = await asyncio.to_thread(self.plans.prepare, plan)
        await asyncio.to_thread(self.rig.apply, list(plan.strips.values()))
        now = time.monotonic()
        try:
            self.desk.configure(plan, now)
            self.scheduler.commit(plan, layout, self.rig.writers, now)
        except Exception:
            self.tasks.failed.set()  # half a show would stay frozen, so the process starts anew
            raise
        self.plans.adopt(prepared)
        for warning in plan.warnings:
            log.warning("%s", warning.describe(str(plan.path)))


@contextmanager
def _sharing_the_interpreter() -> Iterator[None]:
    """A busy thread keeps the GIL for 5 ms at a time, and the show needs it at every packet."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(50e-6)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
