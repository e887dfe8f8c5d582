import asyncio
import json
import random
import socket

import aiohttp
import jsonschema
import pytest
from prometheus_client.parser import text_string_to_metric_families

from mappings.model.commands import COMMANDS
from tests.support.ports import free_port

BLACK, RED, BLUE = [0, 0, 0], [255, 0, 0], [0, 0, 255]
PLAYLISTS = {"late": {"steps": [{"scene": "evening", "for": 600}]}}
BODIES = {
    "overlay": {"segment": "left", "color": "blue", "for": "3s"},
    "look": {"segment": "left", "color": "#ff0000", "brightness": 1, "fade": 0},
    "pixels": {"segment": "right", "offset": 1, "colors": [[0, 0, 1]]},
    "scene": {"scene": "evening"},
    "play": {"name": "late"},
    "stop": {},
    "pause": {},
    "resume": {"player": "main"},
    "seek": {"position": 5},
    "master": {"level": 1},
    "blackout": {"on": False},
    "pattern": {"pattern": "walk", "strip": "bar", "seconds": 600},
}


async def test_status_names_the_sources_and_says_who_drives_each_segment(site):
    site.hear_sacn(1, RED, source="Main desk", priority=120)
    site.hear_sacn(2, RED, source="Main desk", priority=120)
    site.hear_sacn(9, RED, source="Laptop")
    status = await site.status()

    heard = {"protocol": "sacn", "address": "10.0.0.7", "rate": 0}
    assert status["sources"] == [
        heard | {"name": "Main desk", "priority": 120, "universes": [1, 2]}
    ]
    assert status["unpatched"] == [heard | {"name": "Laptop", "priority": 100, "universes": [9]}]
    assert status["inputs"]["sacn"]["dropped"] == {"unpatched": 1}
    owners = {name: segment["owner"] for name, segment in status["segments"].items()}
    assert owners == {"left": "sacn", "right": "sacn", "bar": "look"}
    assert "Main desk" in status["segments"]["left"]["why"]


async def test_a_strip_keeps_its_released_fields(site):
    released = (
        "frames dropped errors fault fps current_ma limit_ma limited "
        "asleep_pixels asleep powered saved_ma violations"
    )
    assert set((await site.status())["strips"]["cove"]) == set(released.split())


async def test_status_gives_the_mappings_warnings(start):
    site = await start(segments={}, scenes={})
    (warning,) = (await site.status())["warnings"]
    assert warning.startswith("foyer.yaml:")
    assert "no segments" in warning


async def test_commands_reach_the_leds(site):
    for verb in "look", "pixels", "scene":
        assert (await site.post(f"/api/{verb}", BODIES[verb])).status == 204
    await site.until_shown("cove", [RED, RED, BLACK, BLUE])
    await site.until_shown("bar", [BLUE, BLUE])

    await site.post("/api/blackout", {"on": True})
    await site.until_shown("cove", [BLACK] * 4)
    await site.post("/api/master", {"level": 0.25})
    await site.post("/api/pattern", BODIES["pattern"])
    status = await site.status()
    assert (status["master"], status["blackout"]) == (0.25, True)
    (walk,) = status["patterns"]
    assert (walk["pattern"], walk["strip"], walk["pixel"]) == ("walk", "bar", 1)


async def test_a_look_from_the_status_can_be_sent_back(site):
    await site.post("/api/look", {"segment": "bar", "kelvin": 2700, "brightness": 0.5})
    look = (await site.status())["segments"]["bar"]["look"]
    await site.post("/api/look", look | {"segment": "left"})
    assert (await site.status())["segments"]["left"]["look"] == look


async def test_slots_give_a_universes_levels(site):
    site.hear_sacn(2, [7, 8, 9])
    slots = await (await site.get("/api/slots/sacn/2")).json()
    assert slots == {"live": True, "levels": [7, 8, 9] + [0] * 509}
    assert not (await (await site.get("/api/slots/artnet/2")).json())["live"]
    for path in "sacn/64000", "artnet/32768", "sacn/-1", "sacn/x", "ddp/0", "sacn/" + "9" * 5000:
        assert (await site.get(f"/api/slots/{path}")).status == 404


