import asyncio
import socket

import aiohttp
import pytest

from gateway.runtime.errors import StartError
from gateway.web import bodies, server

TOKEN = "correct-horse-battery"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
GUARDED = ["/metrics", "/api/status", "/api/patch", "/api/openapi.json", "/api/slots/sacn/1"]
SOCKETS = ["/api/events", "/dashboard/preview"]


@pytest.fixture
async def locked(start, tmp_path):
    (tmp_path / "token").write_text(f"\N{BYTE ORDER MARK}{TOKEN}\r\n")
    return await start(web={"token_file": "token"})


async def handshake(site, path, **options):
    try:
        async with site.socket(path, **options):
            return 101
    except aiohttp.WSServerHandshakeError as error:
        return error.status


async def test_all_but_the_page_and_the_health_check_need_the_token(locked):
    for path in "/healthz", "/", "/dashboard/main.js":
        assert (await locked.get(path)).status == 200
    for path in GUARDED:
        assert (await locked.get(path)).status == 401
        assert (await locked.get(path, headers=BEARER)).status == 200
    for path in SOCKETS:
        assert await handshake(locked, path) == 401
        assert await handshake(locked, path, headers=BEARER) == 101
        as_a_browser = ["pixelgate", f"token.{TOKEN.encode().hex()}"]
        assert await handshake(locked, path, protocols=as_a_browser) == 101
    for path in "/api/blackout", "/api/reload":
        assert (await locked.post(path, {"on": True})).status == 401
    assert not locked.gateway.desk.blackout


