"""The downloads of the Patch tab: what `pixelgate export` writes, as one file."""

import asyncio
import json
from http import HTTPStatus
from ipaddress import IPv4Address

from aiohttp import web

from gateway.handles import Plans
from gateway.web.errors import HttpError
from hardware.problems import Problem
from mappings.convert.exports import FORMATS, export_plan, parse_console, parse_pitch
from mappings.convert.exports.files import as_zip
from mappings.convert.exports.rig import DmxProtocol, Options
from mappings.errors import MappingError, suggest
from mappings.plan import Plan

_PROTOCOLS: dict[str, DmxProtocol | None] = {"": None, "sacn": "sacn", "artnet": "artnet"}
_MAX_WARNING_BYTES = 3000
"""Proxies refuse a response whose headers pass 4 KiB."""


def export_route(plans: Plans) -> web.RouteDef:
    one_at_a_time = asyncio.Lock()

    async def make(name: str, options: Options) -> web.Response | HttpError:
        try:
            return await asyncio.to_thread(_download, plans.current, name, options)
        finally:
            one_at_a_time.release()

    async def export(request: web.Request) -> web.Response:
        if (name := request.match_info["format"].lower()) not in FORMATS:
            cause = f"there is no such format. {suggest(name, FORMATS)}"
            raise HttpError(HTTPStatus.NOT_FOUND, "rejected", cause)
        options = _options(request)
        # A thread cannot be stopped, so it keeps the lock even if its client hangs up.
        await one_at_a_time.acquire()
        answer = await asyncio.shield(make(name, options))
        if isinstance(answer, HttpError):
            raise answer
        return answer

    return web.get("/api/export/{format}", export)


def _options(request: web.Request) -> Options:
    protocol, pitch, console = (request.query.get(k, "") for k in ("protocol", "pitch", "console"))
    try:
        if protocol.lower() not in _PROTOCOLS:
            raise ValueError(f'"{protocol}" is no protocol. Choose sacn or artnet.')
        pitch_mm = parse_pitch(pitch) if pitch else Options.pitch_mm
        sender = parse_console(console) if console else _browser(request)
    except ValueError as error:
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", str(error)) from None
    return Options(_PROTOCOLS[protocol.lower()], pitch_mm, sender)


def _browser(request: web.Request) -> IPv4Address | None:
    """The machine that downloads a workspace is most likely the one that opens it."""
    address = IPv4Address(request.remote or "127.0.0.1")
    return None if address.is_loopback else address


def _download(plan: Plan, name: str, options: Options) -> web.Response | HttpError:
    """Returns a refusal, since nobody may be left to catch it."""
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
