"""Makes, undoes and saves consoles' changes in a running gateway."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

from gateway.runtime.events import Signal
from gateway.show.repatch.amended_plan import AmendedPlan, Edit
from gateway.show.repatch.changes import SavedChanges, changes_path
from gateway.show.repatch.listing import ChangeEntry, entries
from gateway.state.file import StateFile
from gateway.state.saver import FileSaver, MayWrite
from mappings.plan import Plan

log = logging.getLogger(__name__)

_SAVE_S = 1.0
"""How long an answer waits for the disk. OLA gives up on a responder after 2 s."""


class ConsoleChanges:
    def __init__(
        self,
        amended: AmendedPlan,
        apply: Callable[[Edit], Awaitable[str | None]],
        file: StateFile[SavedChanges] | None,
        may_write: Callable[[Plan], bool],
    ) -> None:
        """`apply` switches the show over, and has the result adopted here. `may_write` blocks."""
        self.amended = amended
        self.changed: Signal[AmendedPlan] = Signal()
        self._apply, self._may_write = apply, may_write
        self._saver = _ChangeSaver(self, file, partial(may_write, amended.plan)) if file else None
        self._saving: asyncio.Task[None] | None = None

    @property
    def fault(self) -> str | None:
        return self._saver.fault if self._saver else None

    def listed(self) -> list[ChangeEntry]:
        return entries(self.amended)

    async def make(self, edit: Edit) -> str | None:
        """If the edit is refused, returns why, and changes nothing."""
        refusal = await self._apply(edit)
        await self._save()
        return refusal

    async def undo(self, change_id: str | None = None) -> str | None:
        """Goes back to the mapping in one thing, or in all."""
        return await self.make(
            lambda now: tuple(each for each in now.changes if change_id not in (None, each.id))
        )

    def adopt(self, amended: AmendedPlan) -> None:
        before, self.amended = self.amended, amended
        if set(before.changes) != set(amended.changes) or before.idle != amended.idle:
            _log(before, amended)
        if self._saver:
            self._saver.relocate(changes_path(amended.plan), partial(self._may_write, amended.plan))
            self._saver.mark()
        self.changed.emit(amended)

    async def begin(self) -> None:
        """Call it once the state folder is ours."""
        _log(AmendedPlan(self.amended.written, self.amended.written), self.amended)
        if self._saver:
            await self._saver.set_aside_if_damaged()
            self._saving = asyncio.create_task(self._saver.run(), name="console changes")

    async def end(self) -> None:
        if self._saving:
            self._saving.cancel()
            if not await self._save():
                log.error("The consoles' last changes are not saved")

    async def _save(self) -> bool:
        """Returns whether the disk has them by now."""
        with suppress(TimeoutError):
            if self._saver:
                await asyncio.wait_for(self._saver.save(), _SAVE_S)
            return not self.fault
        return False


class _ChangeSaver(FileSaver[SavedChanges]):
    def __init__(
        self, of: ConsoleChanges, file: StateFile[SavedChanges], may_write: MayWrite
    ) -> None:
        super().__init__("the consoles' changes", file, may_write)
        self._of = of
        self._saved = self._state()

    def _state(self) -> SavedChanges:
        return SavedChanges(changes=self._of.amended.changes)


def _log(before: AmendedPlan, after: AmendedPlan) -> None:
    earlier, later = ({each.id: each for each in entries(one)} for one in (before, after))
    for each in later.values():
        if each != earlier.get(each.id):
            effect = f", with no effect: {each.idle}" if each.idle else ""
            log.info("%s has set the %s to %s%s", each.by, _title(each), each.now, effect)
    for gone in earlier.keys() - later.keys():
        log.info("The %s is the mapping's again", _title(earlier[gone]))


def _title(entry: ChangeEntry) -> str:
    return f'{entry.kind} of "{entry.target}"' if entry.target else entry.kind
