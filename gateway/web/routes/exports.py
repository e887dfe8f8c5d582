"""The route that downloads what `pixelgate export` writes, as one file."""

import asyncio
import json
from http import HTTPStatus
from ipaddress import IPv4Address

from aiohttp import web

from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.route import BINARY, Content, Parameter, Routes
from hardware.problems import Problem
from mappings.convert.exports import FORMATS, export_plan, parse_console, parse_pitch
from mappings.convert.exports.files import as_zip
from mappings.convert.exports.rig import DmxProtocol, Options
from mappings.errors import MappingError, suggest
from mappings.plan import Plan

routes = Routes()

_PROTOCOLS: dict[str, DmxProtocol | None] = {"": None, "sacn": "sacn", "artnet": "artnet"}
_MAX_WARNING_BYTES = 3000
"""Proxies refuse a response whose headers pass 4 KiB."""


class _ExportLock(asyncio.Lock):
    """Lets one export be made at a time."""


@routes.add(
    "GET",
    "/api/export/{format}",
    "Fixtures for a console, zipped if there are several files",
    parameters=[
        Parameter("format", "The kind of file.", {"enum": list(FORMATS)}),
        Parameter("protocol", "Only the patches of this protocol: sacn or artnet."),
        Parameter("pitch", "The distance between pixels in millimetres, like 16.7 or 16.7mm."),
        Parameter("console", "The IPv4 address that QLC+ sends from. By default, the client's."),
    ],
    answer=Content(
        BINARY,
        headers={
            "Content-Disposition": "The file's name.",
            "Export-Warnings": "What was left out or looks doubtful, as a JSON list of texts.",
        },
    ),
    errors={
        400: "A value in the query is wrong.",
        404: "There is no such format.",
        422: "The format cannot express this mapping.",
    },
)
async def export(context: Context, request: web.Request) -> web.Response:
    if (name := request.match_info["format"].lower()) not in FORMATS:
        cause = f"there is no such format. {suggest(name, FORMATS)}"
        raise HttpError(HTTPStatus.NOT_FOUND, "rejected", cause)
    options, lock = _options(request), context.state(_ExportLock)

    async def make() -> web.Response | HttpError:
        try:
            return await asyncio.to_thread(_download, context.plans.current, name, options)
        finally:
            lock.release()

    # A thread cannot be stopped, so it keeps the lock even if its client disconnects.
    await lock.acquire()
    answer = await asyncio.shield(make())
    if isinstance(answer, HttpError):
        raise answer
    return answer


def _options(request: web.Request) -> Options:
    protocol, pitch, console = (request.query.get(k, "") for k in ("protocol", "pitch", "console"))
    try:
        if protocol.lower() not in _PROTOCOLS:
            raise ValueError(f'"{protocol}" is no protocol. Choose sacn or artnet.')
        pitch_mm = parse_pitch(pitch) if pitch else Options.pitch_mm
        sender = parse_console(console) if console else _client_address(request)
    except ValueError as error:
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", str(error)) from None
    return Options(_PROTOCOLS[protocol.lower()], pitch_mm, sender)


def _client_address(request: web.Request) -> IPv4Address | None:
    """The machine that downloads a workspace is most likely the one that opens it."""
    address = IPv4Address(request.remote or "127.0.0.1")
    return None if address.is_loopback else address


def _download(plan: Plan, name: str, options: Options) -> web.Response | HttpError:
    """The export as a response. An error is returned, since nobody may be left to catch it."""
    try:
        made = export_plan(plan, FORMATS[name], options)
    except MappingError as error:
        reasons = " ".join(map(_sentences, error.problems))
        return HttpError(HTTPStatus.UNPROCESSABLE_ENTITY, "rejected", reasons)
    if len(made.files) == 1:
        [(file_name, body)] = made.files.items()
    else:
        file_name, body = f"{made.stem}-{name}.zip", as_zip(made.files)
    headers = {
        "Content-Disposition": f'attachment; filename="{file_name}"',
        "Export-Warnings": _as_header(made.warnings),
    }
    return web.Response(body=body, content_type="application/octet-stream", headers=headers)


def _sentences(problem: Problem) -> str:
    return f"{problem.cause}. {problem.cure}".rstrip()


def _as_header(warnings: list[Problem]) -> str:
    """A JSON list, which is ASCII whatever the names. Those about the whole rig come first."""
    texts: list[str] = []
    for warning in sorted(warnings, key=lambda each: bool(each.key)):
        if len(json.dumps([*texts, _sentences(warning)])) > _MAX_WARNING_BYTES:
            texts.append(f"`pixelgate export` lists {len(warnings) - len(texts)} more.")
            break
        texts.append(_sentences(warning))
    return json.dumps(texts)
