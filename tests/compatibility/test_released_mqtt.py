"""The MQTT topics and the Home Assistant discovery of release 0.1.0."""

import json
import signal

import pytest

from tests.compatibility.interface import (
    BLACK,
    BLACKED_OUT,
    BLUE,
    BURNING,
    EFFECTS,
    EVENING,
    LIT,
    NIGHT,
    ORANGE,
    PLAYING,
    RED,
    WINTER,
    assert_kept,
    bar,
    facts,
    left,
    running_foyer,
    wait_for,
)
from tests.support.waiting import eventually

PREFIX = "pixelgate/foyer"
DISCOVERY = "homeassistant/device/+/config"
DARK = ("look", {"segment": "left", "brightness": 0})

# The stem, the payload, what follows, and perhaps what comes before.
COMMANDS = [
    ("left", "ON", left(on=True)),
    ("left", "OFF", left(on=False), LIT),
    ("left", "TOGGLE", left(on=True)),
    ("left", {"state": "ON"}, left(on=True, brightness=1), DARK),
    ("left", {"state": "OFF"}, left(on=False), LIT),
    ("left", {"state": "TOGGLE"}, left(on=False), LIT),
    ("left", {"brightness": 51}, left(on=True, brightness=0.2)),
    ("left", {"brightness": 1}, left(brightness=1 / 255)),
    ("left", {"brightness": 258}, left(on=True, brightness=1)),
    ("left", {"brightness": 0}, left(on=False, brightness=1), LIT),
    ("left", {"brightness": "40%"}, left(brightness=0.4)),
    ("left", {"brightness_pct": 40}, left(brightness=0.4)),
    ("left", {"color": {"r": 255, "g": 136, "b": 0}}, left(on=True, color=ORANGE)),
    ("left", {"color": {"h": 240, "s": 100}}, {"cove": [BLUE, BLUE, BLACK, BLACK]}),
    ("left", {"color": {"x": 0.701, "y": 0.299}}, {"cove": [RED, RED, BLACK, BLACK]}),
    ("left", {"color": "#ff8800"}, left(color=ORANGE)),
    ("left", {"color": "red"}, left(color=[1, 0, 0, 0])),
    ("left", {"rgb_color": [255, 136, 0]}, left(color=ORANGE)),
    ("left", {"hs_color": [240, 50]}, left(color=[0.5, 0.5, 1, 0])),
    ("left", {"xy_color": [0.701, 0.299]}, {"cove": [RED, RED, BLACK, BLACK]}),
    ("left", {"color_temp": 2700}, left(on=True, kelvin=2700)),
    ("left", {"color_temp": 250}, left(kelvin=4000)),
    ("left", {"color_temp": 999}, left(kelvin=1500)),
    ("left", {"color_temp": 1000}, left(kelvin=1500)),
    ("left", {"color_temp": 50000}, left(kelvin=10000)),
    ("left", {"color_temp": "warm white"}, left(kelvin=2700)),
    ("left", {"color_temp_kelvin": 3200}, left(kelvin=3200)),
    *[("left", {"effect": name}, left(on=True, effect=name)) for name in EFFECTS],
    ("left", {"effect": "off"}, left(effect="off"), BURNING),
    ("left", {"state": "ON", "transition": "10ms"}, left(on=True)),
    ("left", {"brightness": 51, "effect": "nothing", "mood": 1}, left(brightness=0.2)),
    ("bar_top", {"color": {"r": 255, "g": 0, "b": 0, "w": 51}}, bar(color=[1, 0, 0, 0.2])),
    ("bar_top", {"rgbw_color": [255, 0, 0, 51]}, bar(color=[1, 0, 0, 0.2])),
    ("bar_top", {"rgbww_color": [255, 0, 0, 51, 0]}, bar(color=[1, 0, 0, 0.2])),
    ("bar_top", {"white": 51}, bar(color=[0, 0, 0, 1], brightness=0.2)),
    ("bar top", "ON", bar(on=True)),
    ("both", {"color": "red"}, {"cove": [RED] * 4}),
    ("both/speed", "25", left(speed=0.25) | {"right": {"speed": 0.25}}),
    ("left/speed", "1", left(speed=0.01)),
    ("left/source", "live", left(source="live")),
    ("left/source", "look", left(source="look")),
    ("left/source", "auto", left(source="auto"), BURNING),
    ("show/master", "25", {"master": 0.25}),
    ("show/master", "1", {"master": 0.01}),
    ("show/blackout", "ON", {"blackout": True, "cove": [BLACK] * 4}, LIT),
    ("show/blackout", "OFF", {"blackout": False}, BLACKED_OUT),
    ("show/blackout", "TOGGLE", {"blackout": True}),
    ("show/scene", "evening", EVENING),
    ("show/scene/evening", "ON", EVENING),
    ("show/play", "winter", WINTER),
    ("show/play", "night", NIGHT),
    ("show/play", "Off", {"playing": None}, PLAYING),
    ("show/stop", "ON", {"playing": None}, PLAYING),
]

