"""`do` in bindings, and `/fade/SECONDS` before an OSC address."""

import json
from functools import cache

import jsonschema
import pytest
from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message_builder import OscMessageBuilder

from gateway.cli.schema import mapping_schema
from gateway.protocols import osc
from gateway.runtime.faults import Reporter
from gateway.show.triggers import fire
from gateway.values import read_fields
from mappings.errors import MappingError
from mappings.loader import load
from mappings.model.actions import Action
from mappings.model.commands import COMMANDS
from mappings.model.triggers import Trigger
from tests.support.controls import foyer, plan_of
from tests.support.osc import Show

STAIRS = {"segment": "left", "on": True, "fade": "2s", "style": "wipe", "for": "60s"}
INPUTS = {"osc": {}, "mqtt": {"host": "127.0.0.1"}}


@cache
def schema():
    definitions = mapping_schema()["$defs"]
    return jsonschema.Draft202012Validator({"$defs": definitions} | definitions["Controls"])


@pytest.fixture
def bound(tmp_path):
    def bound(*others, **keys):
        controls = {"osc": [{"address": "/go"} | keys, *others], "mqtt": [{"topic": "go"} | keys]}
        mapping = foyer(inputs=INPUTS, controls=controls)
        schema().validate(controls)
        return Show(plan_of(tmp_path, mapping))

    return bound


def send(show, address, *values):
    return show.send(osc.build(address, values))


def test_a_press_gives_the_command_and_its_release_does_not(bound):
    show = bound(do={"look": {"segment": "left", "on": "toggle"}})
    assert [send(show, "/go", *each).on for each in ([1], [0], [], [0.0])] == [
        True,
        True,
        False,
        False,
    ]
    router = show.router("p")
    for payload, is_on in (b"ON", True), (b"OFF", True), (b"single", False), (b"0", False):
        router.receive("go", payload, False)
        assert show.desk.looks["left"].on == is_on


def test_a_list_is_one_change_and_shares_the_bindings_fade(bound):
    commands = [
        {"look": STAIRS},
        {"scene": "late night"},
        {"master": "50%"},
        {"blackout": "toggle"},
    ]
    show = bound(do=[*commands, "stop"], fade="5s")
    send(show, "/go")
    assert [(each.verb, each.fade) for each in show.commands] == [
        ("look", 2),
        *((verb, 5) for verb in ("scene", "master", "blackout", "stop")),
    ]
    assert (len(show.changes), show.desk.master, show.desk.blackout) == (1, 0.5, True)


@pytest.mark.parametrize(
    "fields",
    [
        {"color": "warm white", "brightness": "40%", "on": "ON"},
        {"color": {"h": 30, "s": 100}, "style": "none"},
        {"color": [255, 128, 0], "fade": "500ms", "effect": "Rainbow"},
        {"kelvin": 250, "flash": "short"},
    ],
)
def test_a_value_means_what_it_does_from_a_client(bound, fields):
    fields = {"segment": "left"} | fields
    show = bound(do={"look": fields})
    clients = COMMANDS["look"].model_validate(read_fields(COMMANDS["look"], fields, show.plan))
    assert show.plan.mapping.controls.osc[0].commands == (clients,)


@pytest.mark.parametrize(
    ("keys", "player"),
    [
        ({"stop": "yes"}, None),
        ({"stop": "main"}, "main"),
        ({"do": {"stop": True}}, None),
        ({"do": {"stop": "main"}}, "main"),
    ],
)
def test_a_stop_may_name_its_player(bound, keys, player):
    send(show := bound(**keys), "/go")
    assert [(each.verb, each.player) for each in show.commands] == [("stop", player)]


def test_every_command_of_the_table_can_be_given():
    assert Action.model_fields.keys() == COMMANDS.keys()


def test_a_missing_scene_is_a_warning_and_spares_the_other_commands(bound):
    show = bound({"address": "/go", "scene": "party"}, do=[{"scene": "late nite"}, {"master": 0.5}])
    assert 'Did you mean "late night"?' in {each.cure for each in show.plan.warnings}
    send(show, "/go")
    show.router("p").receive("go", b"1", False)
    assert show.desk.master == 0.5
    assert (show.dropped["rejected"], show.input_stats["mqtt"].dropped["rejected"]) == (2, 1)


