"""The route that lists the schedule's next events."""

import asyncio
import time

from aiohttp import web

from gateway.show.schedule.listing import NextEvents, next_events
from gateway.web.context import Context
from gateway.web.route import Routes

routes = Routes()


@routes.add("GET", "/api/schedule", "The schedule's next events", answer=NextEvents)
async def schedule(context: Context, request: web.Request) -> NextEvents:
    return await asyncio.to_thread(next_events, context.plans.current.mapping, time.time())
