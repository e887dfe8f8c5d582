"""The one store for a running gateway's state files.

A state file is a `StateModel`, and is saved in one of two ways.

- In the background, for what the show holds: `store.saver(Model)` reads the file. Its owner names
  the source with `track`, and calls `mark` after each change.
- At once, for what the disk holds and a client must hear about: inside `store.write_now`, read
  the file with `store.read_now` and write it.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.runtime.faults import Faults
from gateway.runtime.locks import Lock, Locks
from gateway.runtime.tasks import Tasks
from gateway.state.file import StateFile, read_file
from gateway.state.lock import StateLock
from gateway.state.model import State, StateModel
from gateway.state.paths import node_path
from gateway.state.saver import Saver
from mappings.plan import Plan

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_LAST_SAVE_S = 5.0


class StateStore:
    """Reads, locks and saves the state files of one node, wherever the plan's `state_dir` is."""

    def __init__(self, plan: Plan, *, remember: bool = True, guest: bool = False) -> None:
        """Without `remember`, nothing outlasts the run. A `guest` yields to a real run."""
        self.locks = Locks()
        """The state's lock and the devices' locks, which a reload exchanges together."""
        self._plan, self._remember = plan, remember
        self._lock = StateLock(self.locks, guest=guest)
        self._faults = Faults()
        self._files: dict[type[StateModel], StateFile[Any]] = {}
        self._read_now: dict[type[StateModel], StateFile[Any]] = {}
        self._savers: dict[type[StateModel], Saver[Any]] = {}
        self._new_savers: asyncio.Queue[Saver[Any]] = asyncio.Queue()
        self._temporary: TemporaryDirectory[str] | None = None

    def read(self, model: type[State]) -> State:
        """What a file holds at the start. Blocks the first time."""
        return self._file(model).state

    def read_now(self, path: Path, model: type[State]) -> StateFile[State]:
        """A file as the disk holds it now. Blocks, but parses it only if another has changed it."""
        file = self._read_now.get(model)
        if not (file and file.path == path and file.is_current):
            file = self._read_now[model] = read_file(path, model)
        return file

    def saver(self, model: type[State]) -> Saver[State]:
        """The saver of a file. Blocks unless the file has been read."""
        if model not in self._savers:
            saver = self._savers[model] = Saver(self._file(model), self._may_save(self._plan))
            self._faults.watch(model.fault_name, saver.fault)
            self._new_savers.put_nowait(saver)
        return self._savers[model]

    async def open(self, model: type[State]) -> Saver[State]:
        """The saver of a file, which is read in a thread."""
        await in_background(partial(self.read, model))
        return self.saver(model)

    def report_to(self, faults: Faults) -> None:
        """Has the status show the faults of every saver, also of those that come later."""
        self._faults = faults
        for model, saver in self._savers.items():
            faults.watch(model.fault_name, saver.fault)

    def follow(self, plan: Plan) -> None:
        """Moves the savers to a reloaded plan's folder."""
        self._plan = plan
        for model, saver in self._savers.items():
            saver.relocate(model.path(plan.state_dir, plan.node), self._may_save(plan))

    def folder(self, plan: Plan) -> Path:
        """The plan's state folder or, if nothing is remembered, a temporary one."""
        if self._remember:
            return plan.state_dir
        if not self._temporary:
            self._temporary = TemporaryDirectory(prefix="pixelgate-", ignore_cleanup_errors=True)
        return Path(self._temporary.name)

    @property
    def has_folder(self) -> bool:
        """Whether there can be anything to read. A temporary folder is made when first needed."""
        return self._remember or self._temporary is not None

    async def write_now(self, plan: Plan, work: Callable[[], Result]) -> Result:
        """Runs `work` in a thread, under the state lock. Raises `OSError` or `StartError`."""

        def if_allowed() -> Result:
            if self._remember and not self._may_write(plan):
                raise LeftToRealRunError
            return work()

        return await in_background(if_allowed)

    def locks_for(self, plan: Plan) -> Iterable[Lock]:
        return self._lock.locks_for(_locked_file(plan)) if self._remember else ()

    @asynccontextmanager
    async def saving(self, tasks: Tasks) -> AsyncIterator[None]:
        """Saves during the block, and at its end. Enter it once the start cannot be refused."""
        for saver in tuple(self._savers.values()):
            await saver.set_aside_if_damaged()
        try:
            async with tasks.running(self._run_savers(), "saver"):
                yield
        finally:
            await asyncio.gather(*map(_save_for_the_last_time, self._savers.values()))

    def close(self) -> None:
        """Frees the locks, and removes the temporary folder."""
        self.locks.keep_only(())
        if self._temporary:
            self._temporary.cleanup()

    def _file(self, model: type[State]) -> StateFile[State]:
        if model not in self._files:
            path = model.path(self._plan.state_dir, self._plan.node)
            self._files[model] = (read_file if self._remember else StateFile)(path, model)
        return self._files[model]

    def _may_save(self, plan: Plan) -> Callable[[], bool]:
        return lambda: self._remember and self._may_write(plan)

    def _may_write(self, plan: Plan) -> bool:
        return self._lock.may_write(_locked_file(plan))

    async def _run_savers(self) -> None:
        async with asyncio.TaskGroup() as group:
            while True:  # a service may open its file later
                saver = await self._new_savers.get()
                if self._remember:
                    group.create_task(saver.run())


class LeftToRealRunError(StartError):
    """A guest was asked to write in a folder that a real run uses."""


def _locked_file(plan: Plan) -> Path:
    """One lock covers all of a node's files. Every release names it after the looks."""
    return node_path(plan, "looks")


async def _save_for_the_last_time(saver: Saver[Any]) -> None:
    try:
        async with asyncio.timeout(_LAST_SAVE_S):
            await saver.save()
    except TimeoutError:
        log.error("%s is not saved: the state folder does not answer", saver.file.path)
