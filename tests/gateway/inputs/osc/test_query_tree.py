"""The expected attributes are those of Vidvox's OSCQuery proposal."""

import json

import pytest

from gateway.inputs.bindings.controls import Control
from gateway.inputs.osc.addresses import controls_by_address
from gateway.inputs.osc.query.tree import Tree
from gateway.protocols import MalformedError, oscquery
from tests.support.controls import SIMULATED, foyer, plan_of
from tests.support.osc import Show
from tests.support.packets import Rgba, osc

BINDINGS = [
    {"address": "/1/fader", "set": "brightness", "range": [200, 0]},
    {"address": "/1/fader/z/touch", "set": "flash"},
    {"address": '/1/"é\\', "set": "effect", "range": [0, 127]},
    {"address": "/1/paint", "pixels": "1-2"},
]


@pytest.fixture
def show(tmp_path):
    mapping = foyer(left={"osc": BINDINGS}, inputs={"osc": {}}, zones={"both": ["left", "right"]})
    return Show(plan_of(tmp_path, mapping))


def node(show, path):
    return json.loads("".join(Tree(show.plan, show.desk, {}).node(path)))


def methods(top):
    if "CONTENTS" not in top:
        return {top["FULL_PATH"]: top}
    assert top["ACCESS"] == 0
    for name, child in top["CONTENTS"].items():
        assert child["FULL_PATH"] == f"{top['FULL_PATH'].rstrip('/')}/{name}"
    return {k: v for child in top["CONTENTS"].values() for k, v in methods(child).items()}


def test_the_tree_holds_every_address_that_osc_takes(show):
    found = methods(node(show, "/")).keys()
    assert found == controls_by_address(show.plan).keys()
    assert found >= {
        "/blackout/toggle",
        "/segment/both/on",
        "/scene/late_night",
        "/1/fader/z/touch",
    }


def test_an_address_that_osc_gains_appears_by_itself(show, monkeypatch):
    table = {"/cue/go": [Control("scene", "late night")]}
    monkeypatch.setattr("gateway.inputs.osc.addresses.controls_by_address", lambda _: table)
    assert list(methods(node(show, "/"))) == ["/cue/go"]


@pytest.mark.parametrize(
    ("path", "tags", "value", "ranges", "access"),
    [
        ("/master", "f", [1], [{"MIN": 0, "MAX": 1}], 3),
        ("/blackout", "T", [False], None, 3),
        ("/segment/left/color", "r", ["#FF8800FF"], None, 3),
        ("/segment/left/rgb", "iii", [255, 136, 0], [{"MIN": 0, "MAX": 255}] * 3, 3),
        ("/segment/bar_top/color", "ffff", [0, 0, 0, 1], [{"MIN": 0, "MAX": 1}] * 4, 3),
        ("/1/fader", "f", [150], [{"MIN": 0, "MAX": 200}], 3),
        ("/1/paint", "r", [None], None, 2),
        ("/scene/late_night", "N", [None], None, 2),
    ],
)
def test_a_method_has_its_type_range_and_value(show, path, tags, value, ranges, access):
    show.send(osc("/segment/left/color", "#ff8800"), osc("/segment/left/brightness", 0.25))
    show.send(osc("/segment/bar_top/color", 0.0, 0.0, 0.0, 1.0))
    found = node(show, path)
    assert [found.get(k) for k in ("TYPE", "VALUE", "RANGE", "ACCESS")] == [
        tags,
        value,
        ranges,
        access,
    ]


def test_osc_accepts_both_ends_of_every_range_and_every_choice(show):
    for path, method in methods(node(show, "/")).items():
        ranges = method.get("RANGE", [{}])
        for choice in ranges[0].get("VALS", ()):
            show.send(osc(path, choice))
            if not path.endswith("/style"):  # the listener holds that, and this tree has none
                assert node(show, path)["VALUE"] == [choice]
        for end in {"MIN", "MAX"} & ranges[0].keys():
            show.send(osc(path, *(each[end] for each in ranges)))
    assert len(show.changes) > 50
    assert not show.dropped