def test_a_refusal_is_a_fault_until_the_trigger_next_works(bound):
    show, reporter = bound(stop=True), Reporter()
    fire(Trigger(do=[{"scene": "party"}, {"master": 0.5}]), "the button", show.desk, reporter, 1)
    assert reporter.summary().startswith('the button: there is no scene "party"')
    assert show.desk.master == 0.5
    fire(Trigger(scene="late night"), "the button", show.desk, reporter, 2)
    assert (reporter.summary(), show.desk.scene) == ("", "late night")


@pytest.mark.parametrize(
    ("do", "line", "words"),
    [
        ("\n  look:\n    segment: left\n    colr: red", 3, 'Did you mean "color"?'),
        ("\n  - stop\n  - look:\n      segment: lft", 3, 'Did you mean "left"?'),
        ("{lok: {segment: left}}", 0, 'Did you mean "look"?'),
        ("{look: {segment: left, effect: rainbo}}", 0, 'Did you mean "rainbow"?'),
        ("{scene: a, master: 1}", 0, "Make it a list"),
        ("{master: 50}", 0, "like 50%"),
        ("dance", 0, "Choose from: look"),
        ("{pixels: {segment: left, colors: [red], offset: 4}}", 0, "Keep within 4"),
        ("{pattern: {pattern: walk, strip: cov}}", 0, 'Did you mean "cove"?'),
    ],
)
def test_a_mistake_has_its_line_and_its_cure(tmp_path, do, line, words):
    head = [f"{key}: {json.dumps(value)}" for key, value in foyer(inputs=INPUTS).items()]
    head += ["controls:", " osc:", " - address: /go"]
    (path := tmp_path / "m.yaml").write_text(
        "\n".join([*head, "   do: " + do.replace("\n", "\n   ")])
    )
    with pytest.raises(MappingError) as refusal:
        load(path)
    [problem] = [each for each in refusal.value.problems if each.fatal]
    assert problem.line == len(head) + 1 + line
    assert words in problem.cure


@pytest.mark.parametrize(
    ("address", "values", "count"),
    [
        ("/scene/late_night", [], 1),
        ("/scene/late night", [1], 1),
        ("/segment/left/color", ["red"], 1),
        ("/segment/*/brightness", [0.5], 3),
        ("/segment/left/toggle", [], 1),
        ("/segment/left/overlay", ["color red fade 1"], 1),
        ("/master", [0.5], 1),
        ("/blackout/toggle", [], 1),
        ("/go", [], 2),
    ],
)
@pytest.mark.parametrize(
    ("written", "fade_s"), [("8", 8), ("0", 0), ("0.25", 0.25), ("500ms", 0.5)]
)
def test_a_time_before_any_address_replaces_every_other_fade(
    bound, address, values, count, written, fade_s
):
    show = bound(do=[{"look": STAIRS}, {"master": 1}], fade=4)
    send(show, "/segment/*/fade", 3)
    send(show, f"/fade/{written}{address}", *values)
    assert [each.fade for each in show.commands] == [fade_s] * count
    assert not show.dropped


def test_in_a_bundle_each_message_has_its_own_time(bound):
    show, bundle = bound(stop=True), OscBundleBuilder(IMMEDIATELY)
    for address in "/fade/8/segment/left/on", "/segment/right/on", "/fade/x/master":
        (message := OscMessageBuilder(address)).add_arg(1)
        bundle.add_content(message.build())
    show.send(bundle.build().dgram)
    assert (show.changes[-1].segments, show.dropped) == ({"left": 8, "right": 0}, {"rejected": 1})


@pytest.mark.parametrize("time", ["-1", "soon", "nan", "1e9"])
def test_a_wrong_time_changes_nothing(bound, time):
    show = bound(stop=True)
    send(show, f"/fade/{time}/master", 0.5)
    assert (show.desk.master, show.dropped) == (1, {"rejected": 1})


def test_a_binding_that_begins_with_fade_comes_first(bound):
    show = bound({"address": "/fade/1/master", "set": "blackout"}, stop=True)
    send(show, "/fade/1/master", 0.75)
    assert (show.desk.master, show.desk.blackout) == (1, True)
    send(show, "/fade/2/fade/1/master", 0)
    assert [(each.verb, each.fade) for each in show.commands] == [("blackout", 2)]
