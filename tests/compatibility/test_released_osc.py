"""The OSC addresses and the OSCQuery tree of release 0.1.0."""

import socket
import time

import aiohttp
import pytest
from pythonosc.osc_packet import OscPacket

from tests.compatibility.interface import (
    BLACK,
    BLACKED_OUT,
    BLUE,
    BURNING,
    EFFECTS,
    EVENING,
    GREEN,
    LIT,
    NIGHT,
    ORANGE,
    PLAYING,
    RED,
    WHITE,
    WINTER,
    assert_kept,
    differences,
    facts,
    left,
    running_foyer,
    wait_for,
)
from tests.support.packets import Rgba, length_prefixed, osc, osc_bundle, slip
from tests.support.waiting import PATIENCE_S

ON = (1, 1.0, 0.5, True, "on", "toggle", 100, 127, 255)
OFF = (0, 0.0, 0.4, False, "off", "toggle")

# The message, what follows, and perhaps what comes before.
BUILT_IN = [
    *[(("/segment/left/on", value), left(on=True)) for value in ON],
    *[(("/segment/left/on", value), left(on=False), LIT) for value in OFF],
    (("/segment/left/toggle",), left(on=True)),
    (("/segment/left/toggle", 1), left(on=False), LIT),
    (("/segment/left/toggle", "Off"), left(on=True)),
    (("/segment/left/brightness", 0.25), left(on=True, brightness=0.25)),
    (("/segment/left/brightness", 1), left(on=True, brightness=1)),
    (("/segment/left/brightness", 1.0000001), left(on=True, brightness=1)),
    (("/segment/left/brightness", 0), {"cove": [BLACK, BLACK, RED, RED]}, LIT),
    (("/segment/left/brightness", "0.25"), left(brightness=0.25)),
    (("/segment/left/brightness", "0,25"), left(brightness=0.25)),
    (("/segment/left/brightness", "40%"), left(brightness=0.4)),
    (("/segment/left/brightness", "Fader", 0.25, 0.75), left(brightness=0.25)),
    (("/segment/left/brightness/", 0.25), left(brightness=0.25)),
    (("/segment/left/speed", 0.25), left(speed=0.25)),
    (("/segment/left/color", 1.0, 0.5, 0.0), left(on=True, color=[1, 0.5, 0, 0])),
    (("/segment/left/color", 1, 0, 0), {"cove": [RED, RED, BLACK, BLACK]}),
    (("/segment/left/color", 1, 0, 0, 1), left(color=[1, 1, 1, 0])),
    (("/segment/left/color", 255, 136, 0), left(color=ORANGE)),
    (("/segment/left/color", "255 136 0"), left(color=ORANGE)),
    (("/segment/left/color", "#ff8800"), left(color=ORANGE)),
    (("/segment/left/color", "red"), left(color=[1, 0, 0, 0])),
    (("/segment/bar_top/color", Rgba(255, 136, 0, 99)), {"bar top": {"color": ORANGE}}),
    (("/segment/bar top/color", 1, 0, 0, 0.5), {"bar top": {"color": [1, 0, 0, 0.5]}}),
    (("/segment/left/rgb", 255, 136, 0), left(on=True, color=ORANGE)),
    (("/segment/left/rgb", 1, 1, 1), left(color=[1 / 255, 1 / 255, 1 / 255, 0])),
    (("/segment/left/rgb", Rgba(255, 136, 0)), left(color=ORANGE)),
    (("/segment/left/rgb", "#ff8800"), left(color=ORANGE)),
    (("/segment/left/kelvin", 2700), left(on=True, kelvin=2700)),
    (("/segment/left/kelvin", "2700K"), left(kelvin=2700)),
    (("/segment/left/kelvin", 1000), left(kelvin=1500)),
    (("/segment/left/kelvin", 40000), left(kelvin=10000)),
    *[(("/segment/left/effect", name), left(on=True, effect=name)) for name in EFFECTS],
    (("/segment/left/effect", "off"), left(effect="off"), BURNING),
    (("/segment/left/effect", "solid"), left(effect="off"), BURNING),
    (("/segment/left/source", "live"), left(source="live")),
    (("/segment/left/source", "look"), left(source="look")),
    (("/segment/left/source", "auto"), left(source="auto"), BURNING),
    (("/segment/both/color", "red"), {"both": {"on": True}, "cove": [RED] * 4}),
    (("/segment/*/on", 1), {name: {"on": True} for name in ("left", "right", "bar top")}),
    (("/segment/{left,right}/rgb", 0, 0, 255), {"cove": [BLUE] * 4, "bar top": {"on": False}}),
    (("/segment/[k-m]ef?/on", 1), left(on=True) | {"right": {"on": False}}),
    (("/segment/[!l]ight/on", 1), left(on=False) | {"right": {"on": True}}),
    (("/scene/evening",), EVENING),
    (("/scene/evening", 1), EVENING),
    (("/scene/evening", "Off"), EVENING),
    (("/play/winter",), WINTER),
    (("/play/night", 1.0), NIGHT),
    (("/playing", "winter"), WINTER),
    (("/playing", ""), {"playing": None}, PLAYING),
    (("/stop",), {"playing": None}, PLAYING),
    (("/master", 0.25), {"master": 0.25}),
    (("/master", 0), {"master": 0, "cove": [BLACK] * 4}, LIT),
    (("/blackout", 1), {"blackout": True, "cove": [BLACK] * 4}, LIT),
    (("/blackout", "toggle"), {"blackout": True}),
    (("/blackout", False), {"blackout": False}, BLACKED_OUT),
    (("/blackout/toggle",), {"blackout": True}),
    (("/blackout/toggle", 1), {"blackout": False}, BLACKED_OUT),
]

