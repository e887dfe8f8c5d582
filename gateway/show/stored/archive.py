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
from gateway.show.stored.folder import MAX_CLIPS, ClipNote, Folder, SavedScenes, unread_names
from gateway.show.stored.items import NOTHING_STORED, StoredItems, is_listed, read_stored_items
from gateway.state.file import StateFile
from gateway.state.store import StateStore
from gateway.state.unread import UnreadReport
from mappings.maxima import MAX_SCENES
from mappings.model.looks import Scene
from mappings.model.names import wire_name
from mappings.model.playable import playable
from mappings.plan import Plan

log = logging.getLogger(__name__)

Result = TypeVar("Result")


def read_archive(store: StateStore, plan: Plan) -> StoredItems:
    """The saved scenes and the stored clips for a plan. Blocks."""
    if not store.has_folder:
        return NOTHING_STORED
    return read_stored_items(Folder(store.folder(plan), plan.node))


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
        plan = self._written()
        return Folder(self._store.folder(plan), plan.node)

    def report_unread(self, amended: AmendedPlan) -> None:
        self.unread.update(amended.stored_items.unread)

    async def recover(self) -> None:
        """Keeps the recordings that a power cut ended. Call it once the state folder is locked."""
        with suppress(CommandError):
            if self._store.has_folder and (names := await self._on_disk(lambda f: [*f.recover()])):
                log.warning("Recordings that were cut short are kept: %s", ", ".join(names))
                await self._refresh()
        self._recovered.set()

    async def save_scene(self, name: str, scene: Scene) -> None:
        def save(folder: Folder) -> None:
            file = folder.scenes_file()
            scenes = file.state.scenes
            self._require_free_scene(name, file, replacing=name)
            if name not in scenes and len(scenes) >= MAX_SCENES:
                raise CommandError(f"{MAX_SCENES} scenes are saved already. Delete one.")
            file.discard("scenes", name)
            file.write(SavedScenes(scenes=scenes | {name: scene}))

        await self._change(save)

    async def rename_scene(self, name: str, to: str) -> None:
        def rename(folder: Folder) -> None:
            file = folder.scenes_file()
            scenes = file.state.scenes
            require_readable("scene", name, _unreadable_scenes(file))
            require_stored("scene", name, scenes, self._written().mapping.scenes)
            self._require_free_scene(to, file, replacing=name)
            file.write(SavedScenes(scenes={to if n == name else n: s for n, s in scenes.items()}))

        await self._change(rename)

    async def delete_scene(self, name: str) -> None:
        def delete(folder: Folder) -> None:
            file = folder.scenes_file()
            scenes, own = file.state.scenes, self._written().mapping.scenes
            require_stored("scene", name, [*scenes, *_unreadable_scenes(file)], own)
            file.discard("scenes", name)
            file.write(SavedScenes(scenes={n: s for n, s in scenes.items() if n != name}))

        await self._change(delete)

    async def delete_clip(self, name: str) -> None:
        def delete(folder: Folder) -> None:
            stored = [*folder.names(), *folder.unread_notes()]
            require_stored("clip", name, stored, self._written().mapping.clips)
            folder.path(name).unlink(missing_ok=True)
            folder.note(name, None)

        await self._change(delete)

    @asynccontextmanager
    async def temporary_file(self, name: str, *, replace: bool) -> AsyncIterator[Folder]:
        """Reserves a clip's name while it is recorded or uploaded. End the block with `keep`."""

        def check(folder: Folder) -> Folder:
            plan, stored = self._written(), folder.names()
            path = folder.path(name)
            own = [each for each in playable(plan.mapping) if not is_listed(plan, each, path)]
            require_free(name, own, set(stored) - {name})
            if path.exists() and not replace:  # a memory stick may not tell "Show" from "show"
                raise TakenError(f'there is a clip "{name}" already. Rename this, or replace it.')
            if not replace:
                require_readable("the note of clip", name, folder.unread_notes())
            if name not in stored and len(stored) >= MAX_CLIPS:
                raise CommandError(f"{MAX_CLIPS} clips are stored already. Delete one.")
            folder.clips.mkdir(parents=True, exist_ok=True)
            if folder.room() <= 0:
                raise DiskError(f"the disk of {folder.root} is nearly full. Delete a clip.")
            return folder

        await self._recovered.wait()  # or a new temporary file could be taken for an abandoned one
        if (key := wire_name(name)) in self._reserved:
            raise TakenError(f'"{name}" is being recorded or uploaded. Wait for that to end.')
        self._reserved.add(key)
        try:
            yield await self._on_disk(check)
        finally:
            self._reserved.remove(key)

    async def note_recording(self, note: ClipNote) -> None:
        async with self._changing:
            await self._on_disk(lambda folder: folder.note_recording(note))

    async def keep(self, folder: Folder, temporary: Path, note: ClipNote | None = None) -> None:
        await self._change(lambda _: folder.keep(temporary, temporary.stem, note))

    def _written(self) -> Plan:
        return self.amended().written

    def _require_free_scene(self, name: str, file: StateFile[SavedScenes], replacing: str) -> None:
        require_free(name, self._written().mapping.scenes, file.state.scenes.keys() - {replacing})
        require_readable("scene", name, _unreadable_scenes(file))

    async def _change(self, work: Callable[[Folder], object]) -> None:
        async def change() -> CommandError | None:
            async with self._changing:
                try:
                    await self._on_disk(work)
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


def _unreadable_scenes(file: StateFile[SavedScenes]) -> list[str]:
    return [name for name in unread_names(file, "scenes") if name not in file.state.scenes]
