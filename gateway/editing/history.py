"""The versions of the mapping that have run, in the state folder. Each is a file of its own."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from gateway.editing.changes import sentences
from gateway.editing.proposal import settings_of
from gateway.editing.version import Version
from gateway.handles import Plans
from gateway.runtime.blocking import in_background, short_switch_interval
from gateway.runtime.errors import StartError
from gateway.state.file import write_atomically
from gateway.state.model import name_for_node
from gateway.state.store import StateStore
from mappings.plan import Plan

log = logging.getLogger(__name__)

MAX_VERSIONS = 200
MAX_BYTES = 16 << 20

Author = Literal["edit", "restore", "file"]


class HistoryEntry(BaseModel):
    """A version of the mapping that has run."""

    id: int
    """Later versions have higher ones, whatever the clock said."""
    at: float
    """When it first ran, in seconds since 1970."""
    by: Author
    """`file` is a change that was made on the machine, as over SSH."""
    changes: list[str]
    """What it changed, in sentences."""


class KeptVersion(HistoryEntry):
    """The content of one file of the history."""

    text: str


class History:
    """Records each version that runs. Where it cannot, the edit still holds."""

    def __init__(self, plans: Plans, store: StateStore) -> None:
        self._plans, self._store = plans, store
        self._waiting: asyncio.Queue[tuple[Plan, Author]] = asyncio.Queue()
        self._expected: tuple[bytes, Author] = b"", "file"
        self._latest = plans.current

    def expect(self, version: Version, by: Author) -> None:
        """Says who has made the version that is about to run."""
        self._expected = version.raw, by

    async def record_all(self) -> None:
        """Records the running version and all that follow, until it is cancelled."""
        earlier = self._latest = self._plans.current
        self._waiting.put_nowait((earlier, "file"))
        disconnect = self._plans.changed.connect(self._note)
        try:
            while True:
                plan, by = await self._waiting.get()
                try:
                    with short_switch_interval():
                        await self._store.write_now(plan, partial(self._record, earlier, plan, by))
                except (OSError, StartError) as error:
                    cause = getattr(error, "strerror", error)
                    log.warning("This version of the mapping is not in its history: %s", cause)
                earlier = plan
                self._waiting.task_done()
        finally:
            disconnect()

    async def entries(self) -> list[HistoryEntry]:
        """The newest first."""

        def read(folder: Path) -> list[HistoryEntry]:
            kept = filter(None, map(_read, reversed(_files(folder))))
            return [HistoryEntry(**each.model_dump(exclude={"text"})) for each in kept]

        await self._waiting.join()
        return await in_background(lambda: read(self._folder(self._plans.current)))

    async def version(self, number: int) -> tuple[KeptVersion | None, KeptVersion | None]:
        """The version with that `id`, and the one before it."""

        def read(folder: Path) -> tuple[KeptVersion | None, KeptVersion | None]:
            return _read(_file(folder, number)), _newest(folder, lambda each: each < number)

        await self._waiting.join()
        return await in_background(lambda: read(self._folder(self._plans.current)))

    def _note(self, plan: Plan) -> None:
        if plan.source != self._latest.source:
            (raw, by), self._expected = self._expected, (b"", "file")
            self._waiting.put_nowait((plan, by if raw == plan.source else "file"))
        self._latest = plan

    def _folder(self, plan: Plan) -> Path:
        return self._store.folder(plan) / name_for_node("history", plan.node)

    def _record(self, earlier: Plan, plan: Plan, by: Author) -> None:
        folder, text = self._folder(plan), Version(plan.source).text
        if not folder.exists():
            with suppress(OSError):  # it follows a mapping whose new name has another folder
                self._folder(earlier).rename(folder)
        last = _newest(folder, lambda _: True)
        if last and last.text == text:
            return
        old = last and settings_of(last.text.encode())
        changes = sentences(old, settings_of(plan.source) or {}) if old else []
        number = max((int(each.stem) for each in _files(folder)), default=0) + 1
        kept = KeptVersion(id=number, at=time.time(), by=by, changes=changes, text=text)
        write_atomically(_file(folder, number), kept.model_dump_json(indent=1).encode())
        size = 0
        for count, path in enumerate(reversed(_files(folder))):
            size += path.stat().st_size
            if count >= MAX_VERSIONS or size > MAX_BYTES:
                path.unlink()


def _file(folder: Path, number: int) -> Path:
    return folder / f"{number:06}.json"


def _files(folder: Path) -> list[Path]:
    """The oldest first."""
    with suppress(OSError):
        numbered = (each for each in folder.glob("*.json") if each.stem.isdecimal())
        return sorted(numbered, key=lambda each: int(each.stem))
    return []


def _newest(folder: Path, is_wanted: Callable[[int], bool]) -> KeptVersion | None:
    paths = (each for each in reversed(_files(folder)) if is_wanted(int(each.stem)))
    return next(filter(None, map(_read, paths)), None)


def _read(path: Path) -> KeptVersion | None:
    with suppress(OSError, ValueError):
        return KeptVersion.model_validate_json(path.read_bytes())
    return None
