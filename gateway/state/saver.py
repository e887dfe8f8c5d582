"""Keeps a file of the state folder up to date, without wearing out an SD card."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Generic

from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.state.file import State, StateFile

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


class FileSaver(ABC, Generic[State]):
    """While it runs, it writes the state soon after each `mark`, and again if that has failed."""

    def __init__(self, what: str, file: StateFile[State], may_write: MayWrite) -> None:
        """`what` names the file's content to the operator."""
        self.fault: str | None = None
        self._what, self._file, self._may_write = what, file, may_write
        self._saved: State | None = None
        """The state that needs no write. Until there is one, that is the file's own."""
        self._dirty = asyncio.Event()
        self._writing = asyncio.Lock()

    @abstractmethod
    def _state(self) -> State: ...

    def mark(self) -> None:
        self._dirty.set()

    def relocate(self, path: Path, may_write: MayWrite) -> None:
        """After a reload, which may have named another state folder."""
        self._may_write = may_write
        if path != self._file.path:
            self._file, self._saved = StateFile(path, type(self._file.state)), None
            self.mark()

    async def run(self) -> None:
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
            await asyncio.sleep(_RETRY_S if self.fault else _QUIET_S)
            burst = burst + 1 if self._dirty.is_set() else 0
            if self.fault:
                self.mark()

    async def set_aside_if_damaged(self) -> None:
        file, may_write = self._file, self._may_write
        with suppress(StartError):
            if file.is_damaged and await in_background(may_write):
                await in_background(file.set_aside_if_damaged)

    async def save(self) -> None:
        """Writes now. That goes on if the caller stops waiting, so two writes never overlap."""
        await asyncio.shield(self._save())

    async def _save(self) -> None:
        async with self._writing:
            state, file, may_write = self._state(), self._file, self._may_write
            hanging = asyncio.get_running_loop().call_later(
                _HANG_S, self._report, file, "it does not answer"
            )
            try:
                if state != (self._saved or file.state) and await in_background(may_write):
                    await in_background(partial(self._write, file, state))
            except OSError as error:
                self._report(file, error.strerror)
            except StartError as error:
                self._report(file, str(error).rstrip("."))
            else:
                self.fault = None
                if file is self._file:
                    self._saved = state
            finally:
                hanging.cancel()

    def _write(self, file: StateFile[State], state: State) -> None:
        file.write(state)

    def _report(self, file: StateFile[State], cause: str | None) -> None:
        fault = f"cannot save {self._what} in {file.path.parent}: {cause}"
        if fault != self.fault:
            log.warning("The show goes on, but %s. Check state_dir", fault)
        self.fault = fault

    async def _wait_for_quiet(self) -> None:
        for _ in range(int(_ENDLESS_BURST_S / _QUIET_S)):
            self._dirty.clear()
            await asyncio.sleep(_QUIET_S)
            if not self._dirty.is_set():
                return
