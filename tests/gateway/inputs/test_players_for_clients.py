"""Several players over OSC and MQTT, and in Home Assistant."""

import json
import time

import pytest

from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.states import States
from gateway.inputs.osc.query.tree import Tree
from mappings.model.commands import Pause, Play, Resume, Seek, Stop
from tests.support.controls import DeskOnly, foyer, plan_of
from tests.support.packets import osc

STEPS = {"steps": [{"scene": "late night", "for": 60}]}
VENUE = {
    "inputs": {"osc": {}, "mqtt": {"prefix": "p"}},
    "playlists": {"evening": STEPS, "house": STEPS | {"player": "front yard"}},
    "controls": {
        "osc": [
            {"address": "/bar", "set": "seek", "range": [0, 127], "player": "front yard"},
            {"address": "/hold", "do": {"pause": {"player": "main"}}},
        ]
    },
}
YARD = {"player": "front yard"}


@pytest.fixture
def show(tmp_path):
    show = DeskOnly(plan_of(tmp_path, foyer(**VENUE)))
    show.desk.apply([Play(name="house")], time.monotonic())
    show.commands = []
    return show


@pytest.mark.parametrize(
    ("message", "commands"),
    [
        (["/pause"], [Pause()]),
        (["/pause", 0], []),
        (["/resume", "front yard"], [Resume(**YARD)]),
        (["/stop", "front_yard"], [Stop(**YARD)]),
        (["/stop", "front garden"], []),
        (["/seek", 12.5], [Seek(position=12.5)]),
        (["/seek", "1min"], [Seek(position=60)]),
        (["/seek", "1:30"], [Seek(position=90)]),
        (["/seek", "main", "1:00:02.5"], [Seek(position=3602.5, player="main")]),
        (["/seek", "1:75"], []),
        (["/seek", 3, "main"], [Seek(position=3, player="main")]),
        (["/seek", "mian", 3], []),
        (["/player/front_yard/seek", 3], [Seek(position=3, **YARD)]),
        (["/fade/2/player/main/stop"], [Stop(player="main", fade=2)]),
        (["/player/front_yard/playing", ""], [Stop(**YARD)]),
        (["/bar", 63.5], [Seek(position=30, **YARD)]),
        (["/hold"], [Pause(player="main")]),
        (["/s*", 1], []),
    ],
)
def test_osc_names_a_player_by_its_address_or_an_argument(show, message, commands):
    show.dispatcher().receive(osc(*message), "desk")
    assert show.commands == commands


@pytest.mark.parametrize(
    ("stem", "payload", "commands"),
    [
        ("pause", "PRESS", [Pause()]),
        ("stop", "front yard", [Stop(**YARD)]),
        ("seek", "90", [Seek(position=90)]),
        ("seek", "0:45", [Seek(position="0:45")]),
        ("play", "Off", [Stop(player="main")]),
        ("player/front_yard/play", "Off", [Stop(**YARD)]),
        ("player/front yard/resume", "ON", [Resume(**YARD)]),
        ("player/back/resume", "ON", []),
    ],
)
def test_mqtt_names_a_player_by_its_topic_or_the_payload(show, stem, payload, commands):
    show.router("p").receive(f"p/show/{stem}/set", payload.encode(), False)
    assert show.commands == commands


def test_each_player_reports_what_it_has(show):
    show.desk.apply([Pause()], time.monotonic())
    device = Device(show.plan, show.plan.mapping.inputs.mqtt)
    states, tree = States(show.desk, None, dict).of(None, device), Tree(show.plan, show.desk, {})
    assert states["p/show/play/state"] == "Off"
    assert states["p/show/player/front_yard/play/state"] == "house"
    assert json.loads(states["p/show/player/front_yard/playing/state"])["paused"]
    paths = "/playing", "/player/front_yard/playing"
    assert [tree.method(path).values for path in paths] == [("",), ("house",)]


def test_home_assistant_has_a_select_and_controls_for_each_player(show):
    config = json.loads(Device(show.plan, show.plan.mapping.inputs.mqtt).config)
    by_name = {each["name"]: each for each in config["components"].values()}
    assert by_name["Play"]["options"] == ["Off", "evening"]
    assert by_name["front yard play"]["options"] == ["Off", "house"]
    assert by_name["front yard pause"]["command_topic"] == "p/show/player/front_yard/pause/set"
    assert (by_name["Seek"]["platform"], by_name["Resume"]["platform"]) == ("number", "button")