BOUND = [
    *[("on", word, left(on=True)) for word in ("ON", "true", "yes", "1", "TOGGLE")],
    *[("on", word, left(on=False), LIT) for word in ("OFF", "false", "no", "0", "TOGGLE")],
    ("on", {"state": "ON"}, left(on=True)),
    ("toggle", "single", left(on=True)),
    ("level", "40", left(on=True, brightness=0.4)),
    ("level", '"40"', left(brightness=0.4)),
    ("speed", "0.25", left(speed=0.25)),
    ("color", "#ff8800", left(color=ORANGE)),
    ("color", "255,136,0", left(color=ORANGE)),
    ("color", [255, 136, 0], left(color=ORANGE)),
    ("color", {"r": 255, "g": 136, "b": 0}, left(color=ORANGE)),
    ("red", "1", left(color=[1, 0.4, 0.6, 0])),
    ("green", "1", left(color=[0.2, 1, 0.6, 0])),
    ("blue", "1", left(color=[0.2, 0.4, 1, 0])),
    ("white", "1", bar(color=[0.2, 0.4, 0.6, 1])),
    ("daylight", "5600", left(on=False, kelvin=5600)),
    ("effect", "fire", left(effect="fire")),
    ("source", "look", left(source="look")),
    ("pixels", "#ff0000", {"cove": [RED, RED, BLACK, BLACK]}),
    ("door", {"contact": False}, left(on=True)),
    ("sensor", {"light": {"level": 0.25}}, left(brightness=0.25, speed=0.5)),
    ("sensor", {"levels": [0.25, 1]}, left(brightness=1, speed=0.25)),
    ("master", "25", {"master": 0.25}),
    ("blackout", "ON", {"blackout": True}),
    ("blackout_toggle", "1", {"blackout": True}),
    ("scene", "pressed", EVENING),
    ("play", "1", WINTER),
    ("stop", "ON", {"playing": None}, PLAYING),
]

# A command of the API, and the state that each stem then has.
STATES = [
    (
        ("look", {"segment": "left", "color": "#ff8800", "brightness": 0.2, "effect": "chase"}),
        {
            "left": {
                "state": "ON",
                "brightness": 51,
                "effect": "chase",
                "color_mode": "rgb",
                "color": {"r": 255, "g": 136, "b": 0},
            },
            "right": {"state": "OFF", "brightness": 255, "effect": "off"},
            "both": {"state": "ON", "brightness": 51},
        },
    ),
    (
        ("look", {"segment": "left", "kelvin": 2700, "speed": 0.25, "source": "look"}),
        {
            "left": {"color_mode": "color_temp", "color_temp": 2700},
            "left/speed": "25",
            "left/source": "look",
            "left/owner": {"owner": "look"},
        },
    ),
    (
        ("look", {"segment": "bar top", "color": "#ff000033"}),
        {"bar_top": {"color_mode": "rgbw", "color": {"r": 255, "g": 0, "b": 0, "w": 51}}},
    ),
    (
        ("master", {"level": 0.25}),
        {
            "show/master": "25",
            "show/blackout": "OFF",
            "show/scene": "None",
            "show/play": "Off",
            "show/playing": dict.fromkeys(["name", "kind", "step", "clip", "scene"]),
            "island": {"color_mode": "color_temp"},
            "step": {"color_mode": "brightness"},
        },
    ),
    (BLACKED_OUT, {"show/blackout": "ON"}),
    (("scene", {"scene": "evening"}), {"show/scene": "evening"}),
    (
        ("play", {"name": "night"}),
        {
            "show/play": "night",
            "show/playing": {"name": "night", "kind": "playlist", "step": 1, "clip": "winter"},
            "left/owner": {"owner": "clip"},
        },
    ),
]


