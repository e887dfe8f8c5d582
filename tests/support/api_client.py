"""A client for some of the API's routes, with no gateway behind them."""

from dataclasses import fields

from aiohttp.test_utils import TestClient, TestServer

from gateway.runtime.input_stats import InputStats
from gateway.web.access import Access
from gateway.web.application import application
from gateway.web.context import Context
from gateway.web.sockets import Sockets
from gateway.web.tokens import Tokens
from mappings.model.web import Web


def api_client(routes, token=None, **parts):
    """`parts` are the fields of `Context` that the routes use. Enter it with `async with`."""
    stats = InputStats("Web")
    unused = {field.name: None for field in fields(Context) if field.init}
    own = {"stats": stats, "sockets": Sockets(stats), "access": Access(Web(), Tokens(token))}
    context = Context(**unused | own | parts)
    return TestClient(TestServer(application(routes, context)))
