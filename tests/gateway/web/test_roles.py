"""Every route and every command against each kind of token, from the tables that define them."""

import asyncio
import json
import time
from collections import defaultdict

import pytest

from gateway.runtime.errors import StartError
from gateway.web import guesses, sockets
from gateway.web.access import Needs
from gateway.web.table import PAGE_ROUTES, ROUTES
from mappings.model.commands import COMMANDS
from tests.gateway.web.test_access import handshake
from tests.support.editing import (
    CONTROL,
    CONTROL_TOKEN,
    EDIT,
    EDIT_TOKEN,
    STAFF,
    STAFF_TOKEN,
    bearer,
    editable,
)

ROWS = [row for row in (*ROUTES, *PAGE_ROUTES) if row.needs >= Needs.REMOTE_TOKEN]
EXAMPLES = defaultdict(lambda: "1", protocol="sacn", format="gdtf", name="bar")
FOR_REMOTES = {
    *(f"/api/{verb}" for verb in ("scene", "play", "stop", "look", "events")),
    "/dashboard/access",
}
"""Besides what is under /remote/."""
OUTSIDE_THE_TABLE = [("GET", "/dashboard/preview"), ("POST", "/dashboard/samples"), ("GET", "/no")]
LISTED = {"scenes": ["evening", "gone"], "play": ["party"], "dim": ["bar"]}
SHOW = {
    "scenes": {name: {"segments": {"bar": {"color": "blue"}}} for name in ("evening", "goner")},
    "playlists": {
        name: {"steps": [{"scene": "evening", "duration": 60}]} for name in ("party", "private")
    },
}
WRONG = bearer("a-token-that-is-wrong")


@pytest.fixture
async def site(start, tmp_path):
    return await start(web=editable(tmp_path, **LISTED), **SHOW)


async def statuses(site, headers):
    """By row. The body is one that no route acts on."""
    return {
        (row.method, row.path, row.needs): (
            await site.ask(row.method, row.path.format_map(EXAMPLES), headers=headers, data=b"?")
        ).status
        for row in ROWS
    }


def refused(answers):
    return {row for row, status in answers.items() if status in (401, 403)}


async def role(site, headers):
    response = await site.get("/dashboard/access", headers=headers)
    return (await response.json()).get("role", response.status)


def test_only_the_listed_routes_are_open_to_remotes_and_the_mapping_only_to_editors():
    opened = {row.path for row in ROWS if row.needs is Needs.REMOTE_TOKEN}
    assert {path for path in opened if not path.startswith("/remote/")} == FOR_REMOTES
    for row in ROWS:
        if row.path.startswith(("/api/mapping", "/api/backup", "/api/restore")):
            assert row.needs is Needs.EDIT_TOKEN, row.path


@pytest.mark.parametrize(
    ("headers", "rank"),
    [(EDIT, Needs.EDIT_TOKEN), (CONTROL, Needs.TOKEN), (STAFF, Needs.REMOTE_TOKEN)],
    ids=["edit", "control", "remote"],
)
async def test_a_token_gets_403_from_just_the_routes_above_it(site, headers, rank):
    answers = await statuses(site, headers)
    assert refused(answers) == {row for row in answers if row[2] > rank}
    assert 401 not in answers.values()
    for method, path in OUTSIDE_THE_TABLE:
        response = await site.ask(method, path, headers=headers)
        assert (response.status == 403) == (rank < Needs.TOKEN), path


async def test_no_token_gets_401_from_every_route(site):
    assert set((await statuses(site, {})).values()) == {401}


@pytest.mark.parametrize("way", ["token", "open", "loopback"])
@pytest.mark.parametrize("has_edit_token", [False, True])
async def test_a_released_way_in_gains_nothing(start, tmp_path, way, has_edit_token):
    files = editable(tmp_path)
    web = {"token": {"token_file": "token"}, "open": {"open": True}, "loopback": {}}[way]
    site = await start(
        web=web | {"edit_token_file": files["edit_token_file"]} if has_edit_token else web
    )
    answers = await statuses(site, CONTROL if way == "token" else {})
    assert refused(answers) == {row for row in answers if row[2] is Needs.EDIT_TOKEN}
    assert (await site.get("/api/mapping", headers=WRONG)).status in (401, 403)
    assert (await site.get("/api/mapping", headers=EDIT)).ok == has_edit_token


ALLOWED = [
    ("scene", {"scene": "evening", "fade": 1}),
    ("play", {"name": "party"}),
    ("stop", {}),
    ("look", {"segment": "bar", "brightness": 0.4, "on": True}),
    ("look", {"segment": "bar", "on": "toggle"}),
]
EVERY_NAME = {"scene": "evening", "name": "party", "segment": "bar"}
FREE_FIELDS = {"fade", "brightness", "on", "player", *EVERY_NAME}
REFUSED = [
    ("scene", {"scene": "goner"}),
    ("scene", {"scene": "nowhere"}),
    ("scene", {"scene": ["evening"]}),
    ("scene", {"scene": "party"}),
    ("play", {"name": "private"}),
    ("look", {"segment": "left", "brightness": 1}),
    ("look", {}),
    *(
        (verb, {key: name for key, name in EVERY_NAME.items() if key in model.model_fields} | more)
        for verb, model in COMMANDS.items()
        for more in (
            [{}]
            if verb not in dict(ALLOWED)
            else [{f.alias or n: 1} for n, f in model.model_fields.items() if n not in FREE_FIELDS]
        )
    ),
]


