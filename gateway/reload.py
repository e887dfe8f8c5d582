"""Starts a plan, and replaces it at a reload without stopping the show.

`Reloader._change` takes these steps:

1. Build. In a thread, read the file and make all tables. Nothing running is touched.
2. Acquire. Take the locks, open the strips that have changed, and start the services that have.
3. Commit, which cannot be refused. The changed strips go to their new writers, and then the
   show moves to the new plan in one step on the event loop.
4. Release. Stop the services that are left over, and free the old plan and its locks.

Whatever fails in the first two steps is undone, and the show goes on as it was. A stop waits
for none of this: it blanks the strips, and cancels the reload.

A change in the state folder, such as a console's patch or a saved scene, takes the same steps, but
begins from the mapping as it was last read. An edit begins from its own text, and saves that
between the second step and the third.
"""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from gateway.handles import Plans
from gateway.output.strip_outputs import OpenedDevices, StripOutputs
from gateway.render.scheduler import Scheduler
from gateway.render.tables import RenderTables
from gateway.runtime.blocking import in_background, short_switch_interval
from gateway.runtime.errors import StartError
from gateway.runtime.locks import Lock, Locks
from gateway.runtime.tasks import Tasks
from gateway.services import Services, preload
from gateway.show.desk import Desk
from gateway.show.repatch.amended_plan import AmendedPlan, Edit, RefusedError, amended, edited
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.stored.items import StoredItems
from hardware.errors import HardwareError
from mappings.compiling.reuse import reusing
from mappings.errors import MappingError
from mappings.plan import Plan

log = logging.getLogger(__name__)

_STOPPING = "The gateway is stopping."


