"""Clips and playlists over OSC and MQTT."""

import json
import socket

import pytest

from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.inputs.mqtt.states import States
from mappings.errors import MappingError
from mappings.model.commands import Play, Stop
from tests.support.controls import DeskOnly, InProcess, foyer, plan_of
from tests.support.fseq import version_2
from tests.support.packets import osc, osc_bundle
from tests.support.ports import free_port

INPUTS = {"osc": {}, "mqtt": {"prefix": "p"}}
SHOWS = {
    "clips": {"first snow": {"file": "snow.fseq", "loop": True}},
    "playlists": {"evening": {"steps": [{"scene": "late night", "for": 60}, "first snow"]}},
}


@pytest.fixture
def load(tmp_path):
    return lambda **more: DeskOnly(plan_of(tmp_path, foyer(**{"inputs": INPUTS} | SHOWS | more)))


def playing(show):
    return show.desk.playing and show.desk.playing.name


@pytest.mark.parametrize(
    ("message", "then"),
    [
        (["/play/first_snow"], "first snow"),
        (["/play/first snow/", 1.0], "first snow"),
        (["/playing", "first snow"], "first snow"),
        (["/play/first_snow", 0], "evening"),
        (["/play/nothing"], "evening"),
        (["/stop"], None),
        (["/stop", 0], "evening"),
        (["/playing", ""], None),
        (["/*"], "evening"),
    ],
)
def test_osc_plays_and_stops(load, message, then):
    show = load()
    for packet in osc("/play/evening"), osc(*message):
        show.dispatcher().receive(packet, "desk")
    assert playing(show) == then


def test_an_unknown_clip_does_not_keep_its_bundle_out(load):
    show = load()
    show.dispatcher().receive(osc_bundle(osc("/playing", "evenin"), osc("/master", 0.5)), "desk")
    assert show.desk.master == 0.5
    assert 'Did you mean "evening"?' in show.input_stats["osc"].notices(0)[0]


def test_feedback_lights_the_button_of_what_is_playing(tmp_path):
    (tmp_path / "snow.fseq").write_bytes(version_2([bytes(40)] * 40))
    with socket.socket(type=socket.SOCK_DGRAM) as tablet:
        tablet.bind(("127.0.0.1", 0))
        tablet.settimeout(5)
        feedback = [{"host": "127.0.0.1", "port": tablet.getsockname()[1]}]
        inputs = {"osc": {"bind": "127.0.0.1", "port": free_port(), "feedback": feedback}}

        def hears(*packets):
            awaited = set(packets)
            while awaited:
                awaited.discard(tablet.recv(512))
            return True

        with InProcess(tmp_path, foyer(inputs=inputs, **SHOWS)) as running:
            assert hears(osc("/playing", ""), osc("/play/first_snow", 0))
            running.command(Play(name="first snow"))
            assert hears(osc("/playing", "first snow"), osc("/play/first_snow", 1))
            running.command(Stop())
            assert hears(osc("/playing", ""), osc("/play/first_snow", 0))


@pytest.mark.parametrize(
    ("stem", "payload", "then"),
    [
        ("play", b"first snow", "first snow"),
        ("play", b'"First_Snow"\n', "first snow"),
        ("play", b"Off", None),
        ("play", b"STOP", None),
        ("play", b"nothing", "evening"),
        ("stop", b"PRESS", None),
    ],
)
def test_mqtt_plays_and_stops(load, stem, payload, then):
    show = load()
    show.router("p").receive("p/show/play/set", b"evening", False)
    show.router("p").receive(f"p/show/{stem}/set", payload, False)
    assert playing(show) == then


def test_the_state_names_the_playlist_and_its_step(load):
    show = load()
    show.router("p").receive("p/show/play/set", b"evening", False)
    state = States(show.desk, None, None).of(None, Device(show.plan, show.plan.mapping.inputs.mqtt))
    assert state["p/show/play/state"] == "evening"
    step = {"kind": "playlist", "step": 1, "clip": None, "scene": "late night"}
    assert json.loads(state["p/show/playing/state"]) == {"name": "evening"} | step


def test_a_clip_may_be_called_off(load):
    show = load(clips={"Off": "off.fseq"}, playlists={})
    select = Device(show.plan, show.plan.mapping.inputs.mqtt).entities["play"]
    for option in reversed(json.loads(select.text)["options"]):
        show.router("p").receive("p/show/play/set", option.encode(), False)
        assert playing(show) == {"Off": "Off", "(Off)": None}[option]


def test_bindings_play_and_stop_with_their_fades(load):
    show = load(
        controls={"osc": [{"address": "/go", "play": "first snow", "fade": 3}]},
        left={"mqtt": [{"topic": "door", "stop": True, "fade": 2}]},
    )
    show.dispatcher().receive(osc("/go", "Cue 1"), "desk")
    assert show.commands == [Play(name="first snow", fade=3)]
    show.router("p").receive("door", b"open", False)
    assert show.commands == [Stop(fade=2)]


def test_a_binding_may_await_a_recording(load):
    (warning,) = load(controls={"osc": [{"address": "/go", "play": "take 1"}]}).plan.warnings
    assert warning.cause == 'there is no clip or playlist "take 1" yet'


def test_a_binding_on_what_belongs_to_a_zone_is_objected_to(load):
    zones = {"cove": ["left", "right"]}
    binding = {"address": "/segment/cove/on", "set": "on"}
    (warning,) = load(zones=zones, left={"osc": [binding]}).plan.warnings
    assert 'takes /segment/cove/on from zone "cove"' in warning.cause
    with pytest.raises(MappingError, match="one of the gateway's own topics"):
        load(zones=zones, left={"mqtt": [{"topic": "p/cove/set", "set": "on"}]})
