"""The HTTP routes, the WebSocket and the metrics of release 0.1.0."""

import asyncio
import json
import shutil
import time
import zipfile
from io import BytesIO

import aiohttp
import pytest
from prometheus_client.parser import text_string_to_metric_families
from ruamel.yaml import YAML

from tests.compatibility.interface import (
    BLACK,
    BLACKED_OUT,
    BLUE,
    BURNING,
    EFFECTS,
    EVENING,
    GREEN,
    GREEN_CLIP,
    LIT,
    NIGHT,
    ORANGE,
    PLAYING,
    RECORDED,
    RED,
    WINTER,
    assert_kept,
    bar,
    differences,
    left,
    schema_fields,
    wait_for,
)
from tests.support.packets import TERMINATED
from tests.support.waiting import PATIENCE_S, eventually


def look(**fields):
    return {"segment": "left", **fields}


# The route, its body, what follows, and perhaps what comes before.
COMMANDS = [
    ("look", look(on=True), left(on=True)),
    ("look", look(on=False), left(on=False), LIT),
    ("look", look(color="#ff8800"), left(on=True, color=ORANGE)),
    ("look", look(color=[1, 0.5, 0]), left(color=[1, 0.5, 0, 0])),
    ("look", look(color=[255, 136, 0]), left(color=ORANGE)),
    ("look", look(color="red", fade=0.01), {"cove": [RED, RED, BLACK, BLACK]}),
    ("look", look(segment="bar top", color="#ff000033"), bar(color=[1, 0, 0, 0.2])),
    ("look", look(segment="bar top", color=[1, 0, 0, 0.5]), bar(color=[1, 0, 0, 0.5])),
    ("look", look(segment="both", color="blue", fade="10ms"), {"cove": [BLUE] * 4}),
    ("look", look(kelvin=2700), left(on=True, kelvin=2700)),
    ("look", look(kelvin="250 mireds"), left(kelvin=4000)),
    ("look", look(kelvin=1000), left(kelvin=1500)),
    ("look", look(kelvin=40000), left(kelvin=10000)),
    ("look", look(brightness=0.25), left(on=True, brightness=0.25, color=[0.2, 0.4, 0.6, 0])),
    ("look", look(brightness="40%"), left(brightness=0.4)),
    ("look", look(brightness=1.0005), left(on=True, brightness=1)),
    *[("look", look(effect=name), left(on=True, effect=name)) for name in EFFECTS],
    ("look", look(effect="off"), left(effect="off"), BURNING),
    ("look", look(speed=0.25), left(speed=0.25)),
    ("look", look(source="live"), left(source="live")),
    ("look", look(source="look"), left(source="look")),
    ("pixels", look(colors=["#ff0000", [0, 0, 1]]), {"cove": [RED, BLUE, BLACK, BLACK]}),
    (
        "pixels",
        {"segment": "both", "colors": ["lime", "blue"], "offset": 1, "count": 3},
        {"cove": [RED, GREEN, BLUE, GREEN]},
        LIT,
    ),
    ("scene", {"scene": "evening", "fade": 0.01}, EVENING),
    ("play", {"name": "winter", "fade": 0.01}, WINTER),
    ("play", {"name": "night"}, NIGHT),
    ("stop", {"fade": 0.01}, {"playing": None, "cove": [BLACK] * 4}, PLAYING),
    ("master", {"level": 0.25, "fade": 0.01}, {"master": 0.25}),
    ("blackout", {"on": True, "fade": 0.01}, {"blackout": True, "cove": [BLACK] * 4}, LIT),
    ("blackout", {"on": False}, {"blackout": False}, BLACKED_OUT),
]

REFUSALS = [
    ("POST", "/api/look", b"[]", 400),
    ("GET", "/api/nothing", None, 404),
    ("GET", "/api/clips/nothing", None, 404),
    ("POST", "/api/delete-scene", b'{"name": "nothing"}', 404),
    ("GET", "/api/look", None, 405),
    ("POST", "/api/look", b" " * 70_000, 413),
    ("POST", "/api/look", b'{"segment": "nobody", "on": true}', 422),
    ("POST", "/api/scene", b'{"scene": "nothing"}', 422),
    ("PUT", "/api/clips/broken", b"no sequence", 422),
]


