"""The route that lists the schedule's next events."""

import asyncio
import re
import time
from http import HTTPStatus

from aiohttp import web

from gateway.show.schedule.listing import NextEvents, events_of_days, next_events
from gateway.web.context import Context
from gateway.web.errors import HttpError
from gateway.web.route import Parameter, Routes

routes = Routes()

_MAX_DAYS = 31


@routes.add(
    "GET",
    "/api/schedule",
    "The schedule's next events",
    parameters=[
        Parameter(
            "days",
            "List every start of this many days, today included. A span has its end with it.",
            {"type": "integer", "minimum": 1, "maximum": _MAX_DAYS},
        )
    ],
    answer=NextEvents,
    errors={400: "`days` is wrong."},
)
async def schedule(context: Context, request: web.Request) -> NextEvents:
    mapping = context.plans.current.mapping
    if (days := request.query.get("days")) is None:
        return await asyncio.to_thread(next_events, mapping, time.time())
    if not (re.fullmatch("[0-9]{1,2}", days) and 1 <= int(days) <= _MAX_DAYS):
        cause = f'days cannot be "{days}". Give a whole number from 1 to {_MAX_DAYS}.'
        raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", cause)
    return await asyncio.to_thread(events_of_days, mapping, time.time(), int(days))
