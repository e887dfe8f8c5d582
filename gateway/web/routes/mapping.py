"""The routes that read, check and replace the mapping's text."""

import json
from http import HTTPStatus

from aiohttp import web

from gateway.editing.preview import EditPreview, check_report, preview
from gateway.editing.version import digest_in
from gateway.web.access import Needs
from gateway.web.bodies import read_text_body
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.route import BOOLEAN, STRING, TEXT, Content, Parameter, Routes
from gateway.web.routes.reload import kept_open
from hardware.values.settings import SWITCH_WORDS

routes = Routes()

_ETAG = {"ETag": "Names this version of the file, for `If-Match`."}
UNREADABLE = {409: "The file cannot be read."}
_TEXT_ERRORS = UNREADABLE | {400: "The body did not arrive whole.", 413: "It is over 1 MiB."}
FORK = Parameter("fork", "Save it on this gateway, though others share the mapping.", BOOLEAN)
SAVE_ERRORS = {
    403: "It needs the edit token, an edit may not do this, or the file is read-only.",
    409: "Several gateways share the mapping, or the file cannot be read.",
    412: "The file has changed meanwhile.",
    422: "It cannot run. `error` has a line for each mistake.",
    507: "The disk is full.",
}


def is_set(request: web.Request, flag: Parameter) -> bool:
    return SWITCH_WORDS.get(request.query.get(flag.name, "false").lower() or "true", False)


@routes.add(
    "GET",
    "/api/mapping",
    "The mapping's text",
    needs=Needs.EDIT_TOKEN,
    answer=Content("text/plain", STRING, _ETAG),
    errors=UNREADABLE,
)
async def mapping_text(context: Context, request: web.Request) -> web.Response:
    version = await context.editor.read()
    text = await context.editor.beside_the_show(lambda: version.text)
    return web.Response(text=text, headers={"ETag": version.etag})


@routes.add(
    "POST",
    "/api/mapping/check",
    "What `check --json` says of a text",
    needs=Needs.EDIT_TOKEN,
    body=TEXT,
    answer=Content("application/json", {"type": "object", "required": ["valid"]}),
    errors=_TEXT_ERRORS,
)
async def check_mapping(context: Context, request: web.Request) -> web.Response:
    editor, sent = context.editor, await read_text_body(request)
    # With an indent it is encoded in Python, which lets the show's thread run meanwhile.
    report = await editor.beside_the_show(lambda: json.dumps(check_report(editor, sent), indent=1))
    return web.json_response(text=report)


@routes.add(
    "POST",
    "/api/mapping/preview",
    "What saving a text would change, or why it would be refused",
    needs=Needs.EDIT_TOKEN,
    body=TEXT,
    answer=EditPreview,
    errors=_TEXT_ERRORS,
)
async def preview_mapping(context: Context, request: web.Request) -> EditPreview:
    editor, sent = context.editor, await read_text_body(request)
    return await editor.beside_the_show(lambda: preview(editor, sent))


@routes.add(
    "PUT",
    "/api/mapping",
    "Check, save and run a text, or change nothing. It needs `If-Match`",
    needs=Needs.EDIT_TOKEN,
    parameters=[FORK],
    body=TEXT,
    errors=_TEXT_ERRORS | SAVE_ERRORS | {428: "`If-Match` names no version."},
)
async def save_mapping(context: Context, request: web.Request) -> web.Response:
    tags = request.headers.get("If-Match", "").split(",")
    digests = {digest_in(tag.strip()) for tag in tags} - {"", "*"}
    if not digests:
        cause = "this could overwrite another's edit. Send the text's ETag as If-Match."
        raise HttpError(HTTPStatus.PRECONDITION_REQUIRED, "rejected", cause)
    sent = await read_text_body(request)
    with kept_open(context, request):
        saved = await context.editor.save(sent, digests, fork=is_set(request, FORK))
    response = web.Response(status=HTTPStatus.NO_CONTENT, headers={"ETag": saved.etag})
    response.force_close()  # the server behind this connection may be gone
    return response
