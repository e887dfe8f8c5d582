"""The routes that control the show: a POST for each command in `COMMANDS`."""

from aiohttp import web

from gateway.web.access import Needs, caller_of
from gateway.web.bodies import read_body
from gateway.web.commands import carry_out, parse_object
from gateway.web.context import Context
from gateway.web.remotes import REMOTE_COMMANDS
from gateway.web.route import Route, Routes
from mappings.model.commands import COMMANDS


def _command_route(verb: str) -> Route:
    model = COMMANDS[verb]
    body_is_optional = not any(field.is_required() for field in model.model_fields.values())

    async def command(context: Context, request: web.Request) -> None:
        body = await read_body(request)
        fields = {} if body_is_optional and not body else parse_object(body)
        await carry_out(context.desk, verb, fields, caller_of(request).remote)

    return Route(
        "POST",
        f"/api/{verb}",
        COMMANDS[verb].summary(),
        command,
        name=verb,
        needs=Needs.REMOTE_TOKEN if verb in REMOTE_COMMANDS else Needs.TOKEN,
        body=model,
        body_is_optional=body_is_optional,
    )


routes = Routes(map(_command_route, COMMANDS))
