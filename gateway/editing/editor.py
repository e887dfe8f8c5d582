"""Saves and runs a new version of the mapping, or changes nothing."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection
from http import HTTPStatus
from typing import TypeVar

from gateway.editing.errors import EditError, changed_meanwhile
from gateway.editing.file import Replacement, read_version, why_read_only
from gateway.editing.history import Author, History
from gateway.editing.proposal import Judge, Proposal
from gateway.editing.version import Version
from gateway.handles import Fit, Plans, Switch
from gateway.runtime.blocking import in_background, short_switch_interval
from gateway.state.store import StateStore
from mappings.errors import MappingError
from mappings.plan import Plan

log = logging.getLogger(__name__)

Result = TypeVar("Result")


class Editor:
    """The way to the mapping's file for those who may edit. Its methods raise `EditError`."""

    def __init__(self, plans: Plans, store: StateStore, fit: Fit, switch: Switch) -> None:
        self.plans, self.store, self._fit, self._switch = plans, store, fit, switch
        self.history = History(plans, store)
        self._working, self._saving = asyncio.Lock(), asyncio.Lock()

    async def read(self) -> Version:
        return await in_background(lambda: read_version(self.plans.current.path))

    async def why_read_only(self) -> str | None:
        return await in_background(lambda: why_read_only(self.plans.current.path))

    async def beside_the_show(self, work: Callable[[], Result]) -> Result:
        """Runs heavy work in a thread, one piece at a time, however many clients ask or hang up."""

        async def run() -> Result:
            try:
                with short_switch_interval():
                    return await in_background(work)
            finally:
                self._working.release()

        await self._working.acquire()
        return await to_the_end(run())

    def judge(self) -> Judge:
        """The judge of changes to the file as it is now. Blocks."""
        running = self.plans.current
        return Judge(running, read_version(running.path), self.store.folder)

    def share(self, proposal: Proposal) -> Plan:
        """The plan that this gateway would run."""
        try:
            return self._fit(proposal.venue)
        except MappingError as error:
            raise EditError(HTTPStatus.UNPROCESSABLE_ENTITY, str(error), error.problems) from None

    def other_nodes(self, proposal: Proposal | None = None) -> list[str]:
        """The gateways that share the mapping, and that an edit here does not reach."""
        running = self.plans.current
        nodes = dict.fromkeys([*running.nodes, *(proposal.venue.nodes if proposal else ())])
        return [each for each in nodes if each != running.node]

    def require_savable(self, *, fork: bool, proposal: Proposal | None = None) -> None:
        """Refuses a file that is read-only or, without `fork`, shared. Blocks."""
        if cause := why_read_only(self.plans.current.path):
            raise EditError(HTTPStatus.FORBIDDEN, cause)
        if not fork and (others := self.other_nodes(proposal)):
            raise EditError(
                HTTPStatus.CONFLICT,
                f"other gateways share this mapping, and would not get the change: "
                f"{', '.join(others)}. Add ?fork=true to save it here, and then do so on each.",
            )

    async def save(self, sent: bytes, digests: Collection[str], *, fork: bool) -> Version:
        """Replaces the file, if it is still one of the versions that `digests` name."""

        def propose() -> Proposal:
            judge = self.judge()
            if judge.old.digest not in digests:
                raise changed_meanwhile()
            proposal = judge.proposal(judge.old.edited(sent))
            self.share(proposal)
            self.require_savable(fork=fork, proposal=proposal)
            return proposal

        async def save() -> Version:
            proposal = await self.beside_the_show(propose)
            await self.run(proposal, "edit")
            return proposal.new

        return await self.alone(save)

    async def alone(self, change: Callable[[], Awaitable[Result]]) -> Result:
        """Makes one change at a time. It goes on even if whoever asked has gone."""

        async def in_turn() -> Result:
            async with self._saving:
                return await change()

        return await to_the_end(in_turn())

    async def run(self, proposal: Proposal, by: Author) -> None:
        """Switches the show to a proposal. The file changes once nothing else can refuse it."""
        path = self.plans.current.path
        file = await in_background(lambda: Replacement(path, proposal.old, proposal.new))
        try:
            await in_background(file.write)
            self.history.expect(proposal.new, by)
            refusal = await self._switch(lambda: self.share(proposal), file.commit)
        finally:
            await in_background(file.clean_up)
        if refusal:
            raise EditError(HTTPStatus.UNPROCESSABLE_ENTITY, refusal)
        log.info("%s is changed by %s", path, "an edit" if by == "edit" else "a restore")


async def to_the_end(work: Awaitable[Result]) -> Result:
    """Awaits work that goes on if its caller is cancelled. A refusal then concerns nobody."""
    task = asyncio.ensure_future(work)
    task.add_done_callback(lambda done: done.cancelled() or done.exception())
    return await asyncio.shield(task)
