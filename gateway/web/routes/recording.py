"""The routes that start, stop and report a recording."""

from aiohttp import web

from gateway.show.errors import CommandError
from gateway.show.recording.recorder import Recording
from gateway.show.recording.request import Record
from gateway.web.bodies import read_model
from gateway.web.context import Context
from gateway.web.route import DISK_ERROR, Routes

routes = Routes()


@routes.add("GET", "/api/record", "The present recording, or the last", answer=Recording)
async def recording(context: Context, request: web.Request) -> Recording:
    return context.recorder.status


@routes.add(
    "POST",
    "/api/record",
    "Start or stop a recording",
    body=Record,
    errors={409: "The name is taken, or a recording is under way.", **DISK_ERROR},
)
async def record(context: Context, request: web.Request) -> None:
    asked = await read_model(request, Record)
    if asked.stop == (asked.name is not None):
        raise CommandError('say what to do. Write either {"name": "show"} or {"stop": true}.')
    await (context.recorder.stop() if asked.stop else context.recorder.start(asked))
