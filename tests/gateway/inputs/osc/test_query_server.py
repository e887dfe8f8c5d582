import time

import aiohttp
import pytest

from gateway.web.sockets import MAX_SOCKETS
from mappings.errors import MappingError
from mappings.model.commands import SetLook, SetMaster
from tests.support.controls import SIMULATED, foyer, plan_of
from tests.support.osc import ShowOnSockets
from tests.support.packets import Rgba, osc, osc_bundle
from tests.support.ports import free_port
from tests.support.waiting import PATIENCE_S, eventually


class Site:
    def __init__(self, on_sockets, session, port, **settings):
        self.on_sockets, self.get, self._session = on_sockets, session.get, session
        self.request = session.request
        self.mapping = on_sockets.mapping(query=port, **settings)
        self.running = on_sockets.start(query=port, **settings)
        self.dropped = self.running.app.input_stats["oscquery"].dropped

    async def json(self, path):
        return await (await self.get(path)).json()

    async def status(self, path, **headers):
        return (await self.get(path, headers=headers)).status

    async def socket(self, *listen_to, **options):
        socket = await self._session.ws_connect("/", **options)
        for path in listen_to:
            await ask(socket, "LISTEN", path)
        return socket


async def ask(socket, command, path):
    """The answer to a question shows that the command before it has been carried out."""
    await socket.send_json({"COMMAND": command, "DATA": path})
    await socket.send_bytes(osc("/segment/right/speed"))
    assert (await heard(socket)).startswith(b"/segment/right/speed")


async def heard(socket):
    return (await socket.receive(PATIENCE_S)).data


@pytest.fixture
async def start(tmp_path):
    port = free_port()
    async with aiohttp.ClientSession(f"http://127.0.0.1:{port}") as session:
        with ShowOnSockets(tmp_path) as on_sockets:
            yield lambda **settings: Site(on_sockets, session, port, **settings)
            await session.close()


@pytest.fixture
def site(start):
    return start()


async def test_host_info_leads_to_osc(site):
    info = await site.json("/?HOST_INFO")
    assert (info["NAME"], info["OSC_PORT"]) == ("Foyer", site.on_sockets.address[1])
    assert info["EXTENSIONS"]["LISTEN"] is True


async def test_one_attribute_can_be_asked_for(site):
    site.running.command(SetMaster(level=0.5))
    assert await site.json("/master?VALUE") == {"VALUE": [0.5]}
    assert await site.json("/segment/left/?FULL_PATH") == {"FULL_PATH": "/segment/left"}
    assert list((await site.json("/scene?CONTENTS"))["CONTENTS"]) == ["late_night"]
    assert await site.json("/scene?RANGE") == {}
    paths = "/scene?VALUE", "/scene/late_night?VALUE", "/master?HUE", "/nothing", "/a%0Ab"
    assert [await site.status(path) for path in paths] == [204, 204, 400, 404, 404]
    assert (await site.request("POST", "/master", json=[0])).status == 405
    assert site.dropped == {"rejected": 2, "unpatched": 2}


async def test_a_large_tree_arrives_whole(site):
    strips = {"cove": {"part": "APA102", "pixels": 400, **SIMULATED}}
    segments = {f"s{n}": {"strip": "cove", "offset": n, "count": 1} for n in range(400)}
    assert (await site.get("/")).content_length
    site.running.reload(site.mapping | {"strips": strips, "segments": segments, "scenes": {}})
    response = await site.get("/")
    assert response.content_length is None
    assert list((await response.json())["CONTENTS"]["segment"]["CONTENTS"]) == list(segments)


async def test_a_listener_hears_what_changes_until_it_ignores_it(site):
    socket = await site.socket("/segment/left/color", "/segment/left/speed", "/master")
    site.running.command(SetLook(segment="left", color="#ff8800"))
    assert await heard(socket) == osc("/segment/left/color", Rgba(255, 136, 0, 255))
    await ask(socket, "IGNORE", "/segment/left")
    site.running.command(SetLook(segment="left", color="#0000ff"))
    site.running.command(SetMaster(level=0.5))
    assert await heard(socket) == osc("/master", 0.5)


