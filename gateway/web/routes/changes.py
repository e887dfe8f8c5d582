"""The routes that list what consoles have changed, and undo it."""

from http import HTTPStatus

from aiohttp import web

from gateway.show.errors import CommandError
from gateway.web.bodies import read_model
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.models import ChangeList, Undo
from gateway.web.route import Routes

routes = Routes()


@routes.add("GET", "/api/changes", "What consoles have changed", answer=ChangeList)
async def changes(context: Context, request: web.Request) -> ChangeList:
    return ChangeList(changes=context.console_changes.listed())


@routes.add(
    "POST",
    "/api/changes/undo",
    "Undo what consoles have changed",
    body=Undo,
    errors={
        404: "There is no such change.",
        422: "The body needs exactly one of `id` and `all`, or the change cannot be undone.",
    },
)
async def undo(context: Context, request: web.Request) -> None:
    asked = await read_model(request, Undo)
    if asked.all == (asked.id is not None):
        raise CommandError('say what to undo. Write either {"id": "patch:left"} or {"all": true}.')
    made = context.console_changes.amended.changes
    if asked.id is not None and all(each.id != asked.id for each in made):
        cause = f'there is no change "{asked.id[:80]}". /api/changes lists them.'
        raise HttpError(HTTPStatus.NOT_FOUND, "rejected", cause)
    if reason := await context.console_changes.undo(asked.id):
        raise CommandError(reason)
