"""Changes the saved scenes and the stored clips of a running gateway."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from gateway.runtime.errors import StartError
from gateway.show.errors import CommandError
from gateway.show.repatch.amended_plan import AmendedPlan
from gateway.show.stored.errors import (
    DiskError,
    TakenError,
    disk_error,
    require_free,
    require_readable,
    require_stored,
)
from gateway.show.stored.folder import MAX_CLIPS, Folder
from gateway.show.stored.items import NOTHING_STORED, StoredItems, is_listed, read_stored_items
from gateway.show.stored.notes import ClipNote, ClipSettings
from gateway.show.stored.saved_scenes import SavedScene
from gateway.show.stored.scene_file import SceneFile
from gateway.state.store import StateStore
from gateway.state.unread import UnreadReport
from mappings.model.names import wire_name
from mappings.model.playable import playable
from mappings.plan import Plan

log = logging.getLogger(__name__)

Result = TypeVar("Result")


def read_archive(store: StateStore, plan: Plan) -> StoredItems:
    """The saved scenes and the stored clips for a plan. Blocks."""
    if not store.has_folder:
        return NOTHING_STORED
    return read_stored_items(_folder(store, plan))


def _folder(store: StateStore, plan: Plan) -> Folder:
    return Folder(store.folder(plan), plan.node, store.read_now)


class Archive:
    """The saved scenes and the stored clips of a running gateway.

    Each change is written first, and the plan then follows. Its methods raise `CommandError`.
    """

    def __init__(
        self,
        store: StateStore,
        amended: Callable[[], AmendedPlan],
        refresh: Callable[[], Awaitable[str | None]],
    ) -> None:
        """`refresh` reads the folder into the running plan again."""
        self.amended, self._store, self._refresh = amended, store, refresh
        self.unread = UnreadReport()
        self._changing = asyncio.Lock()
        self._reserved: set[str] = set()
        """The names of the clips that are being recorded or uploaded."""
        self._recovered = asyncio.Event()

    def folder(self) -> Folder:
        return _folder(self._store, self._written())

    def report_unread(self, amended: AmendedPlan) -> None:
        self.unread.update(amended.stored_items.unread)

    async def recover(self) -> None:
        """Keeps the recordings that a power cut ended. Call it once the state folder is locked."""
        with suppress(CommandError):
            async with self._changing:
                if self._store.has_folder and (names := await self._on_disk(_recovered)):
                    log.warning("Recordings that were cut short are kept: %s", ", ".join(names))
                    await self._refresh()
        self._recovered.set()

    async def save_scene(self, name: str, make: Callable[[SavedScene | None], SavedScene]) -> None:
        """`make` is given the saved scene that it replaces, if any. It runs on the event loop."""

        def earlier(folder: Folder) -> SavedScene | None:
            self._require_free_scene(name, file := folder.scene_file(), replacing=name)
            return file.scenes.get(name)

        await self._change(partial(self._make_scene, name, earlier, make))

    async def change_scene(self, name: str, make: Callable[[SavedScene], SavedScene]) -> None:
        """Like `save_scene`, for one that must be there, and that may be hidden."""

        def earlier(folder: Folder) -> SavedScene:
            return self._with_scene(name, folder).scenes[name]

        await self._change(partial(self._make_scene, name, earlier, make))

    async def rename_scene(self, name: str, to: str) -> None:
        def rename(folder: Folder) -> None:
            self._require_free_scene(to, file := self._with_scene(name, folder), replacing=name)
            file.rename(name, to)

        await self._write(rename)

    async def delete_scene(self, name: str) -> None:
        def delete(folder: Folder) -> None:
            file, own = folder.scene_file(), self._written().mapping.scenes
            require_stored("scene", name, [*file.scenes, *file.unreadable], own)
            file.delete(name)

        await self._write(delete)

    async def change_clip(self, name: str, settings: ClipSettings) -> None:
        def change(folder: Folder) -> None:
            plan = self._written()
            stored = [] if is_listed(plan, name, folder.path(name)) else folder.names()
            require_stored("clip", name, stored, plan.mapping.clips)
            if settings.named:
                folder.change(name, settings)

        await self._write(change)

    async def delete_clip(self, name: str) -> None:
        def delete(folder: Folder) -> None:
            stored = [*folder.names(), *folder.unread_notes()]
            require_stored("clip", name, stored, self._written().mapping.clips)
            folder.delete(name)

        await self._write(delete)

    @asynccontextmanager
    async def temporary_file(self, name: str, *, replace: bool) -> AsyncIterator[Folder]:
        """Reserves a clip's name and its place while it is recorded or uploaded.

        End the block with `keep`.
        """

        def check(reserved: set[str], folder: Folder) -> Folder:
            plan, stored = self._written(), set(folder.names())
            path = folder.path(name)
            if wire_name(name) in map(wire_name, reserved):
                raise TakenError(f'"{name}" is being recorded or uploaded. Wait for that to end.')
            own = [each for each in playable(plan.mapping) if not is_listed(plan, each, path)]
            require_free(name, own, stored - {name})
            if path.exists() and not replace:  # a memory stick may not tell "Show" from "show"
                raise TakenError(f'there is a clip "{name}" already. Rename this, or replace it.')
            if not replace:
                require_readable("the note of clip", name, folder.unread_notes())
            if name not in stored and len(stored | reserved) >= MAX_CLIPS:
                raise CommandError(f"{MAX_CLIPS} clips are stored already. Delete one.")
            folder.clips.mkdir(parents=True, exist_ok=True)
            if folder.room() <= 0:
                raise DiskError(f"the disk of {folder.root} is nearly full. Delete a clip.")
            folder.settle()
            return folder

        await self._recovered.wait()  # or a new temporary file could be taken for an abandoned one
        async with self._changing:
            folder = await self._on_disk(partial(check, set(self._reserved)))
            self._reserved.add(name)
        try:
            yield folder
        finally:
            self._reserved.remove(name)

    async def keep(
        self, folder: Folder, temporary: Path, revise: Callable[[ClipNote], ClipNote]
    ) -> None:
        """`revise` is given the note of the clip that is replaced, or a plain one."""
        name = temporary.stem
        await self._write(lambda _: folder.keep(temporary, name, revise(folder.note_of(name))))

    @asynccontextmanager
    async def undisturbed(self) -> AsyncIterator[None]:
        """Holds back all other changes to the folder. None may be half done."""
        await self._recovered.wait()
        async with self._changing:
            if self._reserved:
                raise TakenError("a clip is being recorded or uploaded. Wait for that to end.")
            yield

    def _written(self) -> Plan:
        return self.amended().written

    def _with_scene(self, name: str, folder: Folder) -> SceneFile:
        file = folder.scene_file()
        require_readable("scene", name, file.unreadable)
        require_stored("scene", name, file.scenes, self._written().mapping.scenes)
        return file

    def _require_free_scene(self, name: str, file: SceneFile, replacing: str) -> None:
        require_free(name, self._written().mapping.scenes, file.scenes.keys() - {replacing})
        require_readable("scene", name, file.unreadable)

    async def _make_scene(
        self, name: str, earlier: Callable[[Folder], Result], make: Callable[[Result], SavedScene]
    ) -> None:
        scene = make(await self._on_disk(earlier))
        await self._on_disk(lambda folder: folder.scene_file().save(name, scene))

    async def _write(self, work: Callable[[Folder], None]) -> None:
        await self._change(partial(self._on_disk, work))

    async def _change(self, write: Callable[[], Awaitable[None]]) -> None:
        async def change() -> CommandError | None:
            async with self._changing:
                try:
                    await write()
                except CommandError as error:
                    return error
                refusal = await self._refresh()
                return CommandError(f"it is saved, but not in use: {refusal}") if refusal else None

        # It goes on even if whoever asked has gone, or the plan would lag behind the folder.
        if error := await asyncio.shield(change()):
            raise error

    async def _on_disk(self, work: Callable[[Folder], Result]) -> Result:
        folder = self.folder()
        try:
            return await self._store.write_now(self._written(), partial(work, folder))
        except (OSError, StartError) as error:
            raise disk_error(folder, error) from None


def _recovered(folder: Folder) -> list[str]:
    return list(folder.recover())
