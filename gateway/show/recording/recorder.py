"""Records what senders show. It samples the levels by the clock, and delays no frame."""

import asyncio
import logging
import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal, Protocol

import numpy as np
from pydantic import BaseModel

from gateway.runtime.blocking import in_background
from gateway.show.clips.layout import tracks_of
from gateway.show.errors import CommandError
from gateway.show.recording.request import MAX_RECORDING_S, Record
from gateway.show.recording.rewiring import wired_channels
from gateway.show.recording.writer import RecordingWriter
from gateway.show.stored.archive import Archive
from gateway.show.stored.errors import TakenError, disk_error
from gateway.show.stored.folder import RECORDING, Folder, finish_recording
from gateway.show.stored.notes import ClipNote
from gateway.show.stored.snapshot import checked_segments, checked_settings, remaining
from mappings.compiling.channels import ChannelLayout, channel_layout
from mappings.plan import Index, Plan

log = logging.getLogger(__name__)

_LAST_WRITE_S = 5.0
_ALL_DARK = "no sender lit these segments, so it is dark throughout"


class Recording(BaseModel):
    """The present recording, or the last one."""

    state: Literal["idle", "waiting", "recording", "saving", "saved", "failed"] = "idle"
    name: str | None = None
    seconds: float = 0
    most_seconds: float = MAX_RECORDING_S
    message: str | None = None
    """Why it ended early or failed, or what is doubtful about it."""


class Sampler(Protocol):
    """Gives the frame that senders show at a moment."""

    def frame(self, now: float) -> bytes: ...


MakeSampler = Callable[[Plan, ChannelLayout], Sampler]
"""Makes the sampler for a plan. It is called in a thread."""


class Recorder:
    """Makes one recording at a time, and stores it as a clip."""

    def __init__(self, archive: Archive, plan: Callable[[], Plan], sampler: MakeSampler) -> None:
        self.status = Recording()
        self._archive, self._plan, self._sampler = archive, plan, sampler
        self._task: asyncio.Task[None] | None = None
        self._is_stopped = False

    async def start(self, asked: Record) -> None:
        """Returns once the file is open. Raises `CommandError`."""
        if self._task and not self._task.done():
            raise TakenError("a recording is under way. Stop it first.")
        begun: asyncio.Future[CommandError | None] = asyncio.Future()
        self._is_stopped = False
        self._task = asyncio.create_task(self._run(asked, begun), name="recorder")
        if refusal := await asyncio.shield(begun):
            raise refusal

    def cut(self) -> None:
        """Ends the recording at this moment, and does not wait for the disk."""
        self._is_stopped = True

    async def stop(self, timeout_s: float | None = None) -> None:
        """Returns once the clip can be played."""
        self.cut()
        if self._task:
            await asyncio.wait([self._task], timeout=timeout_s)

    async def end(self) -> None:
        await self.stop(_LAST_WRITE_S)

    async def _run(self, asked: Record, begun: asyncio.Future[CommandError | None]) -> None:
        try:
            await self._record(asked, begun)
        except Exception as error:
            if not isinstance(error, CommandError):
                log.exception("The recorder failed")
            if not begun.done():
                begun.set_result(
                    error if isinstance(error, CommandError) else CommandError(repr(error))
                )
                return
            self.status.state, self.status.message = "failed", str(error)
            log.warning('Recording "%s": %s', asked.name, error)

    async def _record(self, asked: Record, begun: asyncio.Future[CommandError | None]) -> None:
        assert asked.name
        plan, name = self._plan(), asked.name
        if isinstance(asked.segments, dict):
            raise CommandError("a recording's segments lie end to end. Give them as a list.")
        asked = checked_settings(plan, asked)
        async with self._archive.temporary_file(name, replace=asked.replace) as folder:
            layout, table, note = await in_background(partial(_describe, plan, folder, name, asked))
            temporary = folder.path(name, RECORDING)
            source = _FrameSource(self._plan, self._sampler, layout, table)
            await source.follow_plan()
            writer = await in_background(partial(_open, folder, temporary, note, asked))
            self.status = status = Recording(
                state="waiting" if asked.wait else "recording",
                name=name,
                most_seconds=asked.length_s(asked.most_frames),
            )
            begun.set_result(None)
            why = await self._fill(writer, source, asked)
            status.seconds = asked.length_s(writer.file_writer.frames)
            if not await in_background(partial(_finish, folder, temporary)):
                await in_background(partial(folder.discard, temporary))
                raise CommandError(f"nothing was recorded, because {why or 'no light came'}")
            if why or not source.saw_light:
                status.message = f"it ended early, because {why}" if why else _ALL_DARK
                log.warning('Recording "%s": %s', name, status.message)
            recorded = {"segments": note.segments, "tracks": note.tracks, "first_channels": {}}
            await self._archive.keep(
                folder, temporary, lambda now: now.changed(asked).model_copy(update=recorded)
            )
            status.state = "saved"
            log.info('Recorded "%s": %.1f s', name, status.seconds)

    async def _fill(
        self, writer: RecordingWriter, source: "_FrameSource", asked: Record
    ) -> str | None:
        """Returns once all is on the disk. If the recording had to end early, says why."""
        writing = asyncio.create_task(in_background(writer.run))
        status, step_s = self.status, asked.length_s(1)
        began_at, frames = math.inf, 0
        try:
            while not (self._is_stopped or writing.done()):
                await source.follow_plan()
                frame = source.frame(now := time.monotonic())
                if status.state == "waiting" and not source.saw_light:
                    await asyncio.sleep(step_s / 2)
                    continue
                began_at = min(began_at, now)
                number = max(frames, int((now - began_at) / step_s))
                frames = min(number + 1, asked.most_frames)
                status.state, status.seconds = "recording", asked.length_s(frames)
                if number >= asked.most_frames:
                    break
                writer.add(number, frame)
                await asyncio.sleep(began_at + frames * step_s - time.monotonic())
        finally:
            writer.end_at(frames)
        status.state = "saving"
        return await writing


