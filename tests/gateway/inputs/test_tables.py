"""Each row of the tables of look properties and of commands reaches every client."""

import json

import pytest

from gateway.inputs.mqtt.home_assistant.abbreviations import spelt_out
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.osc.query.tree import Tree
from gateway.protocols import osc
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from gateway.show.stored.snapshot import snapshot
from gateway.web.commands import carry_out
from gateway.web.layout import layout_message
from gateway.web.models import LookStatus
from hardware.colour.black_body import kelvin_to_color
from mappings.model.commands import COMMANDS, SHOW_CONTROLS, SHOW_VALUES
from mappings.model.properties import BESIDE_THE_LIGHT, PROPERTIES
from tests.support.controls import DeskOnly, foyer, plan_of

INPUTS = {"osc": {}, "mqtt": {"host": "127.0.0.1", "prefix": "p"}}
SAMPLES = {
    "switch": (True, "ON", True),
    "level": (0.25, "25", 0.25),
    "seconds": (3, "3", 3),
    "text": ("{time} 12", "{time} 12", "{time} 12"),
    "kelvin": (3000, "3000", 3000),
    "color": ("#ff0000", "#ff0000", (1, 0, 0, 0)),
}


def sample(value):
    """One that is no default: as OSC and JSON give it, as an MQTT payload, and as it is held."""
    return (list(value.choices)[-1],) * 3 if value.choices else SAMPLES[value.kind]


def send_osc(show, address, *values):
    show.dispatcher().receive(osc.build(address, values), "127.0.0.1")


def entities(plan):
    components = json.loads(Device(plan, plan.mapping.inputs.mqtt).config)["components"]
    return {each.get("command_topic"): each for each in map(spelt_out, components.values())}


@pytest.mark.parametrize("name", PROPERTIES)
async def test_a_property_is_set_by_the_api_osc_a_binding_and_a_scene(tmp_path, name):
    sent, _, held = sample(PROPERTIES[name].value)
    bound = {"osc": [{"address": "/bound", "set": name}]}
    scenes = {"one": {"segments": {"left": {name: sent}}}}
    plan = plan_of(tmp_path, foyer(left=bound, inputs=INPUTS, scenes=scenes))
    shows = over_api, over_osc, by_binding, by_scene = [DeskOnly(plan) for _ in range(4)]
    assert getattr(over_api.desk.looks["left"], name) != held

    await carry_out(over_api.desk, "look", {"segment": "left", name: sent}, None)
    send_osc(over_osc, f"/segment/left/{name}", sent)
    send_osc(by_binding, "/bound", sent)
    send_osc(by_scene, "/scene/one")

    assert [getattr(each.desk.looks["left"], name) for each in shows] == [held] * 4


@pytest.mark.parametrize("name", PROPERTIES)
async def test_a_property_is_reported_saved_and_offered(tmp_path, name):
    sent, _, held = sample(PROPERTIES[name].value)
    plan = plan_of(tmp_path, foyer(inputs=INPUTS))
    desk = DeskOnly(plan).desk
    await carry_out(desk, "look", {"segment": "left", name: sent}, None)

    status = LookStatus.model_validate(desk.as_shown("left"), from_attributes=True)
    restarted = Desk(plan, SavedState.model_validate_json(desk.saved().model_dump_json()), 0)
    scene = snapshot(desk, ["left"], 0).segments["left"]
    assert [getattr(each, name) for each in (status, restarted.looks["left"], scene)] == [held] * 3
    assert Tree(plan, desk, {}).method(f"/segment/left/{name}").values
    controls = json.loads(layout_message(plan))["layout"]["properties"]
    assert name in [each["name"] for each in controls]


@pytest.mark.parametrize("name", BESIDE_THE_LIGHT)
def test_a_property_beside_the_light_has_a_topic_and_an_entity(tmp_path, name):
    _, payload, held = sample(PROPERTIES[name].value)
    show = DeskOnly(plan := plan_of(tmp_path, foyer(inputs=INPUTS)))
    show.router("p").receive(f"p/left/{name}/set", payload.encode(), False)
    assert getattr(show.desk.looks["left"], name) == held
    assert entities(plan)[f"p/left/{name}/set"]["state_topic"] == f"p/left/{name}/state"


@pytest.mark.parametrize("verb", SHOW_CONTROLS)
def test_a_commands_control_has_an_address_a_topic_a_binding_and_an_entity(tmp_path, verb):
    control, bound = SHOW_CONTROLS[verb], {"osc": [{"address": "/bound", "set": verb}]}
    sent, payload, held = sample(SHOW_VALUES[verb]) if control.field else (1, "PRESS", None)
    plan = plan_of(tmp_path, foyer(inputs=INPUTS, controls=bound, clips={"a": "a.fseq"}))
    shows = over_osc, over_mqtt, by_binding = [DeskOnly(plan) for _ in range(3)]

    send_osc(over_osc, f"/{verb}", sent)
    over_mqtt.router("p").receive(f"p/show/{verb}/set", payload.encode(), False)
    send_osc(by_binding, "/bound", sent)

    expected = COMMANDS[verb](**{control.field: held} if control.field else {})
    assert [each.commands for each in shows] == [[expected]] * 3
    assert (f"p/show/{verb}/set" in entities(plan)) == bool(control.icon)


def test_no_command_has_a_propertys_name():
    """A segment may be named "show", and its topics would then be the command's."""
    assert not COMMANDS.keys() & {*PROPERTIES, "owner"}


@pytest.mark.parametrize("name", ["color2", "color3"])
@pytest.mark.parametrize("white", ["warm white", "2700K", "2700 K", "370 mireds", 2700])
async def test_a_further_colour_may_be_a_temperature_from_every_client(tmp_path, name, white):
    scenes = {"one": {"segments": {"left": {name: white}}}}
    plan = plan_of(tmp_path, foyer(inputs=INPUTS, scenes=scenes))
    shows = over_api, over_osc, by_topic, by_light, by_scene = [DeskOnly(plan) for _ in range(5)]

    await carry_out(over_api.desk, "look", {"segment": "left", name: white}, None)
    send_osc(over_osc, f"/segment/left/{name}", white)
    by_topic.router("p").receive(f"p/left/{name}/set", str(white).encode(), False)
    by_light.router("p").receive("p/left/set", json.dumps({name: white}).encode(), False)
    send_osc(by_scene, "/scene/one")

    for look in (each.desk.looks["left"] for each in shows):
        assert getattr(look, name) == pytest.approx(kelvin_to_color(2700), abs=0.002)
        assert (look.kelvin, look.on) == (None, False)