@dataclass
class Reloader:
    """Starts the first plan, switches to later ones, and stops the last. One change at a time."""

    load: Callable[[], Plan]
    plans: Plans
    desk: Desk
    scheduler: Scheduler
    outputs: StripOutputs
    tasks: Tasks
    locks: Locks
    locks_for: Callable[[Plan], Iterable[Lock]]
    console_changes: ConsoleChanges
    read_stored_items: Callable[[Plan], StoredItems]
    error: str | None = None
    """Why the last reload was refused."""
    _services: Services | None = None
    _changing: asyncio.Lock = field(default_factory=asyncio.Lock)
    _reloads: set[asyncio.Task[str | None]] = field(default_factory=set)

    async def start(self, services: Services) -> None:
        """Raises `StartError` or `HardwareError`, having written to no strip."""
        plan, ownership = self.plans.current, self.scheduler.ownership
        async with self._changing:
            self._services = services
            try:
                await asyncio.to_thread(self.locks.take, self.locks_for(plan))
                tables = await asyncio.to_thread(self._build_tables, plan)
                ownership.expect_consoles(plan)
                async with self._opening(plan) as opened:
                    await self._commit(self.console_changes.amended, tables, opened)
                async with services.switching_to(plan):
                    ownership.begin_grace(time.monotonic())
                    self.scheduler.start(time.monotonic())
            except (StartError, HardwareError):
                await asyncio.to_thread(self.outputs.close, blank=False)
                raise

    async def reload(self) -> str | None:
        """Reads the mapping again. If it cannot be used, returns why, and changes nothing."""
        return await self._in_a_task(self._reload())

    async def switch(self, load: Callable[[], Plan], save: Callable[[], None]) -> str | None:
        """Changes to an edit's plan, or returns why not. Raises whatever `save` does."""
        return await self._in_a_task(self._switch(load, save))

    async def repatch(self, edit: Edit) -> str | None:
        """Edits the consoles' changes. If that is refused, returns why, and changes nothing."""
        return await self._in_a_task(self._amend(lambda present: edited(present, edit)))

    async def refresh(self) -> str | None:
        """Takes up the saved scenes and the stored clips as they now are, or returns why not."""
        refusal = await self._in_a_task(self._amend(lambda now: self._amended(now.written, now)))
        return None if refusal == _STOPPING else refusal  # the next start takes them up

    async def stop(self) -> None:
        services, self._services = self._services, None
        self.scheduler.stop()
        for task in self._reloads:
            task.cancel()

        async def stop_services() -> None:
            async with self._changing:
                if services:
                    await services.stop()

        # Not in a worker thread: every one of those may be stuck.
        await asyncio.gather(in_background(self.outputs.close), stop_services())

    async def _in_a_task(self, change: Coroutine[Any, Any, str | None]) -> str | None:
        task = asyncio.create_task(change)
        self._reloads.add(task)
        task.add_done_callback(self._reloads.discard)
        await asyncio.wait([task])  # it goes on even if whoever asked has gone
        return _STOPPING if task.cancelled() else task.result()

    async def _reload(self) -> str | None:
        async with self._changing:
            if not (services := self._services):
                return _STOPPING
            try:
                await self._change(services, partial(self._read, self.load))
            except (MappingError, StartError, HardwareError) as error:
                self.error = error.certain if isinstance(error, MappingError) else str(error)
                for line in self.error.splitlines():
                    log.error("Not reloaded, and the show goes on: %s", line)
            except Exception as error:  # not even a bug may stop a show that is still whole
                self.error = f"The reload failed: {error!r}"
                log.exception("Not reloaded")
            else:
                self.error = None
                log.info("Reloaded %s", self.plans.current.path)
            return self.error

    async def _switch(self, load: Callable[[], Plan], save: Callable[[], None]) -> str | None:
        async with self._changing:
            if not (services := self._services):
                return _STOPPING
            try:
                await self._change(services, partial(self._read, load), save)
            except (MappingError, StartError, HardwareError) as error:
                return str(error)
            self.error = None
            return None

    async def _amend(self, make: Callable[[AmendedPlan], AmendedPlan]) -> str | None:
        async with self._changing:
            if not (services := self._services):
                return _STOPPING
            try:
                await self._change(services, make)
            except (RefusedError, StartError, HardwareError) as error:
                return str(error)
            except Exception as error:
                log.exception("Not changed")
                return f"The change failed: {error!r}"
            return None

    async def _change(
        self,
        services: Services,
        make: Callable[[AmendedPlan], AmendedPlan],
        save: Callable[[], None] | None = None,
    ) -> None:
        """Changes the plan. `make` is given the running one, and returns the one to run."""
        with short_switch_interval():
            changes = self.console_changes
            new = await in_background(lambda: self._reusing_what_runs(make(changes.amended)))
            if new.plan is self.plans.current:  # only a name has changed, or the like
                changes.adopt(new)
                return
            tables = await in_background(lambda: self._build_tables(new.plan))
            async with (
                self._locking(new.plan),
                self.plans.expecting(new.plan),
                self._opening(new.plan) as opened,
                services.switching_to(new.plan),
            ):
                await self._commit(new, tables, opened, save)

    # Build

    def _read(self, load: Callable[[], Plan], present: AmendedPlan) -> AmendedPlan:
        return self._amended(reusing(load(), present.written), present)

    def _amended(self, written: Plan, present: AmendedPlan) -> AmendedPlan:
        return amended(written, present.changes, self.read_stored_items(written))

    def _reusing_what_runs(self, new: AmendedPlan) -> AmendedPlan:
        """The new plan, with the running one's segments wherever they are the same."""
        running = self.plans.current
        return new if new.plan is running else replace(new, plan=reusing(new.plan, running))

    def _build_tables(self, plan: Plan) -> RenderTables:
        preload(plan)
        return self.scheduler.prepare(plan)

    # Acquire and release

    @asynccontextmanager
    async def _locking(self, plan: Plan) -> AsyncIterator[None]:
        """Holds the locks of both plans meanwhile, and then those of the one that runs."""
        keys = self.locks.held
        try:
            wanted = await asyncio.to_thread(self.locks.take, self.locks_for(plan))
            yield
            keys = wanted
        finally:
            if self._services:  # or else the strips are still being blanked
                self.locks.keep_only(keys)

    @asynccontextmanager
    async def _opening(self, plan: Plan) -> AsyncIterator[OpenedDevices]:
        """Closes the devices again, if the block fails before they are committed."""
        opened = await asyncio.to_thread(self.outputs.open, list(plan.strips.values()))
        try:
            yield opened
        except Exception:
            await asyncio.to_thread(opened.undo.close)
            raise

    # Commit

    async def _commit(
        self,
        new: AmendedPlan,
        tables: RenderTables,
        opened: OpenedDevices,
        save: Callable[[], None] | None = None,
    ) -> None:
        plan = new.plan
        prepared = await in_background(lambda: self.plans.prepare(plan))
        if save:
            await in_background(save)
        await asyncio.to_thread(self.outputs.commit, opened)
        now = time.monotonic()
        try:
            self.desk.configure(plan, now)
            self.scheduler.commit(plan, tables, self.outputs.writers, now)
        except Exception:
            self.tasks.failed.set()  # half a show would stay frozen, so the process starts anew
            raise
        self.plans.adopt(prepared)
        before = self.console_changes.amended
        self.console_changes.adopt(new)
        _log_warnings(new, before)


def _log_warnings(new: AmendedPlan, before: AmendedPlan) -> None:
    """Logs every warning of a file that has just been read, and otherwise only the new ones."""
    is_amended = new is not before and new.written is before.written
    for warning in new.plan.warnings:
        if not (is_amended and warning in before.plan.warnings):
            log.warning("%s", warning.describe(str(new.plan.path)))
