"""The route that gives the API's OpenAPI description."""

import asyncio

from aiohttp import web

from gateway.web.context import Context
from gateway.web.route import Content, Routes

routes = Routes()


@routes.add(
    "GET",
    "/api/openapi.json",
    "The OpenAPI description of every route and field",
    answer=Content("application/json", {"type": "object"}),
)
async def openapi(context: Context, request: web.Request) -> web.Response:
    return web.json_response(text=await asyncio.to_thread(context.describe_api))