BOUND = [
    (("/own/on", 1), left(on=True)),
    (("/own/toggle",), left(on=True)),
    (("/own/brightness", 0.25), left(on=True, brightness=0.25)),
    (("/own/speed", 0.25), left(speed=0.25)),
    (("/own/color", "#ff8800"), left(color=ORANGE)),
    (("/own/red", 1.0), left(color=[1, 0.4, 0.6, 0])),
    (("/own/green", 1.0), left(color=[0.2, 1, 0.6, 0])),
    (("/own/blue", 1.0), left(color=[0.2, 0.4, 1, 0])),
    (("/own/white", 1.0), {"bar top": {"color": [0.2, 0.4, 0.6, 1]}}),
    (("/own/kelvin", 2700), left(on=True, kelvin=2700)),
    (("/own/daylight", 2700), left(on=False, kelvin=2700)),
    (("/own/effect", "fire"), left(effect="fire")),
    (("/own/source", "look"), left(source="look")),
    (("/own/pixels", 1.0), {"cove": [WHITE, WHITE, BLACK, BLACK]}),
    (("/own/pixels", "#ff0000"), {"cove": [RED, RED, BLACK, BLACK]}),
    (("/own/pixels", "#ff0000", "#0000ff"), {"cove": [RED, BLUE, BLACK, BLACK]}),
    (("/own/pixels", 1, 0, 0, 0, 0, 1), {"cove": [RED, BLUE, BLACK, BLACK]}),
    (("/own/pixels", bytes(GREEN + BLUE)), {"cove": [GREEN, BLUE, BLACK, BLACK]}),
    (("/own/inverted", 25), left(brightness=0.75)),
    (("/midi/on", 64), left(on=True)),
    (("/midi/on", 63), left(on=False), LIT),
    (("/midi/brightness", 32), left(brightness=32 / 127)),
    (("/midi/brightness", 200), left(on=True, brightness=1)),
    (("/midi/brightness", "40%"), left(brightness=0.4)),
    (("/midi/color", 127, 32, 0), left(color=[1, 32 / 127, 0, 0])),
    (("/midi/kelvin", 0), left(kelvin=1500)),
    (("/midi/kelvin", 63.5), left(kelvin=5750)),
    (("/midi/effect", "fire"), left(effect="fire")),
    (("/midi/effect", 0), left(effect="off"), BURNING),
    (("/midi/source", 64), left(source="live")),
    (("/midi/source", 127), left(source="look")),
    (("/own/master", 0.25), {"master": 0.25}),
    (("/own/blackout", 1), {"blackout": True}),
    (("/own/blackout_toggle",), {"blackout": True}),
    (("/cue/1", "The cue's label"), EVENING),
    (("/cue/2",), WINTER),
    (("/cue/3",), {"playing": None}, PLAYING),
]

FIRST_VALUES = {
    "/segment/left/on": [0],
    "/segment/left/brightness": [1],
    "/segment/left/speed": [0.5],
    "/segment/left/color": [0.2, 0.4, 0.6],
    "/segment/left/rgb": [51, 102, 153],
    "/segment/left/effect": ["off"],
    "/segment/left/source": ["auto"],
    "/segment/bar_top/color": [0.2, 0.4, 0.6, 0],
    "/segment/both/on": [0],
    "/master": [1],
    "/blackout": [0],
    "/playing": [""],
    "/own/green": [0.4],
    "/own/inverted": [0],
    "/midi/brightness": [127],
}