@pytest.mark.parametrize("case", COMMANDS, ids=lambda case: f"{case[0]} {case[1]}")
def test_a_command_has_its_effect(foyer, case):
    route, body, *outcome = case
    with foyer.changing_to(*outcome):
        foyer.command(route, body)


@pytest.mark.parametrize("case", REFUSALS, ids=lambda case: f"{case[0]} {case[1]} {case[3]}")
def test_a_refusal_has_its_status_and_an_error(shared_foyer, case):
    *request, status = case
    answer = shared_foyer.request(*request)
    assert answer.status == status
    assert answer.json()["error"]


def test_a_flash_blinks_and_leaves_the_look_off(foyer):
    foyer.command("look", look(flash=60))
    foyer.wait_until(lambda: foyer.colours("cove")[0] != BLACK, "a blink")
    foyer.expect(left(on=False))
    foyer.command("look", look(flash=0.01))


def test_a_playlist_can_begin_in_the_past(foyer):
    foyer.command("play", {"name": "night", "began_at": time.time() - 600})
    foyer.expect(NIGHT)
    assert 599 < foyer.state()["playing"]["position_s"] < 720


@pytest.mark.parametrize("target", [{"segment": "both"}, {"strip": "cove"}], ids=str)
@pytest.mark.parametrize("pattern", ["identify", "walk", "color-order", "ends"])
def test_a_test_pattern_shows_until_it_is_switched_off(foyer, pattern, target):
    foyer.command("pattern", {"pattern": pattern, "seconds": 60, **target})
    foyer.expect({"patterns": [{"pattern": pattern}]})
    foyer.wait_until(lambda: foyer.colours("cove") != [BLACK] * 4, "the pattern")
    foyer.command("pattern", {"pattern": "off", **target})
    foyer.expect({"patterns": [], "cove": [BLACK] * 4})


def test_identify_blinks_one_pixel_for_its_seconds(foyer):
    foyer.command("pattern", {"pattern": "identify", "strip": "cove", "pixel": 2, "seconds": 900})
    lit = eventually(lambda: [at for at, each in enumerate(foyer.colours("cove")) if any(each)])
    assert lit == [1]
    assert 800 < foyer.state()["patterns"][0]["remaining_s"] <= 900


# Reading


def field_names(value, path):
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from field_names(each, f"{path}.{key}")
    elif isinstance(value, list):
        for each in value:
            yield from field_names(each, f"{path}[]")


def test_the_answers_keep_their_fields(foyer):
    routes = ["status", "patch", "changes", "clips", "scenes", "record", "schedule"]
    routes += ["slots/sacn/1", "slots/artnet/0"]
    for refused in ([], {"level": 2}, {"level": " " * 100_000}):  # so that each reason is counted
        assert foyer.post("/api/master", refused).status >= 400
    foyer.command("play", {"name": "night"})
    foyer.command("pattern", {"pattern": "ends", "strip": "bar"})
    with foyer.stream("sacn", {1: bytes(RED + BLUE), 9: bytes(3)}):
        heard = {"sources": [{"protocol": "sacn", "universes": [1]}], "unpatched": [{}]}
        foyer.expect(heard | left(owner="sacn"))
        answers = {route: foyer.get(f"/api/{route}").json() for route in routes}
    foyer.command("pattern", {"pattern": "off", "strip": "bar"})
    foyer.send_frame("sacn", {1: bytes(6)}, options=TERMINATED)
    assert_kept("answers.txt", [line for key in routes for line in field_names(answers[key], key)])
    expected = {
        "status": {"name": "Foyer", "clips": ["winter"], "playlists": ["night"], "faults": {}},
        "slots/sacn/1": {"live": True, "levels": [*RED, *BLUE] + [0] * 506},
        "slots/artnet/0": {"live": False},
        "schedule": {"events": [{"action": "scene", "name": "evening"}]},
    }
    assert not differences(answers, expected)


def operation_facts(operation, document, route):
    for parameter in operation.get("parameters", ()):
        name = f"{route} {parameter['in']} {parameter['name']}"
        yield name
        yield from schema_fields(parameter.get("schema"), document, name)
    for part, body in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
        if part != "body":
            yield f"{route} {part}"
        for content in body.get("content", {}).values():
            yield from schema_fields(content.get("schema"), document, f"{route} {part}")


