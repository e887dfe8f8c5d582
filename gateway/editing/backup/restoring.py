"""Restores a backup in a running gateway, whole or not at all.

It is an edit, under the same guards, that brings files along. Saved scenes and stored clips
replace those of the same names, and any others stay.
"""

import logging
import os
import shutil
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import BinaryIO, TypeVar

from gateway.editing.backup.layout import LIVE_STATE
from gateway.editing.backup.placing import place_files
from gateway.editing.backup.reading import Backup
from gateway.editing.backup.transaction import Journal, Transaction, draft_of
from gateway.editing.changes import loosened_limits
from gateway.editing.editor import Editor
from gateway.editing.errors import EditError, cannot_write
from gateway.editing.proposal import Judge, Proposal, settings_of
from gateway.editing.transplant import edited, with_locked_keys_kept
from gateway.editing.version import Version
from gateway.runtime.blocking import in_background
from gateway.runtime.errors import StartError
from gateway.show.clips.playing import SavedPlaying
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from gateway.show.repatch.amended_plan import amended
from gateway.show.repatch.changes import SavedChanges
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.restoring import restore_show
from gateway.show.stored.archive import Archive
from gateway.show.stored.folder import SPARE_BYTES, Folder
from gateway.show.stored.notes import ClipNotes
from gateway.show.stored.saved_scenes import SavedScenes
from gateway.state.file import StateFile
from gateway.state.model import State
from mappings.editing import data_of
from mappings.errors import UnusableError
from mappings.plan import Plan

log = logging.getLogger(__name__)

Result = TypeVar("Result")


@dataclass(frozen=True)
class _Job:
    """A restore that has been worked out, and of which nothing is written yet."""

    backup: Backup
    judge: Judge
    version: Version
    renamed: Plan
    """The running plan under the new mapping's name, which tells the state folder."""
    folder: Folder
    members: dict[Path, str]
    notes: list[str]
    looks: SavedState
    changes: SavedChanges
    playing: SavedPlaying


@dataclass(frozen=True)
class Restorer:
    """The parts of a gateway that a restore changes."""

    editor: Editor
    archive: Archive
    desk: Desk
    console_changes: ConsoleChanges

    async def restore(self, file: BinaryIO, *, fork: bool, raise_limits: bool) -> list[str]:
        """Returns a sentence for all that is not as in the backup. Raises `EditError`."""
        editor, store = self.editor, self.editor.store
        job = await editor.beside_the_show(lambda: self._work_out(Backup(file), fork=fork))

        def propose() -> Proposal:
            proposal = job.judge.proposal(job.version)
            editor.require_savable(fork=fork, proposal=proposal)
            limits = list(loosened_limits(job.judge.running, editor.share(proposal)))
            if limits and not raise_limits:
                cure = "Add ?raise_limits=true if that is meant."
                raise EditError(HTTPStatus.CONFLICT, "\n".join([*limits, cure]))
            return proposal

        async with self.archive.undisturbed():
            transaction = await self._on_disk(job, lambda: _stage(job))
            try:
                await editor.run(await editor.beside_the_show(propose), "restore")
            except Exception:
                await self._on_disk(job, transaction.resolve)
                raise
            await _if_possible(transaction.commit)
        restore_show(self.desk, job.looks, job.playing, time.monotonic())
        await self.console_changes.make(
            lambda now: tuple(amended(now.written, job.changes.changes).holding.values())
        )
        for model in LIVE_STATE:
            await store.saver(model).save()
        await _if_possible(transaction.clean_up)
        return job.notes

    def _work_out(self, backup: Backup, *, fork: bool) -> _Job:
        judge = self.editor.judge()
        self.editor.require_savable(fork=fork)
        version, notes = with_locked_keys_kept(backup.mapping, judge)
        settings = settings_of(version.raw) or judge.allowed_settings(version)
        renamed = judge.renamed(str(settings["name",]))
        folder = Folder(self.editor.store.folder(renamed), renamed.node)
        try:
            data = data_of(version.text)
            places = place_files(backup, settings, data, judge, folder)
            version = edited(version, places.edits)
        except UnusableError as error:
            message = error.problem.describe("the backup's mapping")
            raise EditError(HTTPStatus.UNPROCESSABLE_ENTITY, message) from None
        judge.allowed_settings(version)
        notes = [*backup.manifest.left_out, *notes, *places.notes]
        if backup.manifest.node != renamed.node:
            notes.append("The looks, scenes and clips are those of another node.")
        live = backup.state(SavedState), backup.state(SavedChanges), backup.state(SavedPlaying)
        return _Job(backup, judge, version, renamed, folder, places.members, notes, *live)

    async def _on_disk(self, job: _Job, work: Callable[[], Result]) -> Result:
        try:
            return await self.editor.store.write_now(job.renamed, work)
        except OSError as error:
            raise cannot_write(Path(error.filename or job.folder.root), error) from None
        except StartError as error:
            raise EditError(HTTPStatus.CONFLICT, str(error)) from None


def _stage(job: _Job) -> Transaction:
    """Puts every file but the mapping in its place, in a way that can be undone."""
    backup, folder, root = job.backup, job.folder, job.folder.root.absolute()
    folder.settle()
    (scene_file := folder.scene_file()).settle()
    notes = {name: note for name, note in folder.notes().items() if name not in backup.clips}
    scenes = SavedScenes(scenes=scene_file.scenes | backup.state(SavedScenes).scenes)
    merged = {
        scene_file.file.path.absolute(): _with_unread(scene_file.file, scenes),
        ClipNotes.path(root, folder.node): _with_unread(
            folder.notes_file(), ClipNotes(clips=notes | backup.state(ClipNotes).clips)
        ),
    }
    live = {each.path(root, folder.node): each for each in (job.looks, job.changes, job.playing)}
    journal = Journal(
        digest=None if job.version == job.judge.old else job.version.digest,
        existed={path: os.path.lexists(path) for path in (*job.members, *merged)},
        live=list(live),
    )
    transaction = Transaction(job.judge.running.path, journal)
    try:
        transaction.begin()
        for path, member in job.members.items():
            _write_draft(path, backup.pieces_of(member), backup.size_of(member))
        for path, write in merged.items():
            write(draft_of(path))
        for path, state in live.items():
            _write_draft(path, state.json_pieces(), 0)
        transaction.swap_in()
    except Exception:
        transaction.resolve()
        raise
    return transaction


def _with_unread(file: StateFile[State], state: State) -> Callable[[Path], None]:
    """What writes a state elsewhere, with the entries of `file` that this release cannot read."""
    file.set_aside_if_damaged()
    return lambda path: file.moved_to(path).write(state)


def _write_draft(path: Path, pieces: Iterable[bytes], size: int) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if size and shutil.disk_usage(path.parent).free - SPARE_BYTES < size:
        message = f"the disk of {path.parent} has no room for this backup. Delete a clip."
        raise EditError(HTTPStatus.INSUFFICIENT_STORAGE, message)
    with draft_of(path).open("wb") as file:
        with suppress(OSError):
            shutil.copymode(path, draft_of(path))
        file.writelines(pieces)
        file.flush()
        os.fsync(file.fileno())


async def _if_possible(step: Callable[[], None]) -> None:
    """For a step after the restore has come to count, which the next start can make up for."""
    try:
        await in_background(step)
    except OSError as error:
        log.warning("The restore holds, but has left files behind: %s", error)
