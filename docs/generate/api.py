"""The HTTP API: its routes, their bodies, their answers, and the metrics."""

import asyncio
from types import SimpleNamespace
from typing import cast

from prometheus_client.parser import text_string_to_metric_families

from docs.generate.markdown import codes, table
from docs.generate.schemas import fields, outline
from gateway.web.metrics import render_metrics
from gateway.web.models import Status
from gateway.web.route import Messages, Route
from gateway.web.table import ROUTES


def routes() -> str:
    return table(("Route", "Purpose"), ((_name(each), _purpose(each)) for each in ROUTES))


def bodies() -> str:
    rows = (
        (_name(each), fields(each.body.model_json_schema(), is_request=True))
        for each in ROUTES
        if isinstance(each.body, type)
    )
    return table(("Route", "Fields"), rows)


def verbs() -> str:
    [messages] = (each.answer for each in ROUTES if isinstance(each.answer, Messages))
    return f"The commands are {codes(messages.from_client)}."


def answers() -> str:
    return "\n\n".join(
        f"### {_name(each)}\n\n{outline(each.answer)}"
        for each in ROUTES
        if isinstance(each.answer, type)
    )


def metrics() -> str:
    text = asyncio.run(render_metrics(_status_with_one_of_everything())).decode()
    rows = (
        (f"`{family.samples[0].name}`", codes(family.samples[0].labels), family.documentation)
        for family in text_string_to_metric_families(text)
        if family.name.startswith("pixelgate_")
    )
    return table(("Metric", "Labels", "Meaning"), rows)


def _name(route: Route) -> str:
    return f"`{route.method} {route.path}`"


def _purpose(route: Route) -> str:
    parameters = (f"`{each.name}`: {each.description}" for each in route.parameters)
    return "<br>".join([route.summary, *parameters])


class _Ones(SimpleNamespace):
    """An object in which every figure that is not given is 1."""

    def __getattr__(self, name: str) -> int:
        return 1


def _status_with_one_of_everything() -> Status:
    """A metric shows its labels only where it has a sample."""
    status = _Ones(
        version="",
        faults={"service": ""},
        warnings=[],
        sources=[],
        timecode=_Ones(source="artnet"),
        inputs={"input": _Ones(dropped={})},
        segments={"segment": _Ones(owner="look")},
        strips={"strip": _Ones()},
    )
    return cast(Status, status)
