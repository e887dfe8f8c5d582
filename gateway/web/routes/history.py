"""The routes that list the mapping's earlier versions."""

from http import HTTPStatus

from aiohttp import web
from pydantic import BaseModel

from gateway.editing.changes import diff
from gateway.editing.history import HistoryEntry, KeptVersion
from gateway.editing.version import Version
from gateway.web.access import Needs
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.route import Parameter, Routes
from gateway.web.routes.mapping import UNREADABLE

routes = Routes()


class VersionList(BaseModel):
    """The versions of the mapping that have run."""

    versions: list[HistoryEntry]
    """The newest first."""


class PastVersion(KeptVersion):
    """A version of the mapping, with its text."""

    diff: str
    """From the version before it, as a unified diff."""
    text_to_save: str
    """The text to save in order to go back to it. What an edit cannot change is as it is now."""
    notes: list[str]
    """A sentence for each such difference from `text`."""


@routes.add(
    "GET",
    "/api/mapping/history",
    "The versions of the mapping that have run",
    needs=Needs.EDIT_TOKEN,
    answer=VersionList,
)
async def mapping_history(context: Context, request: web.Request) -> VersionList:
    return VersionList(versions=await context.editor.history.entries())


@routes.add(
    "GET",
    "/api/mapping/history/{id}",
    "One of those versions, and what it changed",
    needs=Needs.EDIT_TOKEN,
    parameters=[Parameter("id", "The version's `id`.", {"type": "integer"})],
    answer=PastVersion,
    errors=UNREADABLE | {404: "The history has no such version."},
)
async def past_version(context: Context, request: web.Request) -> PastVersion:
    editor, number = context.editor, request.match_info["id"][:18]
    kept, before = await editor.history.version(int(number) if number.isdecimal() else 0)
    if not kept:
        cause = "the history has no such version. /api/mapping/history lists them."
        raise HttpError(HTTPStatus.NOT_FOUND, "rejected", cause)

    def describe() -> PastVersion:
        from gateway.editing.transplant import with_locked_keys_kept

        judge, version = editor.judge(), Version(kept.text.encode())
        to_save, notes = with_locked_keys_kept(version, judge)
        changed = diff(Version((before or kept).text.encode()), version, judge.running.path)
        return PastVersion(**dict(kept), diff=changed, text_to_save=to_save.text, notes=notes)

    return await editor.beside_the_show(describe)