@pytest.mark.parametrize(
    ("body", "status", "cause", "reason"),
    [
        (b'{"segment": "lfet", "on": true}', 422, 'Did you mean "left"?', "rejected"),
        (b'{"segment": "left", "brightness": 2}', 422, "at most 1", "rejected"),
        (b'{"segment": "left", "colour": "#ffffff"}', 422, 'Did you mean "color"?', "rejected"),
        (b'{"segment": "left", "brightness": NaN}', 400, "no JSON", "malformed"),
        (b"\xff\xfe", 400, "no JSON", "malformed"),
        (b"[" * 50_000, 400, "no JSON", "malformed"),
        (b"", 400, "no JSON", "malformed"),
        (b"[]", 400, "no JSON object", "malformed"),
        (b" " * 70_000, 413, "64 KiB", "over_limit"),
    ],
    ids=["name", "range", "key", "nan", "bytes", "nesting", "empty", "list", "size"],
)
async def test_a_bad_command_is_refused_with_its_cause_and_counted(
    site, body, status, cause, reason
):
    looks = site.gateway.desk.looks
    response = await site.ask("POST", "/api/look", data=body)
    assert response.status == status
    assert cause in (await response.json())["error"]
    assert site.dropped == {reason: 1}
    assert site.gateway.desk.looks == looks


async def test_no_odd_value_makes_a_command_fail_on_our_side(site):
    odd = [
        None,
        True,
        -1,
        0,
        1e308,
        10**40,
        "",
        "{}",
        "\0",
        "é" * 300,
        [],
        [[]],
        [None] * 4,
        {},
        {"a": 1},
    ]
    chance = random.Random(6)
    for verb, model in COMMANDS.items():
        for key in model.model_fields:
            for value in chance.sample(odd, 8):
                response = await site.post(f"/api/{verb}", BODIES[verb] | {key: value})
                assert response.status in (204, 422), (verb, key, value)


async def test_a_value_just_past_its_scale_gives_the_nearest(site):
    await site.post("/api/look", {"segment": "left", "kelvin": 1000, "brightness": 1.0000001})
    look = (await site.status())["segments"]["left"]["look"]
    assert (look["on"], look["kelvin"], look["brightness"]) == (True, 1500, 1)


async def test_white_on_an_rgb_strip_is_reported_as_it_shows(site):
    await site.post("/api/look", {"segment": "left", "color": [1, 0, 0, 1]})
    assert (await site.status())["segments"]["left"]["look"]["color"] == [1, 1, 1, 0]


async def test_the_status_names_the_current_scene(site):
    assert (await site.status())["scene"] is None
    await site.post("/api/scene", BODIES["scene"])
    assert (await site.status())["scene"] == BODIES["scene"]["scene"]


async def test_a_wrong_route_or_method_is_answered_in_json(site):
    missing, wrong = await site.get("/api/nothing"), await site.get("/api/look")
    assert (missing.status, wrong.status, wrong.headers["Allow"]) == (404, 405, "POST")
    assert "/api/openapi.json" in (await missing.json())["error"]