def test_openapi_keeps_its_routes_and_fields(shared_foyer):
    document = shared_foyer.get("/api/openapi.json").json()
    assert document["openapi"].startswith("3.1")
    found = []
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            found += operation_facts(operation, document, f"{method.upper()} {path}")
    assert_kept("openapi.txt", found)


def test_the_metrics_keep_their_names_labels_and_units(foyer):
    foyer.command("master", {"level": 0.25})
    foyer.command(*BLACKED_OUT)
    found, values = [], {}
    for family in text_string_to_metric_families(foyer.get("/metrics").text):
        if family.name.startswith("pixelgate_"):
            found.append(f"{family.name} is a {family.type}")
            for sample in family.samples:
                values[sample.name] = sample.value
                for label, value in sample.labels.items():
                    found.append(f"{sample.name} {label}={'' if label == 'version' else value}")
        elif family.name == "process_resident_memory_bytes":
            found.append(family.name)
    assert_kept("metrics.txt", found)
    expected = {"master_ratio": 0.25, "blackout": 1, "strip_limit_amperes": 4, "build_info": 1}
    assert {name: values[f"pixelgate_{name}"] for name in expected} == expected


@pytest.mark.parametrize("path", ["/", "/healthz", "/healthz?strict"])
def test_the_page_and_the_health_checks_answer(shared_foyer, path):
    shared_foyer.wait_until(lambda: shared_foyer.get(path).status == 200, path)


@pytest.mark.parametrize(
    ("query", "suffix"),
    [
        ("gdtf?protocol=sacn", (".gdtf", "description.xml")),
        ("mvr?pitch=20mm", "GeneralSceneDescription.xml"),
        ("qlcplus?protocol=artnet&console=127.0.0.1", ".qxw"),
    ],
)
def test_an_export_is_one_file(shared_foyer, query, suffix):
    answer = shared_foyer.get(f"/api/export/{query}")
    assert answer.status == 200, answer.text
    assert isinstance(json.loads(answer.headers["Export-Warnings"]), list)
    assert any(name.endswith(suffix) for name in zipfile.ZipFile(BytesIO(answer.body)).namelist())


# Stored things


def listed(running, kind):
    return {each["name"]: each for each in running.get(f"/api/{kind}").json()[kind]}


def test_a_scene_is_saved_renamed_recalled_and_deleted(foyer):
    foyer.command(*LIT)
    foyer.command("save-scene", {"name": "first", "segments": ["left"], "fade": 0.01})
    assert foyer.post("/api/rename-scene", {"name": "first", "to": "evening"}).status == 409
    foyer.command("rename-scene", {"name": "first", "to": "second"})
    assert not differences(listed(foyer, "scenes"), {"second": {"saved": True, "hidden": False}})
    foyer.reset()
    with foyer.changing_to({"scene": "second", "cove": [RED, RED, BLACK, BLACK]}):
        foyer.command("scene", {"scene": "second"})
    foyer.command("delete-scene", {"name": "second"})
    assert list(listed(foyer, "scenes")) == ["evening"]


def test_a_clip_is_uploaded_replaced_downloaded_and_deleted(foyer):
    for path, status in [("up.fseq", 204), ("up", 409), ("up?replace=true&loop=true", 204)]:
        assert foyer.request("PUT", f"/api/clips/{path}", GREEN_CLIP).status == status, path
    expected = {"stored": True, "loop": True, "seconds": 1, "channels": 12}
    assert not differences(listed(foyer, "clips")["up"], expected)
    assert foyer.get("/api/clips/up").body == GREEN_CLIP
    with foyer.changing_to({"playing": {"name": "up"}, "cove": [GREEN] * 4}):
        foyer.command("play", {"name": "up"})
    assert foyer.request("DELETE", "/api/clips/up").status == 204
    assert list(listed(foyer, "clips")) == ["winter"]


