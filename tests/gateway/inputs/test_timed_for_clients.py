"""`style`, `for` and overlays, from every client."""

import json
import time
from itertools import pairwise

import pytest
import yaml

from gateway.inputs.mqtt.router import Router
from gateway.inputs.osc.query.tree import Tree
from gateway.protocols import osc
from gateway.runtime.input_stats import InputStats
from gateway.web.commands import carry_out
from mappings.errors import MappingError
from mappings.loader import EXAMPLES
from mappings.model.commands import Play
from mappings.model.topics import Topics
from tests.support.bench import Bench
from tests.support.clips import ClipBench, counting, shop
from tests.support.controls import DeskOnly, foyer, plan_of

BLUE, BLACK = (0, 0, 255), (0, 0, 0)
BINDINGS = [
    {"address": "/sensor", "set": "on", "fade": 2, "style": "wipe", "for": "1min"},
    {"address": "/bell", "set": "overlay", "for": 3},
]


@pytest.fixture
def show(tmp_path):
    inputs = {"osc": {}, "mqtt": {"host": "127.0.0.1"}}
    return DeskOnly(plan_of(tmp_path, foyer(left={"osc": BINDINGS}, inputs=inputs)))


def send(show, *messages):
    dispatcher, answers = show.dispatcher(), []
    for address, *values in messages:
        dispatcher.receive(osc.build(address, values), "127.0.0.1", reply=answers.append)
    return answers


def publisher(bench, monkeypatch):
    monkeypatch.setattr(time, "monotonic", bench.clock.time)
    router = Router(bench.desk, stats := InputStats("MQTT"), bench.plan, Topics("p"))

    def publish(topic, payload):
        router.receive(topic, json.dumps(payload).encode(), False)
        assert not stats.dropped

    return publish


async def test_every_client_gives_a_look_its_style_and_its_time(show):
    def timing():
        (command,), show.commands = show.commands, ()
        return command.on, command.fade, command.style, command.for_s

    timed = {"fade": 2, "style": "Wipe", "for": "1min"}
    await carry_out(show.desk, "look", {"segment": "left", "on": True} | timed, None)
    assert timing() == (True, 2, "wipe", 60)
    send(show, *((f"/segment/left/{k}", v) for k, v in timed.items()), ("/segment/left/on", 1))
    assert timing() == (True, 2, "wipe", 60)
    send(show, ("/sensor", 1))
    assert timing() == (True, 2, "wipe", 60)
    light = {"state": "ON", "transition": 2, "style": "wipe", "for": 60}
    show.router("p").receive("p/left/set", json.dumps(light).encode(), False)
    assert timing() == (True, 2, "wipe", 60)


def test_a_binding_that_changes_no_look_takes_no_time(tmp_path):
    controls = {"osc": [{"address": "/fader", "set": "master", "for": 3}]}
    with pytest.raises(MappingError, match="for means nothing for master"):
        plan_of(tmp_path, foyer(inputs={"osc": {}}, controls=controls))


def test_osc_answers_with_the_style_and_oscquery_lists_the_choices(show):
    answers = send(show, ("/segment/left/style", "inward"), ("/segment/left/style",))
    assert answers == [osc.build("/segment/left/style", ["inward"])]
    tree = Tree(show.plan, show.desk, {("left", "style"): "inward"})
    left = json.loads("".join(tree.node("/segment/left")))["CONTENTS"]
    assert left["style"]["VALUE"] == ["inward"]
    assert "wipe-back" in left["style"]["RANGE"][0]["VALS"]
    assert (left["for"]["VALUE"], left["overlay"]["TYPE"]) == ([0], "s")


@pytest.mark.parametrize(
    "message",
    [
        ("/segment/left/overlay", "color", "blue", "blend", "over", "for", 3),
        ("/segment/left/overlay", "for", "3s", "color", 0.0, 0.0, 1.0),
        ("/segment/left/overlay", "color 0 0 255 for 3"),
        ("/segment/left/overlay", '{"color": "#0000ff", "for": 3}'),
        ("/bell", "color blue"),
    ],
)
def test_an_overlay_is_one_osc_message(show, message):
    send(show, message)
    overlay = show.desk.overlays.showing()["left"]
    assert (overlay.look.color, show.commands[0].for_s) == ((0, 0, 1, 0), 3)
    send(show, (message[0], 0))
    assert not show.desk.overlays.showing()


@pytest.mark.parametrize(
    "text",
    ["color", "blue 3", "color blue fro 3", "{", "effect nonesuch", "source live", '{"fro": 3}'],
)
def test_an_overlay_that_cannot_be_read_is_refused(show, text):
    send(show, ("/segment/left/overlay", text))
    assert dict(show.input_stats["osc"].dropped.items()) == {"rejected": 1}
    assert not show.desk.overlays.showing()


def test_an_overlay_has_a_topic_of_its_own(show):
    router = show.router("p")
    router.receive("p/left/overlay/set", b'{"effect": "twinkle", "blend": "add"}', False)
    assert show.desk.overlays.showing()["left"].blend == "add"
    router.receive("p/left/overlay/set", b"OFF", False)
    assert not show.desk.overlays.showing()


@pytest.mark.parametrize("under", ["off", "on", "clip"])
def test_home_assistant_s_flash_with_a_colour_leaves_things_as_they_were(
    tmp_path, monkeypatch, under
):
    clips = {"c": {"file": counting(tmp_path / "c.fseq", frames=1), "loop": True}}
    bench = ClipBench(shop(clips=clips), monkeypatch)
    publish = publisher(bench, monkeypatch)
    if under == "on":
        publish("p/b/set", {"state": "ON", "color": {"r": 255, "g": 0, "b": 0}})
    elif under == "clip":
        bench.command(Play(name="c"))
    bench.wait(0.5)
    before, looks = bench.history()[-1][1], dict(bench.desk.looks)
    publish("p/b/set", {"state": "ON", "flash": 2, "color": {"r": 0, "g": 0, "b": 255}})
    bench.wait(3)
    shown = [before, *(frame[1] for frame in bench.history())]
    assert [new for old, new in pairwise(shown) if new != old] == [BLUE, before] * 4
    assert bench.desk.looks == looks
    assert bool(bench.desk.playing) == (under == "clip")
    bench.scheduler.stop()


def test_the_hall_s_recipe_lights_the_way_down_and_rings(monkeypatch):
    bench = Bench(yaml.safe_load((EXAMPLES / "hall.yaml").read_text("utf-8")))
    publish = publisher(bench, monkeypatch)

    def ends_lit(after_s):
        bench.wait(after_s)
        return bench.shown("stairs")[0] != BLACK, bench.shown("stairs")[-1] != BLACK

    publish("zigbee2mqtt/landing", {"occupancy": True})
    assert [ends_lit(1), ends_lit(2)] == [(False, True), (True, True)]
    publish("zigbee2mqtt/landing", {"occupancy": False})
    publish("house/doorbell", "ON")
    bench.wait(0.1)
    assert bench.shown("stairs") == [BLUE] * 240
    assert [ends_lit(56), ends_lit(2), ends_lit(2)] == [(True, True), (True, False), (False, False)]
