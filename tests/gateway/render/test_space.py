"""Effects and wipes run through the room, whichever way the strips are wired."""

import numpy as np
import pytest
from ruamel.yaml import YAML

from effects.catalogue import Catalogue
from effects.grid import DIRECTIONS, Grid
from effects.space import InSpace, Space
from gateway.show.desk import Desk
from gateway.show.looks.saved import SavedState
from gateway.show.targets import Targets
from mappings.compiling.reuse import reusing
from mappings.loader import EXAMPLES, load
from mappings.model.commands import RecallScene, SetLook
from tests.support.bench import Bench, plan_of, strip
from tests.support.effects import by_pixel, inputs

RISING = [0, 64, 128, 191, 255]
NAMES = ("x", "y", "column", "row", "p", "along", "length", "aside", "index")


def room(pixels=5, **positions):
    return {
        "strips": {name: strip(pixels) for name in positions},
        "segments": {name: {"strip": name, "position": at} for name, at in positions.items()},
        "zones": {"all": list(positions)},
        "effects": {name: {"level": name} for name in "pxyz"},
    }


def reds(bench, name):
    return pytest.approx([pixel[0] for pixel in bench.shown(name)], abs=1)


def showing(mapping, effect, segment="all", **look):
    bench = Bench(mapping)
    bench.command(SetLook(segment=segment, color="#ff0000", effect=effect, **look))
    bench.wait(0.5)
    return bench


@pytest.mark.parametrize(
    "effect", ["p", "comet", "chase", "scanner", "gradient", "rainbow", "running", "bands", "flow"]
)
def test_strips_that_are_wired_opposite_ways_show_the_same_at_the_same_x(effect):
    bench = showing(room(30, a=[[0, 0], [3, 0]], b=[[3, 0.2], [0, 0.2]]), effect, palette="ocean")
    assert bench.shown("a") == bench.shown("b")[::-1]
    assert len(set(bench.shown("a"))) > 1


@pytest.mark.parametrize(
    ("a", "b", "effect", "direction", "expected"),
    [
        ([[0, 0], [4, 0]], [[8, 0], [4, 0]], "x", "forward", [255, 223, 191, 159, 128]),
        ([[0, 0], [4, 0]], [[2, 4], [2, 0]], "p", "up", RISING[::-1]),
        ([[0, 0], [4, 4]], [[2, 1, 0], [2, 1, 4]], "p", "up", RISING),
        ([[0, 0], [4, 4]], [[2, 1, 0], [2, 1, 4]], "z", "forward", RISING),
        ([[0, 0], [4, 4]], [[2, 1, 0], [2, 1, 4]], "y", "forward", [64] * 5),
        ([[1, 0, 0], [1, 4, 0]], [[1, 4, 1], [1, 0, 1]], "p", "forward", RISING[::-1]),
        ([[1, 1, 0], [1, 1, 4]], [[1, 1, 4], [1, 1, 0]], "p", "down", RISING),
        ([[0, 0], [4, 0]], [[4, 0], [8, 0]], "p", "outward", RISING),
    ],
)
def test_the_coordinates_follow_the_bounding_box(a, b, effect, direction, expected):
    assert reds(showing(room(a=a, b=b), effect, direction=direction), "b") == expected


def test_a_lone_segment_has_a_box_of_its_own_and_a_mixed_zone_runs_in_order():
    mapping = room(a=[[9, 0], [5, 0]], b=None)
    assert reds(showing(mapping, "p", "a"), "a") == RISING[::-1]
    assert reds(showing(mapping, "p"), "a") == [0, 28, 57, 85, 113]


def test_segments_with_and_without_a_position_play_one_effect_together():
    bench = showing(room(a=[[9, 0], [5, 0]], b=None), "p", "a")
    bench.command(SetLook(segment="b", color="#ff0000", effect="p"))
    bench.wait(0.5)
    assert (reds(bench, "a"), reds(bench, "b")) == (RISING[::-1], RISING)


def test_a_wipe_reaches_the_same_x_at_the_same_time():
    bench = Bench(room(a=[[0, 0], [4, 0]], b=[[4, 1], [0, 1]]))
    bench.command(SetLook(segment="all", color="#ff0000", fade=2, style="wipe"))
    bench.wait(1)
    assert bench.shown("a") == bench.shown("b")[::-1]
    assert (bench.shown("b")[0][0], bench.shown("b")[-1][0]) == (0, 255)


