"""The routes behind the forms: the mapping as data, and edits by path. Neither saves anything."""

import json
from collections.abc import Callable
from http import HTTPStatus
from typing import Any, Self

from aiohttp import web
from pydantic import Field, model_validator

from gateway.editing.errors import changed_meanwhile
from gateway.editing.version import digest_in
from gateway.web.access import Needs
from gateway.web.bodies import read_model
from gateway.web.context import Context
from gateway.web.models import Answer, Failure
from gateway.web.route import Content, Routes
from gateway.web.routes.mapping import UNREADABLE
from hardware.problems import printable
from hardware.values.settings import Settings
from mappings.editing import Edit, KeyPath, apply_edits, data_of, line_of
from mappings.errors import UnusableError
from mappings.maxima import MAX_FILE_BYTES

routes = Routes()

_MAX_EDITS = 1024
_MAX_BODY_BYTES = 2 * MAX_FILE_BYTES
"""JSON's escapes make a text longer."""


class MappingData(Answer):
    """The mapping's file as data."""

    data: dict[str, Any]
    """As it is written: every scalar is a string, short forms stay short, and no default is
    filled in. Aliases and merges are written out."""
    etag: str
    """Names this version of the file."""


class MappingEdits(Settings):
    """Edits to the mapping's file, or to a text. They apply in order, and all or none."""

    etag: str | None = None
    """The version of the file that they were made for."""
    text: str | None = Field(None, max_length=MAX_FILE_BYTES)
    """A text to edit in place of the file."""
    edits: list[Edit] = Field([], max_length=_MAX_EDITS)
    """Each is `set`, `add`, `remove`, `move` or `rename`."""
    find: KeyPath | None = None
    """A path whose line is wanted, for opening an editor there."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.etag is None) == (self.text is None):
            raise ValueError("must say what to edit. Give it either etag or text.")
        return self


class EditedMapping(Answer):
    """The outcome of edits. It is neither checked nor saved."""

    text: str
    """It differs from the old one only where it must."""
    data: dict[str, Any]
    """The new text as data."""
    line: int | None
    """That of `find` in the new text, counted from 1."""


class RefusedEdit(Failure):
    """Why a text cannot be read, or edited by path."""

    line: int | None = None
    """Where to make the change by hand, counted from 1."""


_REFUSED = Content("application/json", RefusedEdit.model_json_schema())
"""Written out, so that `line` is optional: a refusal of the request itself has none."""


@routes.add(
    "GET",
    "/api/mapping/data",
    "The mapping as data, as it is written",
    needs=Needs.EDIT_TOKEN,
    answer=MappingData,
    errors=UNREADABLE | {422: "The file is not YAML."},
    error_content=_REFUSED,
)
async def mapping_data(context: Context, request: web.Request) -> web.Response:
    version = await context.editor.read()
    response = await _answer(context, lambda: {"data": data_of(version.text), "etag": version.etag})
    response.headers["ETag"] = version.etag
    return response


@routes.add(
    "POST",
    "/api/mapping/edit",
    "The mapping's text after some edits by path. It saves nothing",
    needs=Needs.EDIT_TOKEN,
    body=MappingEdits,
    answer=EditedMapping,
    errors=UNREADABLE
    | {
        412: "The file has changed meanwhile.",
        413: "The body is over 2 MiB.",
        422: "An edit is faulty, or would change an alias, a merge or what an anchor shares.",
    },
    error_content=_REFUSED,
)
async def edit_mapping(context: Context, request: web.Request) -> web.Response:
    asked = await read_model(request, MappingEdits, _MAX_BODY_BYTES)
    version = None if asked.etag is None else await context.editor.read()
    if version and digest_in(str(asked.etag)) != version.digest:
        raise changed_meanwhile()

    def edited() -> dict[str, Any]:
        text = apply_edits(version.text if version else asked.text or "", asked.edits)
        line = line_of(text, asked.find) if asked.find else None
        return {"text": text, "data": data_of(text), "line": line}

    return await _answer(context, edited)


async def _answer(context: Context, work: Callable[[], dict[str, Any]]) -> web.Response:
    try:
        # With an indent it is encoded in Python, which lets the show's thread run meanwhile.
        body = await context.editor.beside_the_show(lambda: json.dumps(work(), indent=1))
    except UnusableError as error:
        cause = printable(f"{error.problem.cause}. {error.problem.cure}")
        refusal = RefusedEdit(error=cause, line=error.problem.line)
        return web.json_response(refusal.model_dump(), status=HTTPStatus.UNPROCESSABLE_ENTITY)
    return web.json_response(text=body)
