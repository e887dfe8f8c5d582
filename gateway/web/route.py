"""A route of the HTTP API as data: one row of the table in `gateway.web.table`.

Each module in `gateway.web.routes` writes its rows above their handlers:

    routes = Routes()

    @routes.add("GET", "/api/scenes", "The mapping's scenes and the saved ones", answer=SceneList)
    async def scenes(context: Context, request: web.Request) -> SceneList: ...

The server's routes, the access that each needs and the OpenAPI description are made from the rows.
"""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from aiohttp import web
from pydantic import BaseModel

from gateway.web.access import Needs
from gateway.web.context import Context

Method = Literal["GET", "POST", "PUT", "DELETE"]
Schema = type[BaseModel] | Mapping[str, Any]
"""A model, or JSON Schema written out."""
Handler = Callable[[Context, web.Request], Awaitable[BaseModel | web.StreamResponse | None]]
"""A model that it returns is sent as JSON, and None as 204. It refuses a request by raising
`HttpError`, `CommandError` or `EditError`."""

SomeHandler = TypeVar("SomeHandler", bound=Handler)

STRING = {"type": "string"}
BOOLEAN = {"type": "boolean"}
DISK_ERROR = {507: "The state folder is full, or cannot be written."}
"""For the `errors` of every route that stores something."""


@dataclass(frozen=True)
class Parameter:
    """A parameter of a route: of its path if that has `{name}`, and otherwise of its query."""

    name: str
    description: str
    schema: Schema = field(default_factory=STRING.copy)


@dataclass(frozen=True)
class Content:
    """A body or an answer that no model describes, such as text or a file."""

    media_type: str
    schema: Schema | None = None
    headers: Mapping[str, str] = field(default_factory=dict)
    """The answer's own headers, each with its meaning."""


TEXT = Content("text/plain", STRING)
BINARY = "application/octet-stream"


@dataclass(frozen=True)
class Messages:
    """The messages of a WebSocket. Each is a JSON object with exactly one of the keys given."""

    description: str
    from_server: Mapping[str, Schema]
    from_client: Mapping[str, Schema]


@dataclass(frozen=True)
class Route:
    """One method on one path, with its handler and all that a client must know to call it."""

    method: Method
    path: str
    summary: str
    handler: Handler
    name: str
    """OpenAPI's `operationId`."""
    needs: Needs = Needs.TOKEN
    parameters: Sequence[Parameter] = ()
    body: type[BaseModel] | Content | None = None
    body_is_optional: bool = False
    answer: type[BaseModel] | Content | Messages | None = None
    """None stands for 204, with no content."""
    errors: Mapping[int, str] = field(default_factory=dict)
    """The causes of its own error statuses. Those that `needs` and a JSON body bring are known."""
    error_content: Content | None = None
    """What those statuses come with, if not the usual `{"error": "cause"}`."""
    allows_head: bool = True
    """Whether a GET route also answers HEAD."""


class Routes(list[Route]):
    """The rows of one module."""

    def add(
        self, method: Method, path: str, summary: str, *, name: str | None = None, **fields: Any
    ) -> Callable[[SomeHandler], SomeHandler]:
        """Decorates a handler, after which the route is named. `fields` are those of `Route`."""

        def add_row(handler: SomeHandler) -> SomeHandler:
            self.append(Route(method, path, summary, handler, name or handler.__name__, **fields))
            return handler

        return add_row