class Surface(socket.socket):
    """A control surface on UDP, which keeps the last arguments that each address was sent."""

    def __init__(self):
        super().__init__(type=socket.SOCK_DGRAM)
        self.bind(("127.0.0.1", 0))
        self.setblocking(False)
        self._values = {}

    def values(self):
        try:
            while True:
                self._values |= unpacked(self.recv(65536))
        except BlockingIOError:
            return self._values


def unpacked(packet):
    return {each.message.address: each.message.params for each in OscPacket(packet).messages}


def query_url(running):
    return f"http://127.0.0.1:{running.mapping['inputs']['osc']['query']}"


@pytest.mark.parametrize("case", BUILT_IN + BOUND, ids=lambda case: " ".join(map(repr, case[0])))
def test_a_message_has_its_effect(foyer, case):
    message, *outcome = case
    with foyer.changing_to(*outcome):
        foyer.send("osc", osc(*message))


def test_a_buttons_release_does_nothing(foyer):
    buttons = ["/segment/left/toggle", "/blackout/toggle", "/scene/evening", "/play/winter"]
    foyer.send("osc", *[osc(address, 0) for address in buttons], osc("/master", 0.5))
    foyer.expect(left(on=False) | {"blackout": False, "playing": None, "master": 0.5})


def test_a_flash_blinks_and_leaves_the_look_off(foyer):
    foyer.send("osc", osc("/own/flash", 60))
    foyer.wait_until(lambda: foyer.colours("cove")[0] != BLACK, "a blink")
    foyer.expect(left(on=False))
    foyer.send("osc", osc("/own/flash", 0.01))


@pytest.mark.parametrize("time_given", [20, "20000ms"])
def test_a_segments_fade_slows_its_later_changes(foyer, time_given):
    foyer.send("osc", osc("/segment/left/fade", time_given), osc("/segment/left/color", "red"))
    with Surface() as surface:
        surface.sendto(osc("/segment/left/fade"), foyer.address("osc"))
        wait_for(surface.values, {"/segment/left/fade": [20]})
    foyer.send("osc", osc("/segment/left/fade", 0), osc("/segment/right/color", "red"))
    foyer.wait_until(lambda: foyer.colours("cove")[2] == RED, "the segment with no fade")
    assert foyer.colours("cove")[0] != RED


def test_a_bundle_applies_its_good_messages_and_waits_for_its_time(foyer):
    due = time.time() + 0.2
    messages = osc("/master", 0.5), osc("/segment/nobody/on", 1), osc("/segment/left/on", 1)
    with foyer.changing_to(left(on=True) | {"master": 0.5}):
        foyer.send("osc", osc_bundle(*messages, at=due))
    assert time.time() > due - 0.01


@pytest.mark.parametrize("framed", [slip, length_prefixed, bytes])
def test_tcp_takes_each_framing_and_answers_in_it(foyer, framed):
    with socket.create_connection(foyer.address("osc"), PATIENCE_S) as connection:
        with foyer.changing_to({"master": 0.5}):
            connection.sendall(framed(osc("/master", 0.5)))
        connection.sendall(framed(osc("/master")))
        answer = framed(osc("/master", 0.5))
        with connection.makefile("rb") as stream:
            assert stream.read(len(answer)) == answer


def test_an_address_without_arguments_is_answered_with_its_value(foyer):
    with Surface() as surface:
        asked = FIRST_VALUES | {"/segment/left/kelvin": [0], "/segment/left/fade": [0]}
        for address in asked:
            surface.sendto(osc(address), foyer.address("osc"))
        surface.sendto(osc("/segment/right/*"), foyer.address("osc"))
        by_pattern = {"/segment/right/on": [0], "/segment/right/speed": [0.5]}
        wait_for(surface.values, asked | by_pattern)
        types = {
            "/segment/left/on": [int],
            "/segment/left/rgb": [int, int, int],
            "/segment/left/brightness": [float],
            "/blackout": [int],
        }
        assert {key: list(map(type, surface.values()[key])) for key in types} == types


