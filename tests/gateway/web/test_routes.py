"""The table of routes, against the running server and the OpenAPI description."""

import importlib
import json
import pkgutil
import re

import jsonschema
import pytest

import gateway.web
from gateway.web import guesses
from gateway.web.access import Needs
from gateway.web.application import application
from gateway.web.dashboard import FILES
from gateway.web.openapi import description
from gateway.web.route import Routes
from gateway.web.table import PAGE_ROUTES, ROUTES
from mappings.model.commands import COMMANDS
from tests.support.api_client import api_client
from tests.support.editing import EDIT, editable

TOKEN = "correct-horse-battery"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
EXAMPLES = {"protocol": "sacn", "universe": 1, "format": "gdtf", "name": "nothing", "id": 1}
DOCUMENT = json.loads(description())


@pytest.fixture
async def locked(start, monkeypatch):
    monkeypatch.setenv("FOYER_TOKEN", TOKEN)
    monkeypatch.setattr(guesses, "FREE_GUESSES", 1000)
    return await start(web={"token_env": "FOYER_TOKEN"})


def operation_of(route):
    return DOCUMENT["paths"][route.path][route.method.lower()]


def methods_of(route):
    return [route.method] + ["HEAD"] * (route.method == "GET" and route.allows_head)


def validate(value, schema):
    jsonschema.validate(value, schema | {"components": DOCUMENT["components"]})


async def test_the_server_the_table_and_the_description_have_the_same_routes(start, monkeypatch):
    apps = []
    monkeypatch.setattr(
        gateway.web, "application", lambda *args: apps.append(application(*args)) or apps[0]
    )
    site = await start()
    served = [
        (each.method, each.resource.canonical)
        for each in apps[0].router.routes()
        if each.resource.canonical not in (*FILES, "/dashboard/preview", "/dashboard/samples")
    ]
    assert sorted(served) == sorted(
        (m, row.path) for row in (*ROUTES, *PAGE_ROUTES) for m in methods_of(row)
    )
    paths = (await (await site.get("/api/openapi.json")).json())["paths"]
    described = [(method.upper(), path) for path in paths for method in paths[path]]
    assert sorted(described) == sorted((row.method, row.path) for row in ROUTES)


def test_the_table_has_the_rows_of_every_module():
    package = gateway.web.routes
    for found in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        for value in vars(importlib.import_module(found.name)).values():
            if isinstance(value, Routes):
                assert all(row in (*ROUTES, *PAGE_ROUTES) for row in value), (
                    f"Add {found.name} to table.py."
                )


async def test_each_route_is_refused_without_the_token_unless_its_row_opens_it(locked):
    assert [row.path for row in ROUTES if row.needs < Needs.REMOTE_TOKEN] == ["/healthz"]
    for row in ROUTES:
        is_open = row.needs < Needs.REMOTE_TOKEN
        assert (operation_of(row).get("security") == []) == is_open
        for method in methods_of(row):
            for headers in {}, {"Authorization": "Bearer another-long-token"}:
                response = await locked.ask(method, row.path.format(**EXAMPLES), headers=headers)
                assert response.status == (200 if is_open else 401), (method, row.path)


async def test_each_route_is_refused_to_another_sites_page_unless_it_needs_nothing(locked):
    headers = BEARER | {"Origin": "http://other.example"}
    for row in ROUTES:
        response = await locked.ask(row.method, row.path.format(**EXAMPLES), headers=headers)
        assert response.status == (200 if row.needs is Needs.NOTHING else 403), row.path


async def test_a_row_is_closed_unless_it_says_otherwise_even_on_an_open_path():
    routes = Routes()

    @routes.add("GET", "/api/new", "Open", needs=Needs.ALLOWED_SENDER)
    @routes.add("POST", "/api/new", "Closed")
    async def new(context, request):
        pass

    async with api_client(routes, token=TOKEN) as client:
        assert (await client.get("/api/new")).status == 204
        assert (await client.post("/api/new")).status == 401
        assert (await client.put("/api/new")).status == 401
        assert (await client.post("/api/new", headers=BEARER)).status == 204


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"{}", b'{"name": "nothing"}', b" " * 70_000], ids=len
)
async def test_each_route_answers_as_it_is_described(start, tmp_path, body):
    site = await start(web=editable(tmp_path))
    for row in ROUTES:
        data = body if row.body else None
        response = await site.ask(row.method, row.path.format(**EXAMPLES), data=data, headers=EDIT)
        described = operation_of(row)["responses"].get(str(response.status))
        assert described, f"{row.method} {row.path} does not list {response.status}"
        assert all(name in response.headers for name in described.get("headers", ()))
        if response.status != 204:
            media = described["content"][response.content_type]
            if response.content_type == "application/json":
                validate(await response.json(), media["schema"])
        if row.body and not body and row.needs < Needs.EDIT_TOKEN:
            assert response.ok != operation_of(row)["requestBody"]["required"], row.path


async def test_the_websockets_messages_match_the_description(site):
    messages = DOCUMENT["paths"]["/api/events"]["get"]["x-messages"]
    good, wrong = {"master": {"level": 0.5}}, [{}, {"mastre": {}}, {"stop": {}, "play": {}}]
    validate(good, messages["client"])
    for each in wrong:
        with pytest.raises(jsonschema.ValidationError):
            validate(each, messages["client"])
    async with site.socket() as socket:
        for each in good, *wrong:
            await socket.send_json(each)
        keys = []
        while keys.count("error") < len(wrong) or "status" not in keys:
            validate(message := await socket.receive_json(), messages["server"])
            keys += message
    assert "done" in keys
    choices = DOCUMENT["components"]["schemas"]["EventsClientMessage"]["anyOf"]
    assert [each["required"] for each in choices] == [[verb] for verb in COMMANDS]


def test_the_description_defines_every_name_that_it_uses():
    used = set(re.findall(r'"#/components/schemas/([^"]+)"', description()))
    assert used == set(DOCUMENT["components"]["schemas"])
    # pydantic renames two models of one name, and a model that is both read and written.
    assert all(name.isalnum() for name in used)
    assert len({row.name for row in ROUTES}) == len(ROUTES)
    for row in ROUTES:
        in_path = [p["name"] for p in operation_of(row).get("parameters", ()) if p["in"] == "path"]
        assert in_path == re.findall(r"{(\w+)}", row.path)
