"""The OpenAPI description, made from the table of routes."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema
from pydantic_core import core_schema

from gateway import VERSION
from gateway.web.access import Needs
from gateway.web.commands import MAX_MESSAGE_BYTES
from gateway.web.models import Failure
from gateway.web.route import STRING, Content, Messages, Parameter, Route, Schema
from gateway.web.table import ROUTES

Json = dict[str, Any]

_REFERENCE = "#/components/schemas/{model}"
_TOKEN = {
    "type": "http",
    "scheme": "bearer",
    "description": (
        "Needed if the mapping sets one. A WebSocket client that cannot set headers offers two "
        "subprotocols: `pixelgate`, and `token.` followed by the token's bytes in lower-case hex."
    ),
}
_BODY_ERRORS = {
    400: "The body is not a JSON object, or did not arrive whole.",
    413: f"The body is larger than {MAX_MESSAGE_BYTES >> 10} KiB.",
    422: "A value or a name is wrong.",
}


@cache
def description() -> str:
    """The OpenAPI 3.1 document, as JSON."""
    paths: dict[str, Json] = {}
    for route in ROUTES:
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route)
    return json.dumps(
        {
            "openapi": "3.1.0",
            "info": {"title": "pixelgate", "version": VERSION},
            "security": [{"token": []}, {}],
            "paths": paths,
            "components": {"schemas": _schemas(), "securitySchemes": {"token": _TOKEN}},
        }
    )


# Operations


def _operation(route: Route) -> Json:
    operation: Json = {"operationId": route.name, "summary": route.summary}
    if route.needs < Needs.REMOTE_TOKEN:
        operation["security"] = []
    elif route.needs is Needs.EDIT_TOKEN:
        operation["security"] = [{"token": ["edit"]}]
    if route.parameters:
        operation["parameters"] = [_parameter(each, route.path) for each in route.parameters]
    if route.body:
        operation["requestBody"] = {"required": not route.body_is_optional, **_content(route.body)}
    if isinstance(route.answer, Messages):  # OpenAPI has no words of its own for them
        names = _message_names(route)
        operation["x-messages"] = {side: _reference(name) for side, name in names.items()}
    return operation | {"responses": _success(route) | _errors(route)}


def _parameter(parameter: Parameter, path: str) -> Json:
    is_in_path = f"{{{parameter.name}}}" in path
    return {
        "name": parameter.name,
        "in": "path" if is_in_path else "query",
        "required": is_in_path,
        "description": parameter.description,
        "schema": _schema(parameter.schema),
    }


def _success(route: Route) -> Json:
    if route.answer is None:
        return {"204": {"description": "Done."}}
    if isinstance(route.answer, Messages):
        return {"101": {"description": route.answer.description}}
    return {"200": {"description": f"{route.summary}.", **_content(route.answer)}}


def _errors(route: Route) -> Json:
    common = {}
    if route.needs >= Needs.ALLOWED_SENDER:
        common[403] = "The client is outside `allow`, or its Host or Origin is not the gateway's."
    if route.needs >= Needs.REMOTE_TOKEN:
        common[403] += " Or its token may not do this."
        common[401] = "The token is missing or wrong."
    if isinstance(route.body, type):
        common |= _BODY_ERRORS
    responses = {
        str(status): {"description": cause, **_content(content)}
        for causes, content in ((common, Failure), (route.errors, route.error_content or Failure))
        for status, cause in causes.items()
    }
    responses["4XX"] = {"description": "Refused, and nothing has changed.", **_content(Failure)}
    return dict(sorted(responses.items()))


def _content(content: type[BaseModel] | Content) -> Json:
    if not isinstance(content, Content):
        content = Content("application/json", content)
    media = {"schema": _schema(content.schema)} if content.schema else {}
    headers = {
        name: {"description": meaning, "schema": STRING}
        for name, meaning in content.headers.items()
    }
    return {"content": {content.media_type: media}} | ({"headers": headers} if headers else {})


# Schemas


def _schemas() -> Json:
    models = [each for route in ROUTES for each in _models(route)]
    _, document = models_json_schema(
        [(Failure, "serialization"), *models], ref_template=_REFERENCE, schema_generator=_Generator
    )
    schemas: Json = document["$defs"]
    for route in ROUTES:
        if isinstance(messages := route.answer, Messages):
            names = _message_names(route)
            schemas[names["server"]] = _one_key_of(messages.from_server)
            schemas[names["client"]] = _one_key_of(messages.from_client)
    return schemas


def _models(route: Route) -> Iterator[tuple[type[BaseModel], JsonSchemaMode]]:
    """The models that a route names, each with whether the gateway reads or writes it."""
    read: list[object] = [route.body, *(each.schema for each in route.parameters)]
    written: list[object] = [route.answer, route.error_content]
    if isinstance(route.answer, Messages):
        read += route.answer.from_client.values()
        written += route.answer.from_server.values()
    by_mode: dict[JsonSchemaMode, list[object]] = {"validation": read, "serialization": written}
    for mode, parts in by_mode.items():
        for part in parts:
            if isinstance(model := part.schema if isinstance(part, Content) else part, type):
                yield model, mode


class _Generator(GenerateJsonSchema):
    """Marks an answer's field as required even if it has a default, since it is always sent."""

    def field_is_required(
        self,
        field: core_schema.ModelField | core_schema.DataclassField | core_schema.TypedDictField,
        total: bool,
    ) -> bool:
        is_answer = self.mode == "serialization" and field["type"] != "typed-dict-field"
        return is_answer or super().field_is_required(field, total)


def _message_names(route: Route) -> dict[str, str]:
    """The names of the schemas for what each side sends, like EventsServerMessage."""
    return {side: f"{route.name.title()}{side.title()}Message" for side in ("server", "client")}


def _one_key_of(schemas: Mapping[str, Schema]) -> Json:
    closed = {"type": "object", "additionalProperties": False}
    return {
        "anyOf": [
            closed | {"properties": {key: _schema(schema)}, "required": [key]}
            for key, schema in schemas.items()
        ]
    }


def _schema(schema: Schema) -> Json:
    return _reference(schema.__name__) if isinstance(schema, type) else dict(schema)


def _reference(name: str) -> Json:
    return {"$ref": _REFERENCE.format(model=name)}
