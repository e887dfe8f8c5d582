"""The routes that list what consoles have changed, and undo it."""

from http import HTTPStatus

from aiohttp import web
from pydantic import ValidationError

from gateway.show.commands import cause_of
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.web.errors import HttpError
from gateway.web.models import ChangeList, Undo
from gateway.web.routes.api import read_body
from gateway.web.routes.commands import parse_object


def changes_routes(changes: ConsoleChanges) -> list[web.RouteDef]:
    async def listed(request: web.Request) -> web.Response:
        return web.json_response(text=ChangeList(changes=changes.listed()).model_dump_json())

    async def undo(request: web.Request) -> web.Response:
        change_id = _asked_for(parse_object(await read_body(request)))
        if change_id is not None and all(each.id != change_id for each in changes.amended.changes):
            cause = f'there is no change "{change_id[:80]}". /api/changes lists them.'
            raise HttpError(HTTPStatus.NOT_FOUND, "rejected", cause)
        if refusal := await changes.undo(change_id):
            raise HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", refusal)
        return web.Response(status=HTTPStatus.NO_CONTENT)

    return [web.get("/api/changes", listed), web.post("/api/changes/undo", undo)]


def _asked_for(fields: object) -> str | None:
    """None stands for all, which must be asked for by name."""
    try:
        asked = Undo.model_validate(fields)
    except ValidationError as error:
        raise HttpError(
            HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause_of(error, Undo)
        ) from None
    if asked.all == (asked.id is not None):
        cause = 'say what to undo. Write either {"id": "patch:left"} or {"all": true}.'
        raise HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", cause)
    return asked.id
