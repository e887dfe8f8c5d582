"""Keeps a file of the state folder up to date, without wearing out an SD card."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Generic

from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.state.file import StateFile
from gateway.state.model import State
from gateway.state.unread import UnreadReport

log = logging.getLogger(__name__)

MayWrite = Callable[[], bool]
"""Whether the folder is this gateway's to write in. It blocks, and may raise `StartError`."""

_GATHER_S = 0.6
"""Changes within this time share one write."""
_RETRY_S = 5.0
_HANG_S = 10.0
"""Longer than a busy SD card takes."""
_BURST_WRITES = 20
_QUIET_S = 0.25
_ENDLESS_BURST_S = 30.0
"""How rarely the file is written once changes have gone on for `_BURST_WRITES` writes."""


class Saver(Generic[State]):
    """Writes one file soon after each `mark`, and again if that has failed."""

    def __init__(self, file: StateFile[State], may_write: MayWrite) -> None:
        self.file = file
        self.error: str | None = None
        """Why the last write failed."""
        self.state: Callable[[], State] = lambda: self.file.state
        """Gives what the file should hold now."""
        self._may_write = may_write
        self._merge: Callable[[State, State], State] | None = None
        self._found: State | None = None
        self._saved: State | None = None
        """The state that needs no write. Until there is one, that is the file's own."""
        self._unread = UnreadReport()
        self._unread.update(file.problems)
        self._dirty = asyncio.Event()
        self._writing = asyncio.Lock()

    def fault(self) -> str:
        return "; ".join(filter(None, (self.error, self._unread.fault())))

    def track(
        self, state: Callable[[], State], merge: Callable[[State, State], State] | None = None
    ) -> None:
        """Names the source of the state.

        A file may turn up after the start, as when a card is mounted late. From then on, `merge`
        is given our state and that file's, in a thread, and returns what to write.
        """
        self.state, self._merge = state, merge

    def mark(self) -> None:
        """Notes that the state may have changed."""
        self._dirty.set()

    def mark_saved(self) -> None:
        """Notes that the present state needs no write, though it may differ from the file's."""
        self._saved = self.state()

    def relocate(self, path: Path, may_write: MayWrite) -> None:
        """Follows a reload, which may have named another state folder."""
        self._may_write = may_write
        if path != self.file.path:
            self.file, self._saved = self.file.moved_to(path), None
            self.mark()

    async def run(self) -> None:
        """Gathers changes into writes, until it is cancelled."""
        await self.set_aside_if_damaged()
        burst = 0
        while True:
            await self._dirty.wait()
            if burst < _BURST_WRITES:
                await asyncio.sleep(_GATHER_S)
            else:
                await self._wait_for_quiet()
            self._dirty.clear()
            await self.save()
            await asyncio.sleep(_RETRY_S if self.error else _QUIET_S)
            burst = burst + 1 if self._dirty.is_set() else 0
            if self.error:
                self.mark()

    async def set_aside_if_damaged(self) -> None:
        file, may_write = self.file, self._may_write
        with suppress(StartError):
            if file.is_damaged and await in_background(may_write):
                await in_background(file.set_aside_if_damaged)

    async def save(self) -> None:
        """Writes now. That goes on if the caller stops waiting, so two writes never overlap."""
        await asyncio.shield(self._save())

    async def _save(self) -> None:
        async with self._writing:
            state, file, may_write = self.state(), self.file, self._may_write
            hanging = asyncio.get_running_loop().call_later(
                _HANG_S, self._report, file, "it does not answer"
            )
            try:
                is_news = state != (self._saved or file.state) or file.has_discards
                if is_news and await in_background(may_write):
                    await in_background(partial(self._write, file, state))
            except OSError as error:
                self._report(file, error.strerror)
            except StartError as error:
                self._report(file, str(error).rstrip("."))
            else:
                self.error = None
                if file is self.file:
                    self._saved = state
            finally:
                hanging.cancel()
                self._unread.update(self.file.problems)

    def _write(self, file: StateFile[State], state: State) -> None:
        def with_found(found: State | None) -> State:
            self._found = found
            return self._merge(state, found) if self._merge and found else state

        file.write(with_found(self._found), with_found)

    def _report(self, file: StateFile[State], cause: str | None) -> None:
        fault = f"cannot save {file.state.holds} in {file.path.parent}: {cause}"
        if fault != self.error:
            log.warning("The show goes on, but %s. Check state_dir", fault)
        self.error = fault

    async def _wait_for_quiet(self) -> None:
        for _ in range(int(_ENDLESS_BURST_S / _QUIET_S)):
            self._dirty.clear()
            await asyncio.sleep(_QUIET_S)
            if not self._dirty.is_set():
                return
