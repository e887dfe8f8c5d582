import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.inputs.mqtt.home_assistant.discovery import identifier, parse_entities
from gateway.inputs.mqtt.home_assistant.lights import light_state
from gateway.show.desk import Desk
from tests.support.controls import DeskOnly, foyer, plan_of

quickly = settings(derandomize=True, deadline=None, database=None, max_examples=150)

KINDS = ["on", "brightness", "color", "red", "kelvin", "effect", "source", "flash"]
BINDINGS = [
    *({"topic": kind, "set": kind} for kind in KINDS),
    {"topic": "run", "pixels": "1-2", "range": [0, 255]},
    {"topic": "button", "scene": "late night"},
    {"topic": "knob", "field": "light.level", "set": "brightness", "range": [0, 100]},
    {"topic": "knob", "field": "speeds.1", "set": "speed"},
]
KEYS = ["state", "brightness", "color", "color_temp", "effect", "flash", "transition", "light"]
JSON = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=8))
    | st.sampled_from(["ON", "fire", "#ff0000", 0, 1, 255, 2700, 10**400]),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from([*KEYS, "level", *"rgbw"]), inner, max_size=4)
    ),
    max_leaves=6,
)


class House(DeskOnly):
    def __init__(self, plan):
        super().__init__(plan)
        self.dropped = self.input_stats["mqtt"].dropped
        self._router = self.router("p")

    def publish(self, topic, payload, *, retained=False):
        text = payload if isinstance(payload, str | bytes) else json.dumps(payload)
        self._router.receive(topic, text if isinstance(text, bytes) else text.encode(), retained)
        return self.desk.looks["left"]

    def command_light(self, **fields):
        return light_state(self.publish("p/left/set", fields), self.desk.gamuts["left"])


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    mapping = foyer(left={"mqtt": BINDINGS}, inputs={"mqtt": {}})
    return plan_of(tmp_path_factory.mktemp("mapping"), mapping)


@pytest.fixture
def house(plan):
    return House(plan)


def test_a_light_reports_what_it_was_told(house):
    color = {"r": 255, "g": 100, "b": 0}
    told = {"state": "ON", "brightness": 128, "color": color, "effect": "comet"}
    assert house.command_light(**told, transition=1.5) == told | {"color_mode": "rgb"}
    assert house.changes[0].segments == {"left": 1.5}
    state = house.command_light(state="ON", color_temp=2700)
    assert (state["color_mode"], state["color_temp"], state["brightness"]) == (
        "color_temp",
        2700,
        128,
    )


def test_a_state_can_be_sent_back_as_a_command(house):
    state = house.command_light(state="OFF", brightness=7, color={"r": 1, "g": 2, "b": 3})
    assert (state["state"], house.command_light(**state), house.dropped) == ("OFF", state, {})


def test_on_lights_a_look_whose_brightness_is_zero(house):
    house.command_light(state="ON")
    assert (
        light_state(house.publish("brightness", "0"), house.desk.gamuts["left"])["state"] == "OFF"
    )
    assert house.publish("p/left/set", {"state": "ON"}).brightness == 1


def test_brightness_zero_is_off_and_keeps_the_level(house):
    house.command_light(state="ON", brightness=51)
    assert house.command_light(state="ON", brightness=0)["state"] == "OFF"
    assert house.command_light(state="ON")["brightness"] == 51


def test_a_flash_leaves_a_dark_light_dark(house):
    assert house.command_light(state="ON", flash=10)["state"] == "OFF"
    assert house.commands[-1].flash == 10


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"color_temp": 1000}, {"color_temp": 1500}),
        ({"color_temp": 20_000}, {"color_temp": 10_000}),
        ({"color_temp": 250}, {"color_temp": 4000}),
        ({"color_temp_kelvin": "2700"}, {"color_temp": 2700}),
        ({"color": {"h": 120, "s": 100}}, {"color": {"r": 0, "g": 255, "b": 0}}),
        ({"hs_color": [240, 100]}, {"color": {"r": 0, "g": 0, "b": 255}}),
        # What Home Assistant's color_RGB_to_xy makes of red.
        ({"color": {"x": 0.701, "y": 0.299}}, {"color": {"r": 255, "g": 0, "b": 0}}),
        ({"color": "#000033", "color_temp": 300, "color_mode": "xy"}, {"color_mode": "rgb"}),
        ({"brightness": 256, "transition": -1}, {"brightness": 255}),
        ({"Brightness": "51", "color": None}, {"brightness": 51}),
        ({"brightness_pct": 20, "flash": "short", "transition": 1e9}, {"brightness": 51}),
        ({"effect": "None"}, {"effect": "off"}),
        ({"effect": ""}, {"effect": "off"}),
        ({"brightness": "20%", "transition": "500ms"}, {"brightness": 51}),
        ({"color": {"R": 1, "G": 2, "blue": 3, "w": None}}, {"color": {"r": 1, "g": 2, "b": 3}}),
        (
            {"color": {"hue": 0, "saturation": 100, "r": None}},
            {"color": {"r": 255, "g": 0, "b": 0}},
        ),
    ],
    ids=str,
)
def test_a_field_in_another_form_gives_the_nearest_that_we_can_show(house, fields, expected):
    assert (expected | {"state": "ON"}).items() <= house.command_light(state="ON", **fields).items()
    assert house.input_stats["mqtt"].notices(0) == []