def test_a_recording_waits_for_light_and_becomes_a_clip(foyer):
    def recording():
        return foyer.get("/api/record").json()

    fields = {"seconds": 600, "wait": True, "replace": True, "loop": True, "fps": 50}
    foyer.command("record", {"name": "take", "segments": ["left"], **fields})
    wait_for(recording, {"state": "waiting", "name": "take", "most_seconds": 600})
    assert foyer.post("/api/record", {"name": "other"}).status == 409
    with foyer.stream("sacn", {1: bytes(RED + BLUE)}):
        foyer.wait_until(lambda: recording()["seconds"] > 0, "recorded frames")
        foyer.command("record", {"stop": True})
    foyer.send_frame("sacn", {1: bytes(6)}, options=TERMINATED)
    wait_for(recording, {"state": "saved"})
    assert not differences(listed(foyer, "clips")["take"], {"loop": True, "channels": 6})
    assert foyer.request("DELETE", "/api/clips/take").status == 204


async def test_the_token_a_reload_and_undoing_a_consoles_changes(gateway, tmp_path):
    stored = shutil.copytree(RECORDED.with_name("rdm-version-1"), tmp_path / "stored")
    token = "a-token-that-is-long-enough"
    (stored / "token").write_text(token)
    mapping = YAML(typ="safe").load(stored / "mapping.yaml")
    mapping |= {"state_dir": str(stored / "state"), "web": {"token_file": str(stored / "token")}}
    running = gateway(mapping)
    bearer = {"Authorization": f"Bearer {token}"}

    def get(route):
        return running.get(f"/api/{route}", headers=bearer).json()

    def post(route, body=None):
        return running.post(f"/api/{route}", body, headers=bearer).status

    assert running.get("/api/status").status == 401
    assert running.get("/api/status", headers=bearer | {"Host": "other.example"}).status == 403
    protocols = ["pixelgate", f"token.{token.encode().hex()}"]
    async with (
        aiohttp.ClientSession(running.url) as client,
        client.ws_connect("/api/events", protocols=protocols) as ws,
    ):
        assert ws.protocol == "pixelgate"
        assert "status" in await ws.receive_json(timeout=PATIENCE_S)

    first, *others = get("changes")["changes"]
    assert first.keys() >= {"id", "kind", "target", "was", "now", "by", "idle"}
    assert post("changes/undo", {"id": first["id"]}) == 204
    assert len(get("changes")["changes"]) == len(others) > 0
    assert post("changes/undo", {"all": True}) == 204
    assert get("changes") == {"changes": []}

    running.rewrite(mapping | {"name": "Hall"})
    assert post("reload") == 204
    assert get("status")["name"] == "Hall"
    running.rewrite(mapping | {"segments": {"left": {"strip": "nothing"}}})
    assert post("reload") == 422
    assert "reload" in get("status")["faults"]
    assert 'pixelgate_fault{service="reload"} 1' in running.get("/metrics", headers=bearer).text


# The WebSocket

VERBS = [
    ("look", look(brightness=0.25), left(brightness=0.25)),
    ("pixels", {"segment": "right", "colors": ["red"]}, {"right": {"on": True}}),
    ("scene", {"scene": "evening"}, {"scene": "evening"}),
    ("play", {"name": "winter"}, {"playing": {"name": "winter"}}),
    ("stop", {}, {"playing": None}),
    ("master", {"level": 0.5}, {"master": 0.5}),
    ("blackout", {"on": True}, {"blackout": True}),
    ("pattern", {"pattern": "ends", "strip": "bar"}, {"patterns": [{"pattern": "ends"}]}),
    ("pattern", {"pattern": "off", "strip": "bar"}, {"patterns": []}),
]


async def test_the_websocket_takes_each_command_and_sends_the_status(foyer):
    async with aiohttp.ClientSession(foyer.url) as client, client.ws_connect("/api/events") as ws:

        async def answer_to(command):
            await ws.send_json(command)
            while "status" in (message := await ws.receive_json(timeout=PATIENCE_S)):
                pass
            return message

        assert (await ws.receive_json(timeout=PATIENCE_S))["status"]["name"] == "Foyer"
        for verb, fields, expected in VERBS:
            with foyer.changing_to(expected):
                assert await answer_to({verb: fields}) == {"done": verb}
        assert "error" in await answer_to({"scene": {"scene": "nothing"}})

        await ws.send_json({"master": {"level": 0.75}})
        async with asyncio.timeout(PATIENCE_S):
            while differences(await ws.receive_json(), {"status": {"master": 0.75}}):
                pass
