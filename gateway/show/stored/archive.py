"""Changes the saved scenes and the stored clips of a running gateway."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.show.commands import CommandError
from gateway.show.repatch.amended_plan import AmendedPlan
from gateway.show.stored.errors import (
    DiskError,
    TakenError,
    disk_error,
    require_free,
    require_stored,
)
from gateway.show.stored.folder import MAX_CLIPS, ClipNote, Folder, SavedScenes
from gateway.show.stored.items import NO_ADDITIONS, StoredItems, is_listed, read_stored_items
from mappings.maxima import MAX_SCENES
from mappings.model.looks import Scene
from mappings.model.names import wire_name
from mappings.model.playable import playable
from mappings.plan import Plan

log = logging.getLogger(__name__)

Result = TypeVar("Result")


class Archive:
    """The folder is the truth: each change is written first, and the plan then follows it.

    Its methods raise `CommandError`.
    """

    def __init__(
        self,
        amended: Callable[[], AmendedPlan],
        refresh: Callable[[], Awaitable[str | None]],
        may_write: Callable[[Plan], bool] | None,
    ) -> None:
        """`refresh` lays the folder over the plan anew. Without `may_write`, nothing lasts."""
        self.amended, self._refresh, self._may_write = amended, refresh, may_write
        self._changing = asyncio.Lock()
        self._temporary: TemporaryDirectory[str] | None = None
        """In place of the state folder, if nothing is to last. It is made when first needed."""
        self._temporaries: set[str] = set()
        self._recovered = asyncio.Event()

    def folder(self, plan: Plan | None = None) -> Folder:
        plan = plan or self._written()
        if self._may_write:
            return Folder(plan.state_dir, plan.node)
        if not self._temporary:
            self._temporary = TemporaryDirectory(prefix="pixelgate-", ignore_cleanup_errors=True)
        return Folder(Path(self._temporary.name), plan.node)

    def read(self, plan: Plan) -> StoredItems:
        """Blocks."""
        has_folder = self._may_write or self._temporary
        return read_stored_items(self.folder(plan)) if has_folder else NO_ADDITIONS

    async def begin(self) -> None:
        """Call it once the state folder is ours."""
        with suppress(CommandError):
            if self._may_write and (names := await self._on_disk(lambda f: list(f.recover()))):
                log.warning("Recordings that were cut short are kept: %s", ", ".join(names))
                await self._refresh()
        self._recovered.set()

    def end(self) -> None:
        if self._temporary:
            self._temporary.cleanup()

    async def save_scene(self, name: str, scene: Scene) -> None:
        def save(scenes: dict[str, Scene]) -> dict[str, Scene]:
            require_free(name, self._written().mapping.scenes, scenes.keys() - {name})
            if name not in scenes and len(scenes) >= MAX_SCENES:
                raise CommandError(f"{MAX_SCENES} scenes are saved already. Delete one.")
            return scenes | {name: scene}

        await self._edit_scenes(save)

    async def rename_scene(self, name: str, to: str) -> None:
        def rename(scenes: dict[str, Scene]) -> dict[str, Scene]:
            require_stored("scene", name, scenes, self._written().mapping.scenes)
            require_free(to, self._written().mapping.scenes, scenes.keys() - {name})
            return {to if each == name else each: scene for each, scene in scenes.items()}

        await self._edit_scenes(rename)

    async def delete_scene(self, name: str) -> None:
        def delete(scenes: dict[str, Scene]) -> dict[str, Scene]:
            require_stored("scene", name, scenes, self._written().mapping.scenes)
            return {each: scene for each, scene in scenes.items() if each != name}

        await self._edit_scenes(delete)

    async def delete_clip(self, name: str) -> None:
        def delete(folder: Folder) -> None:
            require_stored("clip", name, folder.names(), self._written().mapping.clips)
            folder.path(name).unlink()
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
            if name not in stored and len(stored) >= MAX_CLIPS:
                raise CommandError(f"{MAX_CLIPS} clips are stored already. Delete one.")
            folder.clips.mkdir(parents=True, exist_ok=True)
            if folder.room() <= 0:
                raise DiskError(f"the disk of {folder.root} is nearly full. Delete a clip.")
            return folder

        await self._recovered.wait()  # or a new draft could be taken for an abandoned one
        if (key := wire_name(name)) in self._temporaries:
            raise TakenError(f'"{name}" is being recorded or uploaded. Wait for that to end.')
        self._temporaries.add(key)
        try:
            yield await self._on_disk(check)
        finally:
            self._temporaries.remove(key)

    async def note_recording(self, note: ClipNote) -> None:
        async with self._changing:
            await self._on_disk(lambda folder: folder.note_recording(note))

    async def keep(self, folder: Folder, temporary: Path, note: ClipNote | None = None) -> None:
        await self._change(lambda _: folder.keep(temporary, temporary.stem, note))

    def _written(self) -> Plan:
        return self.amended().written

    async def _edit_scenes(self, edit: Callable[[dict[str, Scene]], dict[str, Scene]]) -> None:
        def rewrite(folder: Folder) -> None:
            file = folder.scenes_file()
            file.write(SavedScenes(scenes=edit(file.state.scenes)))

        await self._change(rewrite)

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
        plan, folder = self._written(), self.folder()

        def if_allowed() -> Result:
            if self._may_write and not self._may_write(plan):
                raise DiskError("a real run uses this state folder. Ask that gateway.")
            return work(folder)

        try:
            return await in_background(if_allowed)
        except (OSError, StartError) as error:
            raise disk_error(folder, error) from None
