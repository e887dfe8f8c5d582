"""Makes, undoes and saves consoles' changes in a running gateway."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress

from gateway.runtime.events import Signal
from gateway.show.repatch.amended_plan import AmendedPlan, Edit
from gateway.show.repatch.changes import ConsoleChange, SavedChanges
from gateway.show.repatch.listing import ChangeEntry, entries
from gateway.state.saver import Saver

log = logging.getLogger(__name__)

_SAVE_S = 1.0
"""How long an answer waits for the disk. OLA gives up on a responder after 2 s."""


class ConsoleChanges:
    """The consoles' changes in a running gateway, and the plan that results from them."""

    def __init__(
        self,
        amended: AmendedPlan,
        apply: Callable[[Edit], Awaitable[str | None]],
        saver: Saver[SavedChanges],
    ) -> None:
        """`apply` switches the show to an edited plan, and then calls `adopt`."""
        self.amended = amended
        self.changed: Signal[AmendedPlan] = Signal()
        self._apply, self._saver = apply, saver
        saver.track(lambda: SavedChanges(changes=self.amended.changes))
        saver.mark_saved()

    def listed(self) -> list[ChangeEntry]:
        return entries(self.amended)

    async def make(self, edit: Edit) -> str | None:
        """Applies and saves an edit. If it is refused, returns why, and changes nothing."""
        refusal = await self._apply(edit)
        with suppress(TimeoutError):
            async with asyncio.timeout(_SAVE_S):
                await self._saver.save()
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
        self._discard_unread(set(amended.changes) - set(before.changes))
        self._saver.mark()
        self.changed.emit(amended)

    def log_all(self) -> None:
        _log(AmendedPlan(self.amended.written, self.amended.written), self.amended)

    def _discard_unread(self, new: set[ConsoleChange]) -> None:
        """Drops the file's unreadable changes of whatever a console has now changed again."""
        subjects = [each.subject for each in new]
        for entry in self._saver.file.unread:
            is_a_change = len(entry.key) > 1 and isinstance(change := entry.value, dict)
            if is_a_change and (change.get("kind"), change.get("target", "")) in subjects:
                self._saver.file.discard(*entry.key)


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
