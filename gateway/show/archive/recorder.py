"""Records what senders show, against the clock. It only looks, and is in no frame's way."""

import asyncio
import logging
import math
import time
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from functools import partial
from typing import Annotated, Literal, Protocol

from pydantic import BaseModel, BeforeValidator, Field, model_validator

from gateway.runtime.blocking import in_background
from gateway.show.archive.folder import RECORDING, ClipName, ClipNote, Folder, is_playable
from gateway.show.archive.keeper import Archive, TakenError, disk_error
from gateway.show.archive.snapshot import checked_segments
from gateway.show.archive.tape import Tape
from gateway.show.commands import CommandError
from hardware.settings import AnySeconds, Rate, Settings
from mappings.compiling.channels import ChannelLayout, channel_layout
from mappings.model.inputs import as_list
from mappings.model.names import Name
from mappings.plan import Plan

log = logging.getLogger(__name__)

MAX_RECORDING_S = 4 * 3600
_LAST_WRITE_S = 5.0

SomeTargets = Annotated[Sequence[Name], Field(min_length=1), BeforeValidator(as_list)]


class Record(Settings):
    """Either `name` or `stop`."""

    name: ClipName | None = None
    seconds: Annotated[AnySeconds, Field(gt=0, le=MAX_RECORDING_S)] | None = None
    """By default, until it is stopped, or for four hours."""
    wait: bool = False
    """Begin at the first light."""
    replace: bool = False
    """Take the place of an earlier clip of this name, once this one is whole."""
    loop: bool = False
    """Whether the clip loops when it is played."""
    segments: SomeTargets | None = None
    """Segments or zones. By default, all."""
    fps: Annotated[Rate, Field(ge=4, le=100)] = 40
    stop: bool = False

    @model_validator(mode="after")
    def _starts_or_stops(self) -> "Record":
        if self.stop == (self.name is not None):
            raise ValueError('Say what to do. Write either {"name": "show"} or {"stop": true}.')
        return self


class Recording(BaseModel):
    """The present recording, or the last one."""

    state: Literal["idle", "waiting", "recording", "saving", "saved", "failed"] = "idle"
    name: str | None = None
    seconds: float = 0
    most_seconds: float = MAX_RECORDING_S
    message: str | None = None
    """Why it ended early or failed, or what is doubtful about it."""


class Sampler(Protocol):
    def frame(self, now: float) -> bytes: ...


class Recorder:
    def __init__(
        self,
        archive: Archive,
        plan: Callable[[], Plan],
        sampler: Callable[[Plan, ChannelLayout], Sampler],
    ) -> None:
        """`sampler` is called in a thread."""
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
        self._is_stopped = True

    async def stop(self, patience_s: float | None = None) -> None:
        """Returns once the clip can be played."""
        self.cut()
        if self._task:
            await asyncio.wait([self._task], timeout=patience_s)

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
        plan, name, step_ms = self._plan(), asked.name, round(1000 / asked.fps)
        note = ClipNote(segments=tuple(checked_segments(plan, asked.segments)), loop=asked.loop)
        most = max(round((asked.seconds or MAX_RECORDING_S) * 1000 / step_ms), 1)
        async with AsyncExitStack() as stack:
            drafting = self._archive.drafting(name, replace=asked.replace)
            folder = await stack.enter_async_context(drafting)
            layout = await in_background(partial(channel_layout, plan, note.segments))
            sampler = await in_background(partial(self._sampler, plan, layout))
            tape = await in_background(partial(_open, folder, name, note, layout, step_ms, most))
            self.status = status = Recording(
                state="waiting" if asked.wait else "recording",
                name=name,
                most_seconds=most * step_ms / 1000,
            )
            begun.set_result(None)
            writing = asyncio.create_task(in_background(tape.run))
            try:
                was_lit = await self._sample(plan, sampler, layout, tape, writing, step_ms, most)
            finally:
                tape.cut(round(status.seconds * 1000 / step_ms))
            status.state = "saving"
            why, draft = await writing, folder.path(name, RECORDING)
            status.seconds = tape.writer.frames * step_ms / 1000
            if not await in_background(partial(is_playable, draft)):
                await in_background(partial(folder.discard, draft))
                raise CommandError(f"nothing was recorded, because {why or 'no light came'}")
            if why or not was_lit:
                status.message = f"it ended early, because {why}" if why else _ALL_DARK
                log.warning('Recording "%s": %s', name, status.message)
            await self._archive.keep(folder, draft, note)
            status.state = "saved"
            log.info('Recorded "%s": %.1f s', name, status.seconds)

    async def _sample(
        self,
        plan: Plan,
        sampler: Sampler,
        layout: ChannelLayout,
        tape: Tape,
        writing: asyncio.Task[str | None],
        step_ms: int,
        most: int,
    ) -> bool:
        """Returns whether there was any light."""
        status, step_s, dark = self.status, step_ms / 1000, bytes(layout.channels)
        began_at, number, was_lit = math.inf, -1, False
        while not (self._is_stopped or writing.done()):
            if plan is not self._plan():
                plan = self._plan()
                sampler = await in_background(partial(self._sampler, plan, layout))
                continue
            frame = sampler.frame(now := time.monotonic())
            was_lit = was_lit or frame != dark
            if status.state == "waiting" and not was_lit:
                await asyncio.sleep(step_s / 2)
                continue
            status.state, began_at = "recording", min(began_at, now)
            number = max(number + 1, int((now - began_at) / step_s))
            status.seconds = min(number + 1, most) * step_ms / 1000
            if number >= most:
                break
            tape.add(number, frame)
            await asyncio.sleep(began_at + (number + 1) * step_s - time.monotonic())
        return was_lit


_ALL_DARK = "no sender lit these segments, so it is dark throughout"


def _open(
    folder: Folder, name: str, note: ClipNote, layout: ChannelLayout, step_ms: int, most: int
) -> Tape:
    try:
        if not folder.path(name).exists():
            folder.note(name, note)  # now, so that it outlasts a power cut
        return Tape(folder, folder.path(name, RECORDING), layout.channels, step_ms, most)
    except OSError as error:
        raise disk_error(folder, error) from None
    except ValueError as error:
        raise CommandError(f"{error}. Record fewer segments, or for less time.") from None