@pytest.mark.parametrize(
    "odd",
    [
        {"effect": "disco"},
        {"color": {"h": 1}},
        {"white": "soft"},
        {"color_temp": 0},
        {"linkquality": 9},
        {"color_temp": "cosy"},
        {"transition": "soon"},
        {"flash": "medium"},
        {"flash": True},
        {"transition": False},
        {"color_temp": False},
        {"color": {"r": 1, "g": 2, "b": None}},
    ],
)
def test_an_odd_field_is_named_and_the_rest_is_obeyed(house, odd):
    state = house.command_light(state="ON", brightness=9, **odd)
    assert (state["state"], state["brightness"], house.dropped) == ("ON", 9, {})
    (notice,) = house.input_stats["mqtt"].notices(0)
    assert next(iter(odd)) in notice


@pytest.mark.parametrize("form", ["%s", " %s\n", '"%s"', '{"state": "%s"}'])
@pytest.mark.parametrize("topic", ["p/left/set", "on", "p/show/blackout/set"])
def test_a_switch_takes_on_off_and_toggle(house, topic, form):
    seen = []
    for word in "ON", "toggle", "TOGGLE", "off":
        seen.append(house.publish(topic, form % word).on or house.desk.blackout)
    assert seen == [True, False, True, False]


@pytest.mark.parametrize("name", ["late night", "Late_Night"])
def test_the_scene_is_current_until_something_that_it_sets_is_changed(house, name):
    house.publish("p/show/scene/set", name)
    assert house.publish("p/left/speed/set", "25.0").speed == 0.25
    house.publish("p/right/set", "ON")
    assert house.desk.scene == "late night"
    assert Desk(house.plan, house.desk.saved(), 0).scene == "late night"
    house.publish("p/left/set", "OFF")
    assert house.desk.scene is None


def test_a_name_may_keep_its_space(house):
    house.publish("p/bar top/set", "ON")
    house.publish("p/show/scene/late night/set", "ON")
    assert (house.desk.looks["bar top"].on, house.desk.scene) == (True, "late night")


def test_a_word_in_one_bindings_field_is_named_and_the_other_binding_is_obeyed(house):
    look = house.publish("knob", {"light": {"level": "unavailable"}, "speeds": [0, 1]})
    assert (look.speed, house.dropped) == (1, {})
    (notice,) = house.input_stats["mqtt"].notices(0)
    assert "light.level: it takes a number" in notice


def test_the_other_built_in_topics(house):
    house.publish("p/show/master/set", "40")
    house.publish("p/show/blackout/set", "ON")
    house.publish("p/show/scene/late_night/set", "ON")
    look = house.publish("p/left/source/set", "live")
    assert (house.desk.master, house.desk.blackout) == (0.4, True)
    assert (look.source, look.color) == ("live", (1, 0, 0, 0))


