"""The demo: what `pixelgate run` does without a file."""

import socket
from dataclasses import replace
from functools import cache

from gateway.show.commands import RecallScene
from mappings.loader import EXAMPLES, load
from mappings.plan import Plan

WELCOME = RecallScene(scene="welcome")
"""What the demo begins with."""


def load_demo() -> Plan:
    """A demo should start even where another program has the dashboard's usual port."""
    plan = load(EXAMPLES / "demo.yaml")
    assert plan.mapping.web
    web = plan.mapping.web.model_copy(update={"port": _port_or_another(plan.mapping.web.port)})
    return replace(plan, mapping=plan.mapping.model_copy(update={"web": web}))


@cache
def _port_or_another(port: int) -> int:
    try:
        server = socket.create_server(("127.0.0.1", port))
    except OSError:
        server = socket.create_server(("127.0.0.1", 0))
    with server:
        return int(server.getsockname()[1])