def test_feedback_gives_every_value_and_then_each_change(tmp_path, broker):
    with Surface() as surface:
        target = {"host": "127.0.0.1", "port": surface.getsockname()[1]}
        inputs = {"osc": {"feedback": [target]}, "mqtt": broker.settings}
        with running_foyer(tmp_path, inputs=inputs) as running:
            wait_for(surface.values, {"/master": [1], "/segment/bar_top/color": [0, 0, 0, 1]})
            running.reset()
            wait_for(surface.values, FIRST_VALUES | {"/play/winter": [0], "/cue/2": [0]})
            running.command("look", {"segment": "left", "kelvin": 2700, "brightness": 0.25})
            running.command(*PLAYING)
            running.command(*BLACKED_OUT)
            changes = {
                "/segment/left/on": [1],
                "/segment/left/kelvin": [2700],
                "/segment/both/brightness": [0.25],
                "/own/inverted": [75],
                "/blackout": [1],
                "/playing": ["winter"],
                "/play/winter": [1],
                "/cue/2": [1],
            }
            wait_for(surface.values, changes)


# OSCQuery


def tree_facts(node):
    yield from facts(node, node["FULL_PATH"], without={"FULL_PATH", "CONTENTS", "DESCRIPTION"})
    for name, child in node.get("CONTENTS", {}).items():
        yield f"{node['FULL_PATH']} holds {name}"
        yield from tree_facts(child)


async def test_the_tree_keeps_its_addresses_types_ranges_and_values(foyer):
    for name in ("island", "step"):
        foyer.command("look", {"segment": name, "on": True})
    async with aiohttp.ClientSession(query_url(foyer)) as client, client.get("/") as answer:
        found = list(tree_facts(await answer.json()))
    assert_kept("oscquery.txt", found)


async def test_oscquery_answers_for_one_node_one_attribute_and_the_host(foyer):
    extensions = ["ACCESS", "VALUE", "RANGE", "DESCRIPTION", "LISTEN", "PATH_CHANGED"]
    bodies = {
        "/segment/left": {"CONTENTS": {"on": {"FULL_PATH": "/segment/left/on"}}},
        "/master?FULL_PATH": {"FULL_PATH": "/master"},
        "/master?TYPE": {"TYPE": "f"},
        "/master?VALUE": {"VALUE": [1]},
        "/master?RANGE": {"RANGE": [{"MIN": 0, "MAX": 1}]},
        "/master?ACCESS": {"ACCESS": 3},
        "/master?DESCRIPTION": {},
        "/scene?CONTENTS": {"CONTENTS": {"evening": {"TYPE": "N"}}},
        "/?HOST_INFO": {
            "NAME": "Foyer",
            "OSC_PORT": foyer.ports["osc"],
            "OSC_TRANSPORT": "UDP",
            "EXTENSIONS": dict.fromkeys(extensions, True),
        },
    }
    statuses = {"/nothing": 404, "/master?NOTHING": 400, "/segment?VALUE": 204, "/stop?VALUE": 204}
    async with aiohttp.ClientSession(query_url(foyer)) as client:
        for path, expected in bodies.items():
            async with client.get(path) as answer:
                assert not differences(await answer.json(), expected, path)
        for path, expected in statuses.items():
            async with client.get(path) as answer:
                assert answer.status == expected, path


async def test_oscquerys_websocket_takes_osc_and_follows_values(foyer):
    async with aiohttp.ClientSession(query_url(foyer)) as client, client.ws_connect("/") as ws:

        async def hear_until(last):
            heard = {}
            while differences(heard, last):
                heard |= unpacked(await ws.receive_bytes(timeout=PATIENCE_S))
            return heard

        await ws.send_json({"COMMAND": "NOTHING"})
        assert "error" in await ws.receive_json(timeout=PATIENCE_S)

        await ws.send_json({"COMMAND": "LISTEN", "DATA": "/master"})
        await ws.send_json({"COMMAND": "LISTEN", "DATA": "/segment/left"})
        await ws.send_bytes(osc("/master", 0.5))
        await hear_until({"/master": [0.5]})

        await ws.send_json({"COMMAND": "IGNORE", "DATA": "/master"})
        await ws.send_bytes(osc_bundle(osc("/master", 0.25), osc("/segment/left/speed", 0.25)))
        assert (await hear_until({"/segment/left/speed": [0.25]})).get("/master") != [0.25]

        foyer.command("save-scene", {"name": "new"})
        async for message in ws:
            if message.type is aiohttp.WSMsgType.TEXT:
                break
        assert message.json() == {"COMMAND": "PATH_CHANGED", "DATA": "/"}
        foyer.command("delete-scene", {"name": "new"})