def test_another_nodes_segments_are_left_out(tmp_path):
    strips = {name: {"part": "APA102", "pixels": 1, "node": name, **SIMULATED} for name in "ab"}
    segments = {name: {"strip": name} for name in "ab"}
    scenes = {"b": {"segments": {"b": {"on": True}}}}
    plan = plan_of(tmp_path, foyer(strips=strips, segments=segments, scenes=scenes))
    top = node(Show(plan.for_node("a")), "/")["CONTENTS"]
    assert (list(top["segment"]["CONTENTS"]), list(top["scene"]["CONTENTS"])) == (["a"], ["b"])


def test_a_tree_that_a_reload_has_outdated_can_be_read_to_its_end(show, tmp_path):
    tree = Tree(show.plan, show.desk, {})
    show.desk.configure(plan_of(tmp_path, foyer(segments={"left": {"strip": "cove"}})), 0)
    assert methods(json.loads("".join(tree.node("/"))))["/segment/right/speed"]["VALUE"] == [None]


def test_values_go_out_in_the_type_that_the_tree_gives():
    assert oscquery.build("/a", "r", ["#FF8800FF"]) == osc("/a", Rgba(255, 136, 0, 255))
    assert oscquery.build("/a", "T", [False]) == osc("/a", False)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        "[" * 50_000,
        '{"COMMAND": "LISTEN"}',
        '{"COMMAND": "LISTEN", "DATA": 1}',
        '{"COMMAND": "LISTEN", "DATA": "master"}',
        '{"COMMAND": "RELOAD", "DATA": "/"}',
        json.dumps({"COMMAND": "IGNORE", "DATA": "/a" * 200}),
    ],
    ids=lambda text: text[:40],
)
def test_what_is_no_command_is_malformed(text):
    with pytest.raises(MalformedError):
        oscquery.parse(text)


@pytest.mark.parametrize(
    ("address", "by_ossia"),
    [
        ("/1/fader/z/touch", "/1/fader_z/touch"),
        ("/1/fader/z", "/1/fader_z"),
        ("/master/left", "/master_left"),
        ("/master/left/deep/er", "/master_left/deep/er"),
        ("/Küche/a:b", "/K__che/a_b"),
    ],
)
def test_a_binding_works_as_ossia_spells_it(bound, address, by_ossia):
    show = bound(*({"address": each, "set": "speed"} for each in ("/1/fader", address)))
    assert show.send(osc(by_ossia, 0.25)).speed == 0.25
    assert show.send(osc(address, 0.75), osc(by_ossia)).speed == 0.75
    assert (show.answers, show.dropped) == ([osc(by_ossia, 0.75)], {})


def test_ossia_toggles_the_blackout_and_a_pattern_does_so_once(show):
    show.send(osc("/blackout_toggle"))
    assert node(show, "/blackout")["VALUE"] == [True]
    show.send(osc("/blackout*/toggle"))
    assert node(show, "/blackout")["VALUE"] == [False]


def test_a_real_address_wins_over_ossias_spelling(bound):
    show = bound({"address": "/blackout_toggle", "set": "speed"})
    assert show.send(osc("/blackout_toggle", 1.0)).speed == 1
    assert node(show, "/blackout")["VALUE"] == [False]


def test_a_mapping_that_follows_timecode_offers_its_address(show, tmp_path):
    assert "/timecode" not in methods(node(show, "/"))
    cues = [{"at": "01:00:00:00", "scene": "late night"}]
    cued = Show(plan_of(tmp_path, foyer(inputs={"osc": {}}, cues=cues)))
    assert methods(node(cued, "/"))["/timecode"].items() >= {"TYPE": "s", "ACCESS": 2}.items()
    cued.send(osc("/*", 1.0), osc("/timecode"))
    assert (cued.answers, cued.desk.timecode.due_at) == ([osc("/timecode", "")], float("inf"))
