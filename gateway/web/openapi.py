"""The OpenAPI description, made from the models that the routes use."""

import json
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from gateway import VERSION
from gateway.show.stored.clip_list import ClipList
from gateway.web.models import ChangeList, Failure, Slots, Status, Undo
from gateway.web.routes.commands import VERBS
from gateway.web.routes.stored_models import ACTIONS, READINGS
from mappings.addresses import LAST_UNIVERSE
from mappings.convert.exports import FORMATS
from mappings.describing.sheet import PatchSheet

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/{model}"
_DONE = {"204": {"description": "Done."}}
_EVENTS = (
    'The server sends {"status": Status} on each change, and at least once a second. A client may '
    'send a command under its route\'s name, as in {"master": {"level": 0.5}}, and is answered in '
    'order with {"done": "master"} or {"error": "cause"}.'
)


@cache
def description() -> str:
    models: list[type[BaseModel]] = [Status, PatchSheet, Slots, Failure, ChangeList, Undo]
    models += [verb.model for verb in VERBS.values()]
    models += [ClipList, *(each.model for each in (*READINGS.values(), *ACTIONS.values()))]
    _, schemas = models_json_schema([(m, "validation") for m in models], ref_template=_REFERENCE)
    return json.dumps(
        {
            "openapi": "3.1.0",
            "info": {"title": "pixelgate", "version": VERSION},
            "security": [{"token": []}, {}],
            "paths": _paths(),
            "components": {
                "schemas": schemas["$defs"],
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        }
    )


def _paths() -> Json:
    text = {"content": {"text/plain": {"schema": {"type": "string"}}}}
    anything = {"content": {"application/json": {"schema": {"type": "object"}}}}
    universe = [
        _parameter("protocol", {"enum": list(LAST_UNIVERSE)}),
        _parameter("universe", {"type": "integer", "minimum": 0}),
    ]
    file: Json = {"content": {"application/octet-stream": {}}}
    export = [_parameter("format", {"enum": list(FORMATS)})] + [
        {"name": name, "in": "query", "schema": {"type": "string"}}
        for name in ("protocol", "pitch", "console")
    ]
    gets = {
        "/healthz": _health(text),
        "/metrics": _reading("metrics", "Figures for Prometheus", text),
        "/api/openapi.json": _reading("openapi", "This description", anything),
        "/api/status": _reading("status", "The state of the gateway", _content(Status)),
        "/api/patch": _reading("patch", "The patch sheet", _content(PatchSheet)),
        "/api/changes": _reading("changes", "What consoles have changed", _content(ChangeList)),
        "/api/export/{format}": (
            _reading("export", "Fixtures for a console", file) | {"parameters": export}
        ),
        "/api/slots/{protocol}/{universe}": (
            _reading("slots", "A universe's levels", _content(Slots)) | {"parameters": universe}
        ),
        "/api/events": _operation("events", "The WebSocket", {"101": {"description": _EVENTS}}),
    }
    posts = {
        f"/api/{name}": _action(name, verb.summary, verb.model) for name, verb in VERBS.items()
    }
    posts["/api/changes/undo"] = _action("undo", "Undo what consoles have changed", Undo)
    posts["/api/reload"] = _operation("reload", "Read the mapping again", _DONE)
    gets["/api/clips"] = _reading("clips", "The clips", _content(ClipList))
    for path, route in READINGS.items():
        gets[path] = _reading(route.name, route.summary, _content(route.model))
    for path, route in ACTIONS.items():
        posts[path] = _action(route.name, route.summary, route.model)
    paths: Json = {"/api/clips/{name}": _one_clip()}
    for method, operations in {"get": gets, "post": posts}.items():
        for path, operation in operations.items():
            paths.setdefault(path, {})[method] = operation
    return paths


def _one_clip() -> Json:
    file: Json = {"content": {"application/octet-stream": {}}}
    name = [_parameter("name", {"type": "string"})]
    flags = [{"name": n, "in": "query", "schema": {"type": "boolean"}} for n in ("replace", "loop")]
    return {
        "get": _reading("download_clip", "A clip's FSEQ file", file) | {"parameters": name},
        "put": _operation("upload_clip", "Store an FSEQ file as a clip", _DONE)
        | {"parameters": [*name, *flags], "requestBody": {"required": True, **file}},
        "delete": _operation("delete_clip", "Delete a stored clip", _DONE) | {"parameters": name},
    }


def _health(text: Json) -> Json:
    strict = {"name": "strict", "in": "query", "schema": {"type": "string"}}
    strict["description"] = "With any value or none: answer 503 while there is a fault."
    responses = {
        "200": {"description": "The listeners are up.", **text},
        "503": {"description": "There is a fault. Only with `strict`.", **text},
    }
    operation = _operation("health", "Whether the listeners are up", responses)
    return operation | {"security": [], "parameters": [strict]}


def _reading(name: str, summary: str, content: Json) -> Json:
    return _operation(name, summary, {"200": {"description": f"{summary}.", **content}})


def _action(name: str, summary: str, model: type[BaseModel]) -> Json:
    return _operation(name, summary, _DONE) | {"requestBody": {"required": True, **_content(model)}}


def _operation(name: str, summary: str, responses: Json) -> Json:
    refused = {"description": "Refused, and nothing has changed.", **_content(Failure)}
    return {"operationId": name, "summary": summary, "responses": responses | {"4XX": refused}}


def _content(model: type[BaseModel]) -> Json:
    schema = {"$ref": _REFERENCE.format(model=model.__name__)}
    return {"content": {"application/json": {"schema": schema}}}


def _parameter(name: str, schema: Json) -> Json:
    return {"name": name, "in": "path", "required": True, "schema": schema}
