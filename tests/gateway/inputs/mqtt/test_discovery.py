"""What Home Assistant is told of looks, and how long that is."""

import json
from collections import Counter
from types import SimpleNamespace

import pytest

from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.home_assistant.discovery import parse_entities
from gateway.inputs.mqtt.states import States
from gateway.show.owner import Owner
from gateway.web.commands import carry_out
from mappings.model.mqtt import MqttInput
from tests.support.controls import DeskOnly, foyer, plan_of
from tests.support.recipes import HOME, house_jobs


def device_of(tmp_path, lights):
    strips = {"cove": {"part": "APA102", "pixels": lights, "output": {"type": "simulator"}}}
    segments = {f"step {n}": {"strip": "cove", "offset": n, "count": 1} for n in range(lights)}
    plan = plan_of(
        tmp_path, {"version": 1, "name": "Foyer", "strips": strips, "segments": segments}
    )
    return Device(plan, MqttInput())


def light_state(show, name):
    owners = SimpleNamespace(owner=lambda _: Owner("look", ""))
    states = States(show.desk, owners, dict).of(name, Device(show.plan, MqttInput(prefix="p")))
    return states[f"p/{name}/state"]


def test_the_rarer_entities_are_disabled_and_can_be_read_back(tmp_path):
    device = device_of(tmp_path, 1)
    components = json.loads(device.config)["components"]
    disabled = {key.partition("-")[0] for key, each in components.items() if not each.get("en", 1)}
    assert disabled == {"color2", "color3", "size", "direction", "value", "text"}
    read_back = {key: each[:2] for key, each in parse_entities(device.config.encode()).items()}
    assert read_back == {key: each[:2] for key, each in device.entities.items()}


@pytest.mark.parametrize(
    ("lights", "kept", "left_out"),
    [(150, "size", None), (300, "palette", "size"), (600, "speed", "palette")],
)
def test_a_large_rig_leaves_out_entities_to_fit_in_a_megabyte(tmp_path, lights, kept, left_out):
    device = device_of(tmp_path, lights)
    assert len(device.config) < 1 << 20
    kinds = Counter(key.partition("-")[0] for key in device.entities)
    assert (kinds["light"], kinds[kept], kinds[left_out]) == (lights, lights, 0)


async def test_a_lights_state_has_what_its_effect_uses_and_can_be_sent_back(tmp_path):
    first, second = (DeskOnly(plan_of(tmp_path, foyer())) for _ in range(2))
    assert "palette" not in light_state(first, "left")
    look = {"effect": "comet", "palette": "colors", "color": "red", "color3": "blue", "size": 0.2}
    await carry_out(first.desk, "look", {"segment": "left", "text": "unused", **look}, None)
    state = light_state(first, "left")
    assert json.loads(state).items() >= {"color3": "#0000ff", "size": 0.2}.items()
    second.router("p").receive("p/left/set", state.encode(), False)
    assert second.desk.looks["left"] == first.desk.looks["left"].model_copy(update={"text": ""})


@pytest.mark.parametrize(
    ("job", "expected"),
    [
        ("Three colours along the shelf", {"color2": "#00ff00", "color3": "#0000ff"}),
        ("A message", {"effect": "text", "text": "Dinner is ready"}),
    ],
)
def test_the_recipes_messages_are_obeyed(tmp_path, job, expected):
    strips = {name: each | {"output": "simulator"} for name, each in HOME["strips"].items()}
    show = DeskOnly(plan_of(tmp_path, HOME | {"version": 1, "strips": strips}))
    sent = house_jobs()[job]["data"]
    show.router("pixelgate/home").receive(sent["topic"], sent["payload"].encode(), False)
    assert json.loads(light_state(show, sent["topic"].split("/")[2])).items() >= expected.items()
