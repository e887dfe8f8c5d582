import pytest

from mappings.model.commands import SetLook
from tests.gateway.render.streams import (
    BLACK,
    GREEN,
    RED,
    one_pixel_a_universe,
    reds,
    send,
    started,
)
from tests.support.bench import strip


def test_a_reload_in_the_middle_of_a_frame_loses_and_tears_nothing():
    bench = started(one_pixel_a_universe(3))
    send(bench, 10, [1, 2, 3], then=0.02)
    send(bench, 20, [1])
    bench.reload(one_pixel_a_universe(3) | {"name": "Renamed"})
    send(bench, 20, [2, 3])
    assert reds(bench) == [[10] * 3, [20] * 3]


def test_a_reload_shows_a_new_patch_from_the_levels_that_it_already_has():
    segment = {"strip": "s", "sacn": {"universe": 1}}
    bench = started({"strips": {"s": strip(2)}, "segments": {"a": segment}})
    bench.sacn(1, [*RED, *GREEN])
    bench.reload({"strips": {"s": strip(2)}, "segments": {"a": segment | {"reverse": True}}})
    bench.wait()
    assert bench.history() == [[RED, GREEN], [GREEN, RED]]


def test_a_held_frame_and_a_look_survive_a_reload_without_a_blink():
    mapping = one_pixel_a_universe(2, count=1, on_loss="hold")
    mapping["segments"]["b"] = {"strip": "s", "offset": 1}
    bench = started(mapping)
    bench.command(SetLook(segment="b", color="#00ff00"))
    bench.sacn(1, RED)
    bench.wait(4)
    bench.history()
    bench.reload(mapping)
    bench.wait(1)
    assert bench.history() == []
    bench.reload(mapping | {"strips": {"s": strip(2, max_fps=50)}})
    bench.wait(1)
    assert bench.history() == [[RED, GREEN]]


def test_a_universe_that_is_patched_again_has_lost_its_old_levels():
    bench = started(one_pixel_a_universe(2))
    send(bench, 99, [1, 2], then=0.02)
    bench.reload(one_pixel_a_universe(1))
    bench.reload(one_pixel_a_universe(2))
    send(bench, 7, [1], then=0.02)
    assert bench.shown() == [(7, 7, 7), BLACK]


def test_ddp_bytes_that_are_patched_again_have_lost_their_old_levels():
    def mapping(pixels):
        return {"strips": {"s": strip(pixels)}, "segments": {"a": {"strip": "s", "ddp": {}}}}

    bench = started(mapping(200))
    bench.ddp([99] * 600)
    bench.reload(mapping(1))
    bench.reload(mapping(200))
    bench.wait()
    assert bench.shown() == [(99, 99, 99)] + [BLACK] * 199


def test_a_held_frame_moves_with_its_segment():
    held = {"strip": "s", "count": 2, "sacn": {"universe": 1}, "on_loss": "hold"}
    bench = started({"strips": {"s": strip(3)}, "segments": {"a": held}})
    bench.sacn(1, [*RED, *GREEN])
    bench.wait(4)
    moved = held | {"strip": "t", "offset": 1, "reverse": True}
    bench.reload({"strips": {"t": strip(3)}, "segments": {"a": moved}})
    bench.wait()
    assert bench.shown("t") == [BLACK, GREEN, RED]


def test_a_slow_fade_goes_on_when_its_segment_is_resized():
    bench = started(one_pixel_a_universe(1))
    bench.command(SetLook(segment="a", color="#ff0000", fade=2))
    bench.wait(0.4)
    bench.reload(one_pixel_a_universe(2))
    bench.wait(0.4)
    assert reds(bench)[-1] == pytest.approx([102, 102], abs=2)


def test_a_fixtures_effect_does_not_jump_at_a_reload():
    mapping = one_pixel_a_universe(4, sacn={"universe": 1, "mode": "fixture"})
    reloaded, undisturbed = benches = started(mapping), started(mapping)
    for bench in benches:
        bench.sacn(1, [255, 255, *RED, 0, 10, 128])
        bench.wait(1)
    reloaded.reload(mapping)
    for bench in benches:
        bench.wait(0.1)
    assert reloaded.shown() == undisturbed.shown()
