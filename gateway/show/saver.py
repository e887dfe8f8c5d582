"""Decides when the looks are written to disk."""

import asyncio
import logging
from pathlib import Path

from gateway.show.desk import Change, Desk
from gateway.show.state import SavedState, write_state

log = logging.getLogger(__name__)

_GATHER_S = 0.6
"""Changes within this time share one write."""
_RETRY_S = 5.0
_BURST_WRITES = 20
_QUIET_S = 0.25
_ENDLESS_BURST_S = 30.0
"""How rarely an SD card is written to once changes have gone on for `_BURST_WRITES` writes."""


class Saver:
    def __init__(self, desk: Desk, path: Path) -> None:
        self.fault: str | None = None
        self._desk = desk
        self._path = path
        self._written: SavedState | None = desk.saved()
        self._dirty = asyncio.Event()
        self._writing = asyncio.Lock()
        desk.changed.connect(self._on_change)

    def move_to(self, path: Path) -> None:
        if path != self._path:
            self._path, self._written = path, None
            self._dirty.set()

    async def run(self) -> None:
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
            state, path = self._desk.saved(), self._path
            if state == self._written:
                self.fault = None
                return
            try:
                await asyncio.to_thread(write_state, path, state)
            except OSError as error:
                fault = f"cannot save looks in {path.parent}: {error.strerror}"
                if fault != self.fault:
                    log.warning("The show goes on, but %s. Check state_dir", fault)
                self.fault = fault
            else:
                self._written, self.fault = (state if path == self._path else None), None

    def _on_change(self, change: Change) -> None:
        if change.segments or change.grand:
            self._dirty.set()

    async def _wait_for_quiet(self) -> None:
        for _ in range(int(_ENDLESS_BURST_S / _QUIET_S)):
            self._dirty.clear()
            await asyncio.sleep(_QUIET_S)
            if not self._dirty.is_set():
                return