@pytest.mark.parametrize(
    ("topic", "payload", "expected"),
    [
        ("on", "ON", {"on": True}),
        ("on", "true", {"on": True}),
        ("on", "1", {"on": True}),
        ("brightness", " 0.5\n", {"brightness": 0.5}),
        ("color", "#ff0033", {"color": (1, 0, 0.2, 0)}),
        ("color", "003300", {"color": (0, 0.2, 0, 0)}),
        ("color", "1, 0.5, 0", {"color": (1, 0.5, 0, 0)}),
        ("color", [0, 0, 0, 1], {"color": (0, 0, 0, 1)}),
        ("color", {"r": 0, "g": 1, "b": 0}, {"color": (0, 1, 0, 0)}),
        ("color", {"red": 0, "G": 255, "b": 0, "w": None}, {"color": (0, 1, 0, 0)}),
        ("brightness", "40 %", {"brightness": 0.4}),
        ("p/left/speed/set", "80%", {"speed": 0.8}),
        ("effect", "off", {"effect": "off"}),
        ("effect", '"fire"', {"effect": "fire"}),
        ("run", "255 0 0", {"pixels": "ff000000" * 2 + "00000000" * 2}),
        ("button", "single", {"color": (1, 0, 0, 0)}),
        ("button", "OFF", {"on": False}),
        ("knob", {"light": {"level": 0}}, {"brightness": 0, "speed": 0.5}),
        ("knob", {"light": {"level": "25"}, "speeds": [0, 1]}, {"brightness": 0.25, "speed": 1}),
    ],
)
def test_a_binding_takes_a_plain_payload_or_a_json_field(house, topic, payload, expected):
    assert expected.items() <= dict(house.publish(topic, payload)).items()
    assert house.dropped == {}


@pytest.mark.parametrize(
    ("topic", "payload", "reason", "cause"),
    [
        ("p/left/set", '{"state": "ON"', "malformed", "no JSON object"),
        ("p/left/set", "[" * 5000, "malformed", "no JSON object"),
        ("p/left/set", '{"state": "ON", "brightness": NaN}', "rejected", "brightness"),
        ("p/left/set", {"state": "ON", "brightness": 1000}, "rejected", "from 0 to 255"),
        ("p/left/set", {"effect": "disco"}, "rejected", "disco"),
        ("p/left/set", {"color": {"h": 1}}, "rejected", "it is no colour"),
        ("p/left/set", {"power": "ON"}, "rejected", "sets none of state"),
        ("p/left/set", {"state": "maybe", "brightness": 9}, "rejected", "ON, OFF or TOGGLE"),
        ("p/left/speed/set", "1000", "rejected", "from 0 to 100"),
        ("p/show/scene/set", "late nite", "rejected", 'Did you mean "late night"?'),
        ("p/left/set", " " * 65_537, "over_limit", "longer than"),
        ("p/lift/set", {"state": "ON"}, "rejected", "no segment"),
        ("p/show/master/set", "103", "rejected", "from 0 to 100"),
        ("p/show/scene/late_night/set", "", "rejected", "empty"),
        ("brightness", "nan", "rejected", "finite"),
        ("brightness", b"\xff", "malformed", "UTF-8"),
        ("knob", "50%", "malformed", "no valid JSON"),
        ("knob", {"level": 1}, "rejected", "no light.level or speeds.1"),
        ("knob", {"light": {"level": 5}, "speeds": [0, 9]}, "rejected", "from 0 to 1"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_payload_changes_nothing_and_is_counted_and_logged_once(
    house, caplog, topic, payload, reason, cause
):
    for _ in range(2):
        house.publish(topic, payload)
    assert (house.changes, house.dropped) == ([], {reason: 2})
    assert [cause in message for message in caplog.messages] == [True]


@quickly
@given(JSON.map(json.dumps) | st.text("01.,#ef -n") | st.binary())
def test_any_payload_is_obeyed_or_counted(plan, payload):
    house = House(plan)
    for topic in "p/left/set", "p/show/master/set", *{each["topic"] for each in BINDINGS}:
        changes, drops = len(house.changes), house.dropped.total()
        house.publish(topic, payload)
        assert len(house.changes) - changes + house.dropped.total() - drops <= 1
    json.dumps(light_state(house.desk.looks["left"], house.desk.gamuts["left"]), allow_nan=False)


@quickly
@given(st.dictionaries(st.text(max_size=4), JSON | st.fixed_dictionaries({"platform": JSON})))
def test_any_retained_config_is_read_or_passed_over(components):
    found = parse_entities(json.dumps({"components": components}).encode())
    assert all(each.platform == components[key]["platform"] for key, each in found.items())


def test_identifiers_are_stable_and_distinct():
    # printf left | sha256sum
    assert identifier("left") == "left-360f840359"
    names = ["left", "Left", "léft", "a b", "a-b", "左", "右", "x" * 63 + "1", "x" * 63 + "2"]
    assert len({*map(identifier, names), identifier("a", "b")}) == len(names) + 1
