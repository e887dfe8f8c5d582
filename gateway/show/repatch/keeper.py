"""Makes, undoes and saves consoles' changes in a running gateway."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.runtime.events import Signal
from gateway.runtime.state_file import StateFile
from gateway.show.repatch.changes import SavedChanges, changes_path
from gateway.show.repatch.listing import ChangeEntry, entries
from gateway.show.repatch.overlay import Edit, Overlay
from mappings.plan import Plan

log = logging.getLogger(__name__)

_SAVE_S = 1.0
"""How long an answer waits for the disk. OLA gives up on a responder after 2 s."""
_RETRY_S = 5.0


class ConsoleChanges:
    def __init__(
        self,
        overlay: Overlay,
        apply: Callable[[Edit], Awaitable[str | None]],
        file: StateFile[SavedChanges] | None,
        may_write: Callable[[Plan], bool],
    ) -> None:
        """`apply` switches the show over, and has the result adopted here. `may_write` blocks."""
        self.overlay = overlay
        self.changed: Signal[Overlay] = Signal()
        self.fault: str | None = None
        self._apply = apply
        self._file = file
        self._may_write = may_write
        self._is_saved = True
        self._saving: asyncio.Task[None] | None = None

    def listed(self) -> list[ChangeEntry]:
        return entries(self.overlay)

    async def make(self, edit: Edit) -> str | None:
        """If the edit is refused, returns why, and changes nothing."""
        refusal = await self._apply(edit)
        await self._wait_for_the_disk()
        return refusal

    async def undo(self, change_id: str | None = None) -> str | None:
        """Goes back to the mapping in one thing, or in all."""
        return await self.make(
            lambda now: tuple(each for each in now.changes if change_id not in (None, each.id))
        )

    def adopt(self, overlay: Overlay) -> None:
        before, self.overlay = self.overlay, overlay
        differing = set(before.changes) ^ set(overlay.changes)
        if differing or before.idle != overlay.idle:
            _log(before, overlay)
        if self._file and (path := changes_path(overlay.plan)) != self._file.path:
            self._file, differing = StateFile(path, SavedChanges), set(overlay.changes)
        if self._file and differing:
            self._is_saved = False
            if not self._saving or self._saving.done():
                self._saving = asyncio.create_task(self._save(), name="console changes")
        self.changed.emit(overlay)

    async def begin(self) -> None:
        """Call it once the state folder is ours."""
        _log(Overlay(self.overlay.written, self.overlay.written), self.overlay)
        if (file := self._file) and file.is_damaged:
            with suppress(StartError):
                if await in_background(partial(self._may_write, self.overlay.plan)):
                    await in_background(file.set_aside_if_damaged)

    async def end(self) -> None:
        if self._saving and self.fault:  # one more try, at once
            self._saving.cancel()
            self._saving = asyncio.create_task(self._save())
        await self._wait_for_the_disk()
        if self._saving and self._saving.cancel():
            log.error("The consoles' last changes are not saved")

    async def _wait_for_the_disk(self) -> None:
        if self._saving:
            await asyncio.wait([self._saving], timeout=0.1 if self.fault else _SAVE_S)

    async def _save(self) -> None:
        while not self._is_saved and (file := self._file):
            overlay = self.overlay
            try:
                await in_background(partial(self._write, file, overlay))
            except (OSError, StartError) as error:
                cause = error.strerror if isinstance(error, OSError) else str(error).rstrip(".")
                fault = f"cannot save the consoles' changes in {file.path.parent}: {cause}"
                if fault != self.fault:
                    log.warning("The show goes on, but %s. Check state_dir", fault)
                self.fault = fault
                await asyncio.sleep(_RETRY_S)
            else:
                self.fault, self._is_saved = None, overlay is self.overlay

    def _write(self, file: StateFile[SavedChanges], overlay: Overlay) -> None:
        if self._may_write(overlay.plan):
            file.write(SavedChanges(changes=overlay.changes))


def _log(before: Overlay, after: Overlay) -> None:
    earlier, later = ({each.id: each for each in entries(one)} for one in (before, after))
    for each in later.values():
        if each != earlier.get(each.id):
            effect = f", with no effect: {each.idle}" if each.idle else ""
            log.info("%s has set the %s to %s%s", each.by, _title(each), each.now, effect)
    for gone in earlier.keys() - later.keys():
        log.info("The %s is the mapping's again", _title(earlier[gone]))


def _title(entry: ChangeEntry) -> str:
    return f'{entry.kind} of "{entry.target}"' if entry.target else entry.kind