class _FrameSource:
    """Gives frames of one layout, through any reloads."""

    def __init__(
        self,
        plan: Callable[[], Plan],
        make_sampler: MakeSampler,
        layout: ChannelLayout,
        table: Index | None,
    ) -> None:
        """With a `table`, each frame's channels are picked by that."""
        self._table = table
        self.saw_light = False
        self._plan, self._make_sampler, self._layout = plan, make_sampler, layout
        self._dark = bytes(layout.channels)
        self._followed_plan: Plan | None = None
        self._sampler: Sampler

    async def follow_plan(self) -> None:
        """Call it just before `frame`. It waits only if the plan has changed."""
        while (plan := self._plan()) is not self._followed_plan:
            self._sampler = await in_background(partial(self._make_sampler, plan, self._layout))
            self._followed_plan = plan

    def frame(self, now: float) -> bytes:
        frame = self._sampler.frame(now)
        self.saw_light = self.saw_light or frame != self._dark
        if self._table is None:
            return frame
        return np.frombuffer(frame + b"\0", np.uint8).take(self._table).tobytes()


def _describe(
    plan: Plan, folder: Folder, name: str, asked: Record
) -> tuple[ChannelLayout, Index | None, ClipNote]:
    """What to sample, the table for `order: wire`, and the note."""
    note = folder.note_of(name).changed(asked)
    chosen = remaining(plan, note.segments)
    names, table = checked_segments(plan, chosen), None
    seen = written = channel_layout(plan, names)
    if note.order == "wire":
        written = channel_layout(plan, names, is_wired=True)
        table = wired_channels(plan, seen, written)
    update = {"segments": chosen, "tracks": tracks_of(written), "first_channels": {}}
    return seen, table, note.model_copy(update=update)


def _finish(folder: Folder, temporary: Path) -> bool:
    try:
        return finish_recording(temporary)
    except OSError as error:
        raise disk_error(folder, error) from None


def _open(folder: Folder, temporary: Path, note: ClipNote, asked: Record) -> RecordingWriter:
    try:
        return RecordingWriter(folder, temporary, note, asked.step_ms, asked.most_frames)
    except OSError as error:
        raise disk_error(folder, error) from None
    except ValueError as error:
        raise CommandError(f"{error}. Record fewer segments, or for less time.") from None
