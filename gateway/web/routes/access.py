"""Tells the page what its token may do. It is no part of the API."""

from typing import Literal

from aiohttp import web
from pydantic import BaseModel

from gateway.web.access import Needs, caller_of
from gateway.web.context import Context
from gateway.web.route import Routes

routes = Routes()


class Rights(BaseModel):
    """What a caller may do."""

    role: Literal["edit", "control", "remote"]
    remote: str | None = None
    editable: bool = False
    """Whether there is an edit token at all."""
    read_only: str | None = None
    """For the edit token: why nothing could be saved."""


@routes.add(
    "GET", "/dashboard/access", "What this token may do", needs=Needs.REMOTE_TOKEN, answer=Rights
)
async def rights(context: Context, request: web.Request) -> Rights:
    caller = caller_of(request)
    if caller.rank is Needs.EDIT_TOKEN:
        return Rights(role="edit", editable=True, read_only=await context.editor.why_read_only())
    if caller.rank is Needs.TOKEN:
        return Rights(role="control", editable=context.access.tokens.edit is not None)
    return Rights(role="remote", remote=caller.remote)
