"""A running gateway: makes its parts, hands each what it uses, and runs their clock."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from typing import NamedTuple

from gateway.handles import Fit, Plans
from gateway.output.devices import device_locks
from gateway.output.strip_outputs import StripOutputs
from gateway.reload import Reloader
from gateway.render.sampler import Sampler
from gateway.render.scheduler import Scheduler
from gateway.runtime import systemd
from gateway.runtime.faults import Faults
from gateway.runtime.input_stats import InputStats
from gateway.runtime.locks import Lock
from gateway.runtime.tasks import Tasks
from gateway.services import SERVICES, Services
from gateway.show.clips.saver import remember_playing
from gateway.show.controls.saver import remember_choices
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from gateway.show.looks.saver import remember_looks, report_unknown_names
from gateway.show.recording.recorder import Recorder
from gateway.show.repatch.amended_plan import AmendedPlan, amended
from gateway.show.repatch.changes import SavedChanges
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.stored.archive import Archive, read_archive
from gateway.state.store import StateStore
from mappings.model.commands import Command
from mappings.plan import Plan

_TICK_S = 0.1
"""How late a time-out may be noticed."""
_IDLE_TICK_S = 1.0


class StateAtStart(NamedTuple):
    """What a gateway needs from the disk before its parts can be made."""

    store: StateStore
    amended: AmendedPlan
    looks: SavedState


def read_state_folder(plan: Plan, *, remember: bool = True, guest: bool = False) -> StateAtStart:
    """Blocks, and writes nothing."""
    store = StateStore(plan, remember=remember, guest=guest)
    changes = store.read(SavedChanges).changes
    return StateAtStart(
        store, amended(plan, changes, read_archive(store, plan)), store.read(SavedState)
    )


class Gateway:
    """All the parts of one running gateway, wired together."""

    def __init__(
        self,
        plan: Plan,
        load: Callable[[], Plan],
        *,
        remember: bool = True,
        read: StateAtStart | None = None,
        fit: Fit | None = None,
    ) -> None:
        """`load` reads the mapping again. Without `read`, the state folder is read here."""
        store, amended_plan, looks = read or read_state_folder(plan, remember=remember)
        plan = amended_plan.plan
        self.plans = Plans(plan)
        self.faults = Faults()
        self.started_at = time.monotonic()
        self.tasks = Tasks()
        self._store = store
        self.console_changes: ConsoleChanges = ConsoleChanges(
            amended_plan, lambda edit: self._reloader.repatch(edit), store.saver(SavedChanges)
        )
        self.desk = Desk(plan, looks, self.started_at)
        self.scheduler = Scheduler(self.desk, asyncio.get_running_loop())
        self.receivers, self.ownership = self.scheduler.receivers, self.scheduler.ownership
        self._reloader = Reloader(
            load,
            self.plans,
            self.desk,
            self.scheduler,
            StripOutputs(),
            self.tasks,
            store.locks,
            self._locks_for,
            self.console_changes,
            partial(read_archive, store),
        )
        self.archive = Archive(store, lambda: self.console_changes.amended, self._reloader.refresh)
        sampler = partial(
            Sampler,
            owner=self.ownership.owner,
            levels=self.scheduler.levels,
            fixtures=self.desk.fixtures,
            effect_fixtures=self.scheduler.effect_fixtures,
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
        remember_looks(store.saver(SavedState), self.desk)
        self.plans.changed.connect(store.follow)
        self.console_changes.changed.connect(self.archive.report_unread)
        store.report_to(self.faults)
        self.faults.watch("state", self.archive.unread.fault)
        self.faults.watch("state", report_unknown_names(self.desk, self.plans.changed))
        self.faults.watch("clips", lambda: self.scheduler.clip_player.open_clips.fault)
        self.faults.watch("reload", lambda: self._reloader.error)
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
            switch=self._reloader.switch,
            fit=fit or partial(Plan.for_node, node=plan.node),
            console_changes=self.console_changes,
            archive=self.archive,
            recorder=self.recorder,
            store=store,
            watched_lines={},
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
            stack.callback(self._store.close)
            saving = await stack.enter_async_context(AsyncExitStack())
            stack.push_async_callback(self._reloader.stop)
            stack.callback(systemd.notify, "STOPPING=1")
            await remember_playing(self._store, self.desk, self.plan)
            await remember_choices(self._store, self.scheduler.controls)
            await self._reloader.start(self._services)
            self.console_changes.log_all()
            # Only now, so that a refused start saves nothing. The last save follows the blanking.
            saving.push_async_callback(self.recorder.end)
            await saving.enter_async_context(self._store.saving(self.tasks))
            stack.callback(self.recorder.cut)
            await self.archive.recover()
            await stack.enter_async_context(self.tasks.running(self._keep_ticking(), "scheduler"))
            systemd.notify("READY=1")
            yield

    def _locks_for(self, plan: Plan) -> Iterator[Lock]:
        yield from device_locks(plan.strips.values())
        yield from self._store.locks_for(plan)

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
