"""Segments that are painted together look as each does alone, and cost one array operation."""

import numpy as np
import pytest

from effects import EFFECTS
from gateway.render import strip as strip_renderer
from gateway.render import tables as render_tables
from mappings.model.commands import SetLook, SetPixels
from tests.gateway.render.streams import started
from tests.support.bench import strip
from tests.support.effects import SAMPLE

SHAPES = {
    "a": {"count": 1},
    "b": {"offset": 1, "count": 12, "matrix": {"width": 4, "height": 3, "serpentine": True}},
    "c": {"offset": 14, "count": 9, "reverse": True, "group": 3},
    "d": {"offset": 23, "count": 7, "mirror": True},
}


def rig(names, **more):
    segments = {name: {"strip": "s"} | SHAPES[name] | more.get(name, {}) for name in names}
    return started({"strips": {"s": strip(30)}, "segments": segments})


def assert_sum_of_parts(together, alone):
    parts = sum(np.array(bench.shown()) for bench in alone)
    np.testing.assert_allclose(together.shown(), parts, atol=1)


@pytest.mark.parametrize("effect", ["off", *SAMPLE])
def test_segments_with_their_own_colours_speeds_and_fades_look_as_they_do_alone(effect):
    def play(names):
        bench = rig(names)
        for at, name in enumerate(SHAPES):
            if name in names:
                bench.command(SetPixels(segment=name, colors=["#00ff40"]))
                bench.wait(0.01)
                look = {"color": (1, at / 4, 0), "speed": at / 4, "brightness": 1 - at / 8}
                bench.command(SetLook(segment=name, effect=effect, fade=at / 2, **look))
            bench.wait(0.1 if name in names else 0.11)
        bench.wait(0.304)
        return bench

    assert_sum_of_parts(play("abcd"), map(play, "abcd"))


@pytest.mark.parametrize("mode", ["rgb", "rgbw", "rgb16", "drgb", "solid", "fixture"])
def test_segments_in_one_mode_look_as_they_do_alone(mode):
    slots = np.random.default_rng(1).integers(10, 120, 512).tolist()
    patches = {
        name: {"sacn": {"universe": 1, "address": 1 + 100 * at, "mode": mode}}
        for at, name in enumerate(SHAPES)
    }

    def play(names):
        bench = rig(names, **patches)
        bench.sacn(1, slots)
        bench.wait(0.023)
        return bench

    assert np.any(play("abcd").shown())
    assert_sum_of_parts(play("abcd"), map(play, "abcd"))


def counting(monkeypatch, where, name):
    calls, real = [], where[name]
    monkeypatch.setitem(where, name, lambda *args: calls.append(args) or real(*args))
    return calls


def test_an_effect_is_computed_at_once_for_all_segments_and_strips_and_eight_ticks(monkeypatch):
    strips = {f"s{n}": strip(20, max_fps=50) for n in range(8)}
    segments = {f"a{n}": {"strip": "s0", "offset": n, "count": 1} for n in range(20)}
    segments["across"] = {"spans": [{"strip": name} for name in list(strips)[1:]]}
    bench, calls = (
        started({"strips": strips, "segments": segments}),
        counting(monkeypatch, vars(EFFECTS["plasma"]), "paint"),
    )
    bench.command(*(SetLook(segment=name, effect="plasma") for name in segments))
    bench.wait(1)
    assert [len(grid.index) for grid, _ in calls] == [160] * 8 + [8 * 160] * 6
    assert len(bench.history("s1")) >= 50


def test_a_mode_is_read_once_a_frame_for_all_segments(monkeypatch):
    patch = {"universe": 1, "mode": "drgb"}
    segments = {
        f"a{n}": {"strip": "s", "offset": n, "count": 1, "sacn": patch | {"address": 1 + 4 * n}}
        for n in range(100)
    }
    bench = started({"strips": {"s": strip(100)}, "segments": segments})
    bench.sacn(1, [1] * 400)
    calls = counting(monkeypatch, vars(strip_renderer), "read_pixels")
    bench.sacn(1, [255, 9, 8, 7] * 100)
    assert (len(calls), set(bench.shown())) == (1, {(9, 8, 7)})


def test_a_reload_makes_renderers_only_for_the_strips_that_changed(monkeypatch):
    monkeypatch.setattr(render_tables, "_GROUP_STRIPS", 2)
    strips = {name: strip(4) for name in "stuvw"}
    mapping = {"strips": strips, "segments": {name: {"strip": name} for name in strips}}
    bench = started(mapping)
    bench.command(*(SetLook(segment=name, effect="rainbow") for name in strips))
    bench.wait(0.1)
    before = {each for group in bench.scheduler.tables.groups for each in group.renderers}
    bench.reload(mapping | {"strips": strips | {"s": strip(5)}})
    after = {each for group in bench.scheduler.tables.groups for each in group.renderers}
    assert [each.name for each in after - before] == ["s"]
    bench.wait(0.1)
    for name in strips:
        bench.history(name)
    bench.wait(0.5)
    assert [len(bench.history(name)) for name in strips] == pytest.approx([30] * 5, abs=1)
    assert bench.shown("t") == bench.shown("w")


def test_a_strip_with_a_dark_look_beside_its_live_data_stays_8_bit():
    bench = rig("ab", a={"sacn": {"universe": 1}})
    bench.sacn(1, [1, 2, 3])
    assert bench.frames()[-1].dtype == np.uint8