async def test_a_remote_may_give_only_its_commands_with_its_names(site):
    answers = set()
    async with site.socket(headers=STAFF) as socket:
        for verb, fields in REFUSED:
            response = await site.post(f"/api/{verb}", fields, headers=STAFF)
            assert response.status == 403, (verb, fields)
            await socket.send_json({verb: fields})
            answers |= {json.dumps(await response.json()), await socket.receive_str()}
        await socket.send_json({"no-verb": {}})
        answers.add(await socket.receive_str())
        assert len(answers) == 1, "The answer must not tell what exists."
        assert site.gateway.desk.last_command_at < 0
        for verb, fields in ALLOWED:
            assert (await site.post(f"/api/{verb}", fields, headers=STAFF)).status == 204
            await socket.send_json({verb: fields})
            assert await socket.receive_json() == {"done": verb}  # and so no status came
    assert site.gateway.desk.look("bar").brightness == 0.4


async def test_a_remote_cannot_stop_what_it_could_not_play(site):
    await site.post("/api/play", {"name": "private"}, headers=CONTROL)
    assert (await site.post("/api/stop", headers=STAFF)).status == 403
    assert site.gateway.desk.playing.name == "private"


async def test_a_listed_name_that_is_gone_is_a_warning_and_gives_no_other_away(site):
    response = await site.post("/api/scene", {"scene": "gone"}, headers=STAFF)
    assert response.status == 422
    assert "goner" not in await response.text()
    assert [each.key for each in site.gateway.plan.warnings] == [
        ("web", "remotes", "bar", "scenes")
    ]


async def test_remotes_cannot_take_the_last_websockets(site, monkeypatch):
    monkeypatch.setattr(sockets, "MAX_SOCKETS", 5)
    async with site.socket(headers=STAFF):
        assert await handshake(site, "/api/events", headers=STAFF) == 429
        assert await handshake(site, "/api/events", headers=CONTROL) == 101


@pytest.mark.parametrize(
    ("file", "token", "gets"),
    [
        ("edit-token", CONTROL_TOKEN, "control"),
        ("staff-token", CONTROL_TOKEN, "remote"),
        ("staff-token", EDIT_TOKEN, "remote"),
        ("other-token", STAFF_TOKEN, 401),
    ],
)
async def test_a_token_in_two_files_gets_the_lesser_rights(start, tmp_path, file, token, gets):
    web = editable(tmp_path, dim="bar")
    web["remotes"]["other"] = {"token_file": "other-token", "dim": "left"}
    (tmp_path / "other-token").write_text("the-other-remotes-token")
    (tmp_path / file).write_text(token)
    site = await start(web=web)
    assert await role(site, bearer(token)) == gets
    assert "hold the same token" in site.gateway.faults.by_name()["web"]


async def test_deleting_a_tokens_file_withdraws_it_at_a_reload_and_refuses_a_start(site, start):
    async with site.socket(headers=STAFF) as socket:
        (site.folder / "staff-token").unlink()
        await site.gateway.reload()
        async for _ in socket:
            pass
    assert [await role(site, each) for each in (STAFF, CONTROL, EDIT)] == [401, "control", "edit"]
    with pytest.raises(StartError, match=r"cannot read web\.edit_token_file"):
        await start(web={"edit_token_file": "staff-token"})


async def test_guesses_wait_in_line_but_hold_up_nobody_who_is_signed_in(monkeypatch):
    now, real_sleep = [0.0], asyncio.sleep

    async def sleep(seconds):
        now[0] += seconds
        await real_sleep(0)

    limit, holder_of = guesses.GuessLimit(), {b"staff": "staff", b"edit": "edit"}.get
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: now[0])
        patch.setattr(asyncio, "sleep", sleep)
        await limit.look_up("10.0.0.7", b"staff", holder_of)
        flood = asyncio.gather(
            *(limit.look_up("10.0.0.7", b"%d" % n, holder_of) for n in range(50))
        )
        await real_sleep(0)
        began = now[0]
        assert await limit.look_up("10.0.0.7", b"staff", holder_of) == "staff"
        assert await limit.look_up("10.0.0.8", b"edit", holder_of) == "edit"
        assert now[0] == began
        assert await limit.look_up("10.0.0.7", b"edit", holder_of) == "edit"
        assert await flood == [None] * 50
        assert now[0] == 20  # the 40 beyond the first ten, at two a second


async def test_the_server_makes_wrong_tokens_wait(start, tmp_path, monkeypatch):
    monkeypatch.setattr(guesses, "FREE_GUESSES", 0)
    site = await start(web=editable(tmp_path, **LISTED))
    assert await role(site, STAFF) == "remote"
    assert await role(site, WRONG) == 401
    waiting = asyncio.create_task(role(site, WRONG))
    for _ in range(5):
        assert await role(site, STAFF) == "remote"
    assert not waiting.done()
    waiting.cancel()