@pytest.fixture(scope="module")
def house(shared_broker, shared_foyer):
    client = shared_broker.client()
    client.wait_for(f"{PREFIX}/status", "online")
    return client


def states(client):
    """By stem: the last state, as text or as a JSON object."""
    return {
        topic[len(PREFIX) + 1 : -len("/state")]: json.loads(text) if text[:1] == "{" else text
        for topic, text in client.latest(f"{PREFIX}/#").items()
        if topic.endswith("/state")
    }


def label(case):
    return f"{case[0]} {case[1]}"


@pytest.mark.parametrize("case", COMMANDS, ids=label)
def test_a_command_has_its_effect(foyer, house, case):
    stem, payload, *outcome = case
    with foyer.changing_to(*outcome):
        house.publish(f"{PREFIX}/{stem}/set", payload)


@pytest.mark.parametrize("case", BOUND, ids=label)
def test_a_bound_topic_has_its_effect(foyer, house, case):
    name, payload, *outcome = case
    with foyer.changing_to(*outcome):
        house.publish(f"house/{name}", payload)


@pytest.mark.parametrize(("command", "expected"), STATES, ids=[str(each[0]) for each in STATES])
def test_the_state_topics_follow_a_change(foyer, house, command, expected):
    foyer.command(*command)
    wait_for(lambda: states(house), expected)


def test_a_transition_is_in_seconds(foyer, house):
    house.publish(f"{PREFIX}/left/set", {"color": "red", "transition": 60})
    house.publish(f"{PREFIX}/right/set", {"color": "red", "transition": 0.1})
    foyer.wait_until(lambda: foyer.colours("cove")[2] == RED, "the short transition")
    assert foyer.state()["left"]["on"]
    assert foyer.colours("cove")[0] != RED


@pytest.mark.parametrize(
    ("topic", "key"), [(f"{PREFIX}/left/set", "flash"), ("house/flash", None)], ids=["own", "bound"]
)
def test_a_flash_blinks_and_leaves_the_light_off(foyer, house, topic, key):
    house.publish(topic, {key: 60} if key else 60)
    foyer.wait_until(lambda: foyer.colours("cove")[0] != BLACK, "a blink")
    foyer.expect(left(on=False))
    house.publish(topic, {key: 0.01} if key else 0.01)


def test_state_is_retained_for_a_client_that_comes_later(house, shared_broker):
    stems = ["left", "left/source", "left/speed", "left/owner", "show/strip/cove"]
    stems += [f"show/{name}" for name in ("master", "blackout", "scene", "play", "playing")]
    eventually(lambda: states(house).keys() >= set(stems))
    late = shared_broker.client()
    topics = {f"{PREFIX}/{stem}/state" for stem in stems} | {f"{PREFIX}/status"}
    eventually(lambda: {each.topic for each in list(late.heard) if each.retained} >= topics)
    assert "why" in states(late)["left/owner"]
    assert states(late)["show/strip/cove"].keys() >= {"current_ma", "fps", "asleep"}


def test_discovery_keeps_its_entities_ids_and_topics(house):
    ((topic, text),) = eventually(lambda: house.latest(DISCOVERY)).items()
    message = json.loads(text)
    found = [f"topic = {topic}", *facts(message, "message", without={"components", "sw_version"})]
    for key, entity in message["components"].items():
        found += facts(entity, key, without={"icon"})
    assert_kept("discovery.txt", found)


def test_discovery_is_sent_again_when_home_assistant_starts(house):
    before = len(eventually(lambda: house.history(DISCOVERY)))
    house.publish("homeassistant/status", "online")
    eventually(lambda: len(house.history(DISCOVERY)) > before, what="discovery")


def test_the_prefixes_can_be_chosen_and_the_last_will_is_offline(tmp_path, broker):
    settings = broker.settings | {"prefix": "lights/hall", "discovery_prefix": "ha"}
    client = broker.client()
    with running_foyer(tmp_path, inputs={"osc": {}, "mqtt": settings}) as running:
        client.wait_for("lights/hall/status", "online")
        client.publish("lights/hall/left/set", "ON")
        client.wait_for("lights/hall/left/state", {"state": "ON"})
        eventually(lambda: client.latest("ha/device/+/config"), what="discovery")
        running.signal(signal.SIGKILL)
        client.wait_for("lights/hall/status", "offline")