async def test_real_requests_and_responses_match_the_description(start):
    site = await start(playlists=PLAYLISTS)
    document = await (await site.get("/api/openapi.json")).json()

    def check(value, part):
        schema = part["content"]["application/json"]["schema"]
        jsonschema.Draft202012Validator(schema | {"components": document["components"]}).validate(
            value
        )

    for schema in document["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)
    for verb in COMMANDS:
        wrong = {"fdae": 1} if verb in ("stop", "pause", "resume") else {}
        operation = document["paths"][f"/api/{verb}"]["post"]
        check(BODIES[verb], operation["requestBody"])
        assert str((await site.post(f"/api/{verb}", BODIES[verb])).status) in operation["responses"]
        check(await (await site.post(f"/api/{verb}", wrong)).json(), operation["responses"]["4XX"])
        with pytest.raises(jsonschema.ValidationError):
            check(wrong, operation["requestBody"])
    await site.post("/api/play", BODIES["play"])
    site.hear_sacn(1, RED)
    site.hear_sacn(9, RED)
    for path in "/api/status", "/api/patch", "/api/changes", "/api/slots/{protocol}/{universe}":
        answer = await (await site.get(path.format(protocol="sacn", universe=1))).json()
        check(answer, document["paths"][path]["get"]["responses"]["200"])


async def test_a_long_family_of_metrics_is_whole_and_has_one_heading(start):
    segments = {f"s{n}": {"strip": "long", "offset": n, "count": 1} for n in range(300)}
    strips = {"long": {"part": "NOM61S41ICSV", "pixels": 300, "output": {"type": "simulator"}}}
    site = await start(strips=strips, segments=segments, scenes={})
    families = text_string_to_metric_families(await (await site.get("/metrics")).text())
    (owners,) = (each for each in families if each.name == "pixelgate_segment_owner")
    assert [sample.labels["segment"] for sample in owners.samples] == list(segments)


async def test_metrics_take_no_label_from_the_network(site):
    async def scrape():
        families = text_string_to_metric_families(await (await site.get("/metrics")).text())
        return {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}

    site.hear_sacn(1, RED)
    before = await scrape()
    for number in range(50):
        site.hear_sacn(100 + number, RED, source=f"stranger {number}")
    after = await scrape()
    assert after.keys() == before.keys()
    assert after["pixelgate_dropped_total", "sacn", "unpatched"] == 50
    assert after["pixelgate_segment_owner", "sacn", "left"] == 1
    assert after["pixelgate_strip_up", "cove"] == 1
    assert after["process_resident_memory_bytes",] > 0


async def test_a_failed_reload_answers_with_its_reasons_until_one_succeeds(site):
    site.write(segments={"left": {"strip": "cove", "count": 9}, "bar": {"strip": "bra"}})
    response = await site.post("/api/reload")
    reasons = (await response.json())["error"]
    assert response.status == 422
    assert "Lower count to 4." in reasons
    assert 'Did you mean "bar"?' in reasons
    assert (await site.status())["faults"] == {"reload": reasons}

    await site.get("/api/patch")
    site.write(segments={"bar": {"strip": "bar"}})
    assert (await site.post("/api/reload")).status == 204
    assert (await site.status())["faults"] == {}
    sheet = await (await site.get("/api/patch")).json()
    assert [segment["name"] for segment in sheet["segments"]] == ["bar"]


async def test_a_reload_that_restarts_the_web_service_is_still_answered(site):
    other = {"Host": "lights.example"}
    async with site.socket() as events:
        site.write(web={"hosts": "lights.example"})
        assert (await site.get("/api/status", headers=other)).status == 403
        assert (await site.post("/api/reload")).status == 204
        while (message := await events.receive()).type is aiohttp.WSMsgType.TEXT:
            pass
        assert message.data == aiohttp.WSCloseCode.GOING_AWAY
    assert (await site.get("/api/status", headers=other)).status == 200


async def test_a_reload_may_move_the_port(site):
    old, new = site.port, free_port()
    site.write(web={"port": new})
    assert (await site.post("/api/reload")).status == 204
    site.port = new
    assert (await site.get("/healthz")).status == 200
    with pytest.raises(ConnectionRefusedError):
        await asyncio.open_connection("127.0.0.1", old)


async def test_web_settings_that_cannot_start_leave_the_old_ones_serving(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        unusable = {"port": taken.getsockname()[1]}, {"token_file": "missing"}
        for web, cause in zip(unusable, ["cannot listen", "cannot read"], strict=True):
            site.write(web=web)
            assert cause in (await (await site.post("/api/reload")).json())["error"]
            assert cause in json.dumps((await site.status())["faults"])


async def test_the_status_shows_an_overlay_and_a_return(site):
    await site.post("/api/look", {"segment": "left", "on": True, "for": "1h"})
    await site.post("/api/overlay", {"segment": "left", "effect": "fire", "blend": "add"})
    left = (await (await site.get("/api/status")).json())["segments"]["left"]
    assert left["returns_in_s"] == pytest.approx(3600, abs=60)
    assert (left["look"]["effect"], left["overlay"]["look"]["effect"]) == ("off", "fire")
    assert (left["overlay"]["blend"], left["overlay"]["remaining_s"]) == ("add", None)
