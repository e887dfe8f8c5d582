"""Decides when the looks are written to disk."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from gateway.runtime.errors import StartError
from gateway.runtime.state_file import StateFile
from gateway.show.desk import Change, Desk
from gateway.show.look import Look
from gateway.show.state import SavedState

log = logging.getLogger(__name__)

_GATHER_S = 0.6
"""Changes within this time share one write."""
_RETRY_S = 5.0
_BURST_WRITES = 20
_QUIET_S = 0.25
_ENDLESS_BURST_S = 30.0
"""How rarely an SD card is written to once changes have gone on for `_BURST_WRITES` writes."""


class Saver:
    def __init__(
        self,
        desk: Desk,
        file: StateFile[SavedState],
        may_write: Callable[[Path], bool] = lambda _: True,
    ) -> None:
        self.fault: str | None = None
        self._desk = desk
        self._file = file
        self._may_write = may_write
        self._found = SavedState()
        """From a file that turned up after the start. What nobody has set since stays as it was."""
        self._touched: set[str] = set()
        self._is_grand_touched = False
        self._written: SavedState | None = desk.saved()
        self._dirty = asyncio.Event()
        self._writing = asyncio.Lock()
        desk.changed.connect(self._on_change)

    def move_to(self, path: Path) -> None:
        if path != self._file.path:
            self._file, self._written = StateFile(path, SavedState), None
            self._dirty.set()

    async def run(self) -> None:
        await asyncio.to_thread(self._tidy)
        burst = 0
        while True:
            await self._dirty.wait()
            if burst < _BURST_WRITES:
                await asyncio.sleep(_GATHER_S)
            else:
                await self._wait_for_quiet()
            self._dirty.clear()
            await asyncio.shield(self.save())
            await asyncio.sleep(_RETRY_S if self.fault else _QUIET_S)
            burst = burst + 1 if self._dirty.is_set() else 0
            if self.fault:
                self._dirty.set()

    async def save(self) -> None:
        async with self._writing:
            state, file = self._desk.saved(), self._file
            if state == self._written:
                self.fault = None
                return
            try:
                await asyncio.to_thread(self._write, file, state)
            except (OSError, StartError) as error:
                cause = error.strerror if isinstance(error, OSError) else str(error).rstrip(".")
                fault = f"cannot save looks in {file.path.parent}: {cause}"
                if fault != self.fault:
                    log.warning("The show goes on, but %s. Check state_dir", fault)
                self.fault = fault
            else:
                self._written, self.fault = (state if file is self._file else None), None

    def _tidy(self) -> None:
        with suppress(StartError):
            if self._file.is_damaged and self._may_write(self._file.path):
                self._file.set_aside_if_damaged()

    def _write(self, file: StateFile[SavedState], state: SavedState) -> None:
        def merge(found: SavedState) -> SavedState:
            self._found = found
            return self._with_found(state)

        if self._may_write(file.path):
            file.write(self._with_found(state), merge)

    def _with_found(self, state: SavedState) -> SavedState:
        plain, looks = Look(), dict(state.looks)
        for name, look in self._found.looks.items():
            if name not in self._touched and looks.get(name, plain) == plain:
                looks[name] = look
        is_ours = self._is_grand_touched or state.master != 1 or state.blackout
        return (state if is_ours else self._found).model_copy(update={"looks": looks})

    def _on_change(self, change: Change) -> None:
        self._touched.update(change.segments)
        is_grand = change.grand and bool(change.show_wide)  # a console's master is no command
        self._is_grand_touched |= is_grand
        if change.segments or is_grand:
            self._dirty.set()

    async def _wait_for_quiet(self) -> None:
        for _ in range(int(_ENDLESS_BURST_S / _QUIET_S)):
            self._dirty.clear()
            await asyncio.sleep(_QUIET_S)
            if not self._dirty.is_set():
                return
