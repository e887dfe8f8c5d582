"""A running gateway: makes its parts, hands each what it uses, and keeps time for them."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial

from gateway.handles import Plans
from gateway.output.devices import device_locks
from gateway.output.strip_outputs import StripOutputs
from gateway.reload import Reloader
from gateway.render.sampler import Sampler
from gateway.render.scheduler import Scheduler
from gateway.runtime import systemd
from gateway.runtime.faults import Faults
from gateway.runtime.input_stats import InputStats
from gateway.runtime.locks import Lock, Locks
from gateway.runtime.tasks import Tasks
from gateway.services import SERVICES, Services
from gateway.show.clips.saver import PlayingSaver
from gateway.show.commands import Command
from gateway.show.controls.saver import ChoiceSaver
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState, read_looks, state_path
from gateway.show.looks.saver import Saver
from gateway.show.recording.recorder import Recorder
from gateway.show.repatch.amended_plan import amended
from gateway.show.repatch.changes import SavedChanges, read_changes
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.stored.archive import Archive
from gateway.show.stored.items import StoredItems
from gateway.state.file import StateFile
from gateway.state.lock import StateLock
from mappings.plan import Plan

log = logging.getLogger(__name__)

_TICK_S = 0.1
"""How late a time-out may be noticed."""
_IDLE_TICK_S = 1.0
_LAST_SAVE_S = 5.0


class Gateway:
    def __init__(
        self,
        plan: Plan,
        load: Callable[[], Plan],
        *,
        remember: bool = True,
        looks: StateFile[SavedState] | None = None,
        changes: StateFile[SavedChanges] | None = None,
        stored_items: StoredItems | None = None,
        guest: bool = False,
    ) -> None:
        """`load` reads the mapping again. The state folder is used if `remember` is set.

        Its files may be read already. A `guest` leaves them to a real run.
        """
        changes = (changes or read_changes(plan)) if remember else None
        may_write = self._may_write if remember else None
        self.archive: Archive = Archive(
            lambda: self.console_changes.amended, lambda: self._reloader.refresh(), may_write
        )
        self.console_changes: ConsoleChanges = ConsoleChanges(
            amended(
                plan,
                changes.state.changes if changes else (),
                stored_items or self.archive.read(plan),
            ),
            lambda edit: self._reloader.repatch(edit),
            changes,
            self._may_write,
        )
        plan = self.console_changes.amended.plan
        self.plans = Plans(plan)
        self.faults = Faults()
        self.started_at = time.monotonic()
        self.tasks = Tasks()
        self._locks = Locks()
        self._state_lock = StateLock(self._locks, guest=guest)
        looks = (looks or read_looks(state_path(plan))) if remember else None
        self.desk = Desk(plan, looks.state if looks else SavedState(), self.started_at)
        self.saver = Saver(self.desk, looks, self._state_lock.may_write) if looks else None
        self.scheduler = Scheduler(self.desk, asyncio.get_running_loop())
        self._savers: list[PlayingSaver | ChoiceSaver] = []
        if may_write:
            self._savers.append(PlayingSaver(self.desk, plan, may_write))
            self._savers.append(ChoiceSaver(self.scheduler.controls, plan, may_write))
        self.receivers, self.ownership = self.scheduler.receivers, self.scheduler.ownership
        self._reloader = Reloader(
            load,
            self.plans,
            self.desk,
            self.scheduler,
            StripOutputs(),
            self.tasks,
            self._locks,
            self._locks_for,
            self.console_changes,
            self.archive.read,
        )
        sampler = partial(
            Sampler,
            owner=self.ownership.owner,
            levels=self.scheduler.levels,
            fixtures=self.desk.fixtures,
        )
        self.recorder = Recorder(self.archive, lambda: self.plans.current, sampler)
        self.reload = self._reloader.reload
        self.input_stats = {
            name: InputStats(service.title)
            for name, service in SERVICES.items()
            if service.has_stats
        }
        for protocol, receiver in self.receivers.by_protocol.items():
            self.input_stats[protocol] = receiver.stats
        if saver := self.saver:
            self.faults.watch("state", lambda: saver.fault)
            self.plans.changed.connect(lambda plan: saver.move_to(state_path(plan)))
        for each in self._savers:
            self.faults.watch("state", partial(getattr, each, "fault"))
            self.plans.changed.connect(each.follow)
        self.faults.watch("clips", lambda: self.scheduler.clip_player.open_clips.fault)
        self.faults.watch("reload", lambda: self._reloader.error)
        self.faults.watch("rdm", lambda: self.console_changes.fault)
        self._services = Services(
            self.tasks,
            self.faults,
            self.input_stats,
            plans=self.plans,
            desk=self.desk,
            owners=self.ownership,
            receivers=self.receivers,
            after_batch=self.scheduler.after_batch,
            levels=lambda: self.scheduler.levels,
            strips=lambda: self.scheduler.writers,
            reload=self.reload,
            console_changes=self.console_changes,
            archive=self.archive,
            recorder=self.recorder,
            may_write=may_write,
            started_at=self.started_at,
        )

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
            stack.callback(self._locks.keep_only, ())
            stack.callback(self.archive.end)
            saving = await stack.enter_async_context(AsyncExitStack())
            stack.push_async_callback(self._reloader.stop)
            stack.callback(systemd.notify, "STOPPING=1")
            for each in self._savers:
                await each.resume()
            await self._reloader.start(self._services)
            saving.push_async_callback(self.console_changes.end)
            await self.console_changes.begin()
            saving.push_async_callback(self.recorder.end)
            stack.callback(self.recorder.cut)
            await self.archive.begin()
            for saver in self.saver, *self._savers:
                if saver:  # only now, so that a refused start saves nothing
                    saving.push_async_callback(_save_for_the_last_time, saver)
                    await saving.enter_async_context(self.tasks.running(saver.run(), "saver"))
            await stack.enter_async_context(self.tasks.running(self._keep_ticking(), "scheduler"))
            systemd.notify("READY=1")
            yield

    def _may_write(self, plan: Plan) -> bool:
        return self._state_lock.may_write(state_path(plan))

    def _locks_for(self, plan: Plan) -> Iterator[Lock]:
        yield from device_locks(plan.strips.values())
        if self.saver:
            yield from self._state_lock.locks_for(state_path(plan))

    async def _keep_ticking(self) -> None:
        watchdog = systemd.Watchdog()
        while True:
            now = time.monotonic()
            self.scheduler.tick(now)
            watchdog.feed(now)
            self.scheduler.wakeup.clear()
            if self.scheduler.is_idle:
                with suppress(TimeoutError):
                    async with asyncio.timeout(min(_IDLE_TICK_S, watchdog.interval_s)):
                        await self.scheduler.wakeup.wait()
                        await asyncio.sleep(_TICK_S)
            else:
                await asyncio.sleep(_TICK_S)


async def _save_for_the_last_time(saver: Saver | PlayingSaver | ChoiceSaver) -> None:
    try:
        await asyncio.wait_for(saver.save(), _LAST_SAVE_S)
    except TimeoutError:
        log.error("The last looks are not saved: the state folder does not answer")
