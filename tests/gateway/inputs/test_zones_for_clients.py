"""OSC and MQTT speak to a zone as they do to a segment."""

import json
import socket
from types import SimpleNamespace

import pytest

from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.states import States
from gateway.protocols import osc
from gateway.runtime.events import Signal
from gateway.show.owner import Owner
from mappings.model.commands import SetLook
from mappings.model.mqtt import MqttInput
from mappings.model.osc import FeedbackTarget
from tests.support.controls import DeskOnly, InProcess, foyer, plan_of
from tests.support.ports import free_port
from tests.support.waiting import PATIENCE_S


@pytest.fixture
def show(tmp_path):
    zones = {"cove": ["left", "right"], "room": ["cove", "bar top"]}
    return DeskOnly(plan_of(tmp_path, foyer(zones=zones)))


def send(show, address, *values):
    answers = []
    show.dispatcher().receive(osc.build(address, values), "127.0.0.1", reply=answers.append)
    return answers


def test_osc_toggles_a_zone_as_one_and_answers_for_it(show):
    send(show, "/segment/right/on", 1)
    assert send(show, "/segment/cove/on") == [osc.build("/segment/cove/on", [1])]
    send(show, "/segment/cove/toggle")
    assert not any(look.on for look in show.desk.looks.values())


def test_a_pattern_matches_a_zone_only_by_its_whole_name(show):
    send(show, "/segment/*/effect", "comet")
    assert [each.segment for each in show.commands] == ["left", "right", "bar top"]
    assert osc.build("/segment/cove/effect", ["comet"]) in send(show, "/segment/cove/*")


def test_a_zone_is_a_light_whose_state_follows_its_members(show):
    device = Device(show.plan, MqttInput(prefix="p"))
    components = json.loads(device.config)["components"].values()
    modes = {c["name"]: c["supported_color_modes"][0] for c in components if "schema" in c}
    assert (len(modes), modes["cove"], modes["room"]) == (5, "rgb", "rgbw")
    owners = SimpleNamespace(owner_changed=Signal(), owner=lambda _: Owner("look", ""))
    states, marked = States(show.desk, owners, dict), []
    with states.watched(marked.extend):
        show.router("p").receive("p/cove/set", b"ON", retained=False)
    assert set(marked) == {"left", "right", "cove", "room"}
    assert json.loads(states.of("room", device)["p/room/state"])["state"] == "ON"


@pytest.mark.parametrize(
    ("written", "port"),
    [
        ({"host": "broker.local:1884"}, 1884),
        ({"host": "mqtt://broker.local:1884"}, 1884),
        ({"host": "mqtt://broker.local"}, 1883),
        ({"host": "broker.local", "tls": True}, 8883),
    ],
)
def test_a_brokers_host_may_carry_its_scheme_and_port(written, port):
    settings = MqttInput.model_validate(written)
    assert (settings.host, settings.port) == ("broker.local", port)


def test_a_feedback_targets_host_may_carry_its_port():
    target = FeedbackTarget.model_validate({"host": "desk.local:9001"})
    assert (target.host, target.port) == ("desk.local", 9001)


def test_osc_feedback_tells_of_a_zone_when_a_member_changes(tmp_path):
    with socket.socket(type=socket.SOCK_DGRAM) as desk:
        desk.bind(("127.0.0.1", 0))
        desk.settimeout(PATIENCE_S)
        feedback = {"host": f"127.0.0.1:{desk.getsockname()[1]}"}
        inputs = {"osc": {"bind": "127.0.0.1", "port": free_port(), "feedback": feedback}}
        mapping = foyer(zones={"cove": ["left", "right"]}, inputs=inputs)
        with InProcess(tmp_path, mapping) as running:
            heard = iter(lambda: desk.recv(1024), None)
            assert osc.build("/segment/cove/on", [0]) in heard
            running.command(SetLook(segment="right", on=True))
            assert osc.build("/segment/cove/on", [1]) in heard
