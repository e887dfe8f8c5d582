"""The routes that record, keep scenes, and list the schedule's next events."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http import HTTPStatus

from aiohttp import web
from pydantic import ValidationError

from gateway.handles import Plans
from gateway.runtime.input_stats import InputStats
from gateway.show.commands import CommandError, cause_of
from gateway.show.desk import Desk
from gateway.show.recording.recorder import Recorder, Recording
from gateway.show.recording.request import Record
from gateway.show.schedule.listing import NextEvents, next_events
from gateway.show.stored.archive import Archive
from gateway.show.stored.errors import DiskError, MissingError, TakenError
from gateway.show.stored.snapshot import checked_segments, snapshot
from gateway.web.errors import HttpError
from gateway.web.routes.api import read_body
from gateway.web.routes.commands import parse_object
from gateway.web.routes.stored_models import (
    ACTIONS,
    READINGS,
    DeleteScene,
    RenameScene,
    Route,
    SaveScene,
    SceneEntry,
    SceneList,
)

_STATUSES: dict[type[CommandError], HTTPStatus] = {
    MissingError: HTTPStatus.NOT_FOUND,
    TakenError: HTTPStatus.CONFLICT,
    DiskError: HTTPStatus.INSUFFICIENT_STORAGE,
}


@contextmanager
def refusing() -> Iterator[None]:
    try:
        yield
    except CommandError as error:
        status = _STATUSES.get(type(error), HTTPStatus.UNPROCESSABLE_ENTITY)
        raise HttpError(status, "rejected", str(error)) from None


@dataclass
class StoredRoutes:
    desk: Desk
    plans: Plans
    archive: Archive
    recorder: Recorder
    stats: InputStats

    def routes(self) -> list[web.RouteDef]:
        return [
            *(web.get(path, self._reading(each)) for path, each in READINGS.items()),
            *(web.post(path, self._action(each)) for path, each in ACTIONS.items()),
        ]

    async def record(self, asked: Record) -> None:
        if asked.stop == (asked.name is not None):
            raise CommandError('say what to do. Write either {"name": "show"} or {"stop": true}.')
        await (self.recorder.stop() if asked.stop else self.recorder.start(asked))

    async def save_scene(self, asked: SaveScene) -> None:
        segments = checked_segments(self.plans.current, asked.segments)
        painted = [name for name, look in self.desk.looks.items() if look.pixels]
        await self.archive.save_scene(asked.name, snapshot(self.desk, segments, asked.fade))
        if lost := next((name for name in painted if name in segments), None):
            self.stats.notice(
                f'scene "{asked.name}" is saved without the single pixels of "{lost}"'
            )

    async def rename_scene(self, asked: RenameScene) -> None:
        await self.archive.rename_scene(asked.name, asked.to)

    async def delete_scene(self, asked: DeleteScene) -> None:
        await self.archive.delete_scene(asked.name)

    async def recording(self) -> Recording:
        return self.recorder.status

    async def scenes(self) -> SceneList:
        laid = self.archive.amended()
        own, usable = laid.written.mapping.scenes, laid.plan.mapping.scenes
        entries = [
            SceneEntry(
                name=name,
                saved=saved,
                hidden=saved and (name in own or name not in usable),
                segments=list(scene.segments),
            )
            for saved, scenes in ((False, own), (True, laid.stored_items.scenes))
            for name, scene in scenes.items()
        ]
        return SceneList(scenes=entries)

    async def schedule(self) -> NextEvents:
        return await asyncio.to_thread(next_events, self.plans.current.mapping, time.time())

    def _reading(self, route: Route) -> Callable[[web.Request], Awaitable[web.Response]]:
        async def handle(request: web.Request) -> web.Response:
            return web.json_response(text=(await getattr(self, route.name)()).model_dump_json())

        return handle

    def _action(self, route: Route) -> Callable[[web.Request], Awaitable[web.Response]]:
        async def handle(request: web.Request) -> web.Response:
            fields = parse_object(await read_body(request))
            with refusing():
                try:
                    asked = route.model.model_validate(fields)
                except ValidationError as error:
                    raise CommandError(cause_of(error, route.model)) from None
                await getattr(self, route.name)(asked)
            return web.Response(status=HTTPStatus.NO_CONTENT)

        return handle