async def test_a_token_that_is_nearly_right_or_misplaced_is_refused(locked):
    for header in f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", "Bearer", "Bearer é", TOKEN:
        response = await locked.get("/api/status", headers={"Authorization": header})
        assert (response.status, response.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert (await locked.get(f"/api/status?token={TOKEN}")).status == 401
    assert await handshake(locked, "/api/events", protocols=["token.zz"]) == 401


async def test_the_token_is_never_logged_or_shown(locked, caplog):
    await locked.get(f"/{TOKEN}?token={TOKEN}", headers=BEARER)
    await locked.raw(f"GET / HTTP/1.1\r\nAuthorization : Bearer {TOKEN}\r\n\r\n".encode())
    await handshake(locked, "/api/events", protocols=[f"token.{TOKEN.encode().hex()}"])
    answers = [await (await locked.get(path, headers=BEARER)).text() for path in GUARDED]
    for text in caplog.text, *answers:
        assert TOKEN not in text
        assert TOKEN.encode().hex() not in text


async def test_a_reload_takes_up_a_new_token_and_signs_everybody_out(locked):
    async with locked.socket(headers=BEARER) as events:
        (locked.folder / "token").write_text("another-long-token")
        await locked.gateway.reload()
        async for _ in events:
            pass
    assert (await locked.get("/api/status", headers=BEARER)).status == 401

    (locked.folder / "token").write_text("")
    await locked.gateway.reload()
    await locked.until(lambda: "web" in locked.gateway.faults.by_name())
    assert (await locked.get("/api/status")).status == 401
    renewed = {"Authorization": "Bearer another-long-token"}
    assert (await locked.get("/api/status", headers=renewed)).status == 200


async def test_the_token_may_come_from_the_environment(start, monkeypatch):
    monkeypatch.setenv("FOYER_TOKEN", TOKEN)
    site = await start(web={"token_env": "FOYER_TOKEN"})
    assert (await site.get("/api/status")).status == 401
    assert (await site.get("/api/status", headers=BEARER)).status == 200


@pytest.mark.parametrize("token", ["", "1234", "two lines of\na long token"])
async def test_an_unusable_token_stops_the_start(start, monkeypatch, token):
    monkeypatch.setenv("FOYER_TOKEN", token)
    with pytest.raises(StartError, match="no usable token"):
        await start(web={"token_env": "FOYER_TOKEN"})


async def test_only_our_own_names_and_bare_addresses_are_served(start):
    site = await start(web={"hosts": ["Lights.Example"]})
    own = f"{socket.gethostname().partition('.')[0]}.local"
    for host in "localhost:8080", "LOCALHOST.", "10.0.0.5:80", "[::1]:80", own, "lights.example":
        assert (await site.get("/api/status", headers={"Host": host})).status == 200, host
    for host in "other.example", "localhost.other.example", "127.0.0.1.example", "a@localhost", "[":
        for path in "/", "/api/status":
            assert (await site.get(path, headers={"Host": host})).status == 403, host
    assert await handshake(site, "/api/events", headers={"Host": "other.example"}) == 403


async def test_another_sites_page_can_neither_command_nor_listen(site):
    for origin in "http://other.example", "null", "http://127.0.0.1:1":
        response = await site.post("/api/blackout", {"on": True}, headers={"Origin": origin})
        assert response.status == 403
        for path in SOCKETS:
            assert await handshake(site, path, origin=origin) == 403
    assert not site.gateway.desk.blackout
    assert await handshake(site, "/api/events", origin=f"http://127.0.0.1:{site.port}") == 101


async def test_outside_allow_this_machine_gets_only_the_health_check(start):
    site = await start(web={"allow": "10.0.0.0/24"})
    assert (await site.get("/healthz")).status == 200
    assert (await site.get("/api/status")).status == 403
    assert site.dropped == {"not_allowed": 1}


async def test_the_page_may_run_only_its_own_files_and_is_sent_once(site):
    page = await site.get("/")
    policy = page.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    assert (await site.get("/", headers={"If-None-Match": page.headers["ETag"]})).status == 304


POST = b"POST /api/master HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"


@pytest.mark.parametrize(
    "garbage",
    [
        b"\x16\x03\x01\x02\x00\x01\x00\x01\xfc\x03\x03",
        b"GET / HTTP/9.9\r\n\r\n",
        b"GET /" + b"a" * 10_000 + b" HTTP/1.1\r\n\r\n",
        b"GET http://[ HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n",
        b"GET / HTTP/1.1\r\nHost: \xff\xfe\r\nConnection: close\r\n\r\n",
        b"GET /api/events HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n",
        POST + b"Content-Length: -5\r\n\r\n",
        POST + b"Transfer-Encoding: chunked\r\n\r\nzz\r\n",
        POST + b"Content-Encoding: gzip\r\nContent-Length: 2\r\n\r\nno",
        POST + b"Expect: \xff\r\nContent-Length: 2\r\n\r\nno",
    ],
    ids=["tls", "version", "long", "url", "host", "upgrade", "length", "chunk", "gzip", "expect"],
)
async def test_garbage_is_refused_without_a_traceback(site, garbage, caplog):
    assert int((await site.raw(garbage)).split()[1]) >= 400
    assert site.dropped.total() == 1
    assert all(message.isprintable() for message in caplog.messages)
    assert (await site.get("/healthz")).status == 200


async def test_a_body_that_never_ends_is_given_up(site, monkeypatch):
    monkeypatch.setattr(bodies, "_BODY_TIMEOUT_S", 0.01)
    reader, writer = await asyncio.open_connection("127.0.0.1", site.port)
    writer.write(POST + b"Content-Length: 99\r\n\r\n{")
    assert b" 400 " in await reader.readline()
    writer.close()


async def test_a_silent_connection_is_closed(start, monkeypatch):
    monkeypatch.setattr(server, "IDLE_S", 0.05)
    assert await (await start()).raw(b"GET / HT") == b""


async def test_one_address_cannot_take_all_connections(site):
    held = [
        await asyncio.open_connection("127.0.0.1", site.port, local_addr=("127.0.0.2", 0))
        for _ in range(server.MAX_CONNECTIONS_EACH + 3)
    ]
    await site.until(lambda: site.dropped["over_limit"] == 3)
    assert (await site.get("/api/status")).status == 200
    for _, writer in held:
        writer.close()