def test_a_consoles_fixture_runs_through_the_room():
    mapping = room(30, a=[[0, 0], [3, 0]], b=[[3, 0], [0, 0]])
    for each in mapping["segments"].values():
        each["sacn"] = {"universe": 1, "mode": "fixture"}
    bench = Bench(mapping)
    bench.sacn(1, [255, 255, 255, 0, 0, 0, 10, 128])
    bench.wait(0.5)
    assert bench.shown("a") == bench.shown("b")[::-1] != bench.shown("b")


def test_a_reload_takes_up_a_new_position_and_its_removal():
    bench = showing(room(a=[[0, 0], [4, 0]]), "p", "a")
    for position, expected in ([[4, 0], [0, 0]], RISING[::-1]), (None, RISING):
        bench.reload(room(a=position))
        bench.wait(0.5)
        assert reds(bench, "a") == expected


def test_a_reload_takes_up_a_changed_file(tmp_path):
    YAML().dump({"version": 1} | room(2, a="a.csv"), path := tmp_path / "m.yaml")
    (tmp_path / "a.csv").write_text("x,y\n0,0\n1,0")
    desk = Desk(load(path), SavedState(), 0)
    desk.apply([SetLook(segment="a", effect="p", on=True)], 0)
    (tmp_path / "a.csv").write_text("x,y\n1,0\n0,0")
    desk.configure(reusing(load(path), desk.plan), 1)
    assert Grid.whole((2, 1)).placed([*desk.animations.places.values()]).p.tolist() == [1, 0]


def test_a_node_knows_the_whole_zones_box():
    mapping = room(a=[[0, 0], [4, 0]], b=[[8, 0], [4, 0]])
    for name, each in mapping["strips"].items():
        each["node"] = name
    place = Targets(plan_of(mapping).for_node("b")).place("b", "all")
    assert Grid.whole((5, 1)).placed([place]).along.tolist() == [8, 7, 6, 5, 4]


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("shape", [(7, 1), (6, 4)])
def test_an_upright_matrix_is_the_same_picture_with_a_position(shape, direction):
    plain = Grid.whole(shape).towards(direction)
    points = np.stack([plain.column, 0 * plain.row, -plain.row], axis=1).astype(float) / 60
    placed = plain.placed([InSpace(Space([points]), 0)]).as_picture()
    for name in NAMES:
        ours, usual = np.broadcast_arrays(getattr(placed, name), getattr(plain, name))
        np.testing.assert_allclose(ours, usual, atol=1e-4, err_msg=name)


@pytest.mark.parametrize("name", Catalogue().effects)
def test_every_effect_stays_in_range_in_a_cloud_a_hall_and_a_point(name):
    cloud = np.random.default_rng(1).random((200, 3))
    hall = np.linspace([0, 0, 0], [1, 0, 0], 200) + (np.arange(200) > 99)[:, None] * [900, 500, 0]
    for points in cloud, hall, np.ones((200, 3)):
        grid = Grid.whole((200, 1)).placed([InSpace(Space([points]), 0)]).as_picture()
        for direction in ("forward", "down", "outward", "around"):
            picture = by_pixel(name, grid.towards(direction), inputs([3.1]))
            assert ((picture > -1e-4) & (picture < 1.0001)).all()


def test_the_recipes_wave_depends_on_x_alone():
    mapping = YAML(typ="safe").load(EXAMPLES / "room.yaml")
    mapping["strips"] = {name: strip(each["pixels"]) for name, each in mapping["strips"].items()}
    bench = Bench(mapping)
    bench.command(RecallScene(scene="wave"))
    bench.wait(1)
    cove, shelf, posts = (np.array(bench.shown(name))[:, 2] for name in mapping["strips"])
    back_wall = np.linspace(0, 18, 540)[121:269] - 4, cove[121:269]
    assert np.ptp(cove) > 250
    np.testing.assert_allclose(shelf, np.interp(np.linspace(4, 1, 90), *back_wall), atol=2)
    np.testing.assert_allclose(posts, np.interp([1, 2.5, 4], *back_wall).repeat(75), atol=2)