async def test_osc_over_the_socket_shares_fade_times_and_time_tags_with_udp(site):
    socket = await site.socket("/segment/left/fade")
    site.on_sockets.surface.sendto(osc("/segment/left/fade", 2.0), site.on_sockets.address)
    assert await heard(socket) == osc("/segment/left/fade", 2.0)
    await socket.send_bytes(osc_bundle(osc("/segment/*/speed", 0.25), at=time.time() + 0.1))
    site.running.wait_for_look("right", speed=0.25)


async def test_a_reload_that_changes_the_tree_is_told_and_listening_goes_on(site):
    socket = await site.socket("/master", "/segment/bar_top")
    site.running.reload(site.mapping | {"name": "Hall"})
    site.running.command(SetMaster(level=0.25))
    assert await heard(socket) == osc("/master", 0.25)
    site.running.reload(site.mapping | {"segments": {"left": {"strip": "cove"}}})
    assert await socket.receive_json(timeout=PATIENCE_S) == {"COMMAND": "PATH_CHANGED", "DATA": "/"}
    site.running.command(SetMaster(level=0.5))
    assert await heard(socket) == osc("/master", 0.5)
    assert await site.status("/segment/bar_top") == 404


async def test_bad_and_oversized_messages_are_counted_and_dropped(site):
    socket = await site.socket()
    await socket.send_bytes(b"\xff" * 9)
    await socket.send_str("{")
    assert "no JSON" in await heard(socket)
    await socket.send_json({"COMMAND": "LISTEN", "DATA": "/nothing"})
    assert "no such address" in await heard(socket)
    await socket.send_bytes(bytes(70_000))
    eventually(lambda: site.dropped == {"malformed": 2, "unpatched": 1, "over_limit": 1})
    assert await site.status("/") == 200


async def test_the_number_of_sockets_is_limited(site):
    sockets = [await site.socket() for _ in range(MAX_SOCKETS)]
    with pytest.raises(aiohttp.WSServerHandshakeError, match="429"):
        await site.socket()
    assert not any(each.closed for each in sockets)


@pytest.mark.parametrize("path", ["/", "/healthz?HOST_INFO"])
async def test_other_names_and_other_sites_are_refused(site, path):
    assert await site.status(path, Host="evil.example") == 403
    assert await site.status(path, Host="pixelgate-10-9-8-7.local") == 403
    assert await site.status(path, Host="pixelgate-127-0-0-1.local.:9001") == 200
    assert await site.status(path, Origin="http://evil.example") == 403
    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        await site.socket(origin="http://evil.example")


async def test_oscs_allow_applies(start):
    site = start(allow="10.0.0.0/24")
    assert "outside inputs.osc.allow" in (await site.json("/"))["error"]
    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        await site.socket()
    assert site.dropped == {"not_allowed": 2}


@pytest.mark.parametrize(("written", "port"), [(True, 9001), ("off", None), ("5678", 5678)])
def test_query_is_a_port_or_a_switch(tmp_path, written, port):
    plan = plan_of(tmp_path, foyer(inputs={"osc": {"query": written}}))
    assert plan.mapping.inputs.osc.query == port


@pytest.mark.parametrize("port", [9000, 8080])
def test_query_needs_a_port_of_its_own(tmp_path, port):
    with pytest.raises(MappingError, match=f"both listen on TCP port {port}"):
        plan_of(tmp_path, foyer(web={}, inputs={"osc": {"query": port}}))


async def test_ossia_reads_and_listens_in_its_own_spelling(site):
    bound = {"osc": [{"address": "/master/left", "set": "speed"}]}
    site.running.reload(site.mapping | {"segments": foyer(left=bound)["segments"]})
    assert await site.json("/master_left?FULL_PATH") == {"FULL_PATH": "/master/left"}
    socket = await site.socket("/master_left")
    site.running.command(SetLook(segment="left", speed=0.25))
    assert await heard(socket) == osc("/master_left", 0.25)
