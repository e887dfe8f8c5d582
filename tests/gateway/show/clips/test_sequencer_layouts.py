"""Clips whose channels follow the wire, or have gaps, as xLights renders them."""

import pytest

from gateway.show.clips.inspection import clip_warnings
from mappings.errors import MappingError
from mappings.model.commands import Play
from tests.support import controls
from tests.support.bench import strip
from tests.support.fseq import version_2


def playing(clip_bench, tmp_path, segments, /, channels, ranges=(), zones=None, **keys):
    (path := tmp_path / "show.fseq").write_bytes(version_2([bytes(channels)] * 9, ranges=ranges))
    clips = {"show": {"file": str(path), **keys}}
    mapping = {"strips": {"s": strip(6)}, "segments": segments, "zones": zones or {}}
    bench = clip_bench(mapping | {"clips": clips})
    bench.command(Play(name="show"))
    return bench


def warnings(bench):
    return [each.cause for each in clip_warnings(bench.plan, bench.desk.transport.info_cache)]


SPANS = [{"strip": "s", "offset": 3, "reverse": True}, {"strip": "s", "count": 3}]


@pytest.mark.parametrize(
    ("settings", "leds"),
    [
        ({"matrix": {"width": 3, "height": 2, "serpentine": True}}, [1, 2, 3, 4, 5, 6]),
        ({"matrix": {"map": [[6, 0, 1, 2], [5, 4, 0, 3]]}}, [1, 2, 3, 4, 5, 6]),
        ({"reverse": True}, [1, 2, 3, 4, 5, 6]),
        ({"mirror": True}, [1, 2, 3, 4, 5, 6]),
        ({"group": 2}, [1, 1, 2, 2, 3, 3]),
        ({"group": 4, "reverse": True}, [1, 1, 2, 2, 2, 2]),
        ({"dark": ["1", "4"]}, [0, 1, 2, 0, 3, 4]),
        ({"spans": SPANS}, [4, 5, 6, 1, 2, 3]),
    ],
)
def test_in_wire_order_the_nth_node_is_the_nth_led(clip_bench, tmp_path, settings, leds):
    segment = settings if "spans" in settings else {"strip": "s", **settings}
    channels = [level for node in range(1, max(leds) + 1) for level in (node, 0, 0)]
    bench = playing(clip_bench, tmp_path, {"a": segment}, channels, order="wire")
    assert ([red for red, _, _ in bench.shown()], warnings(bench)) == (leds, [])


TWO = {"tree": {"strip": "s", "count": 1}, "deck": {"strip": "s", "offset": 1, "count": 1}}


@pytest.mark.parametrize(
    ("firsts", "shown"),
    [
        ({"tree": 1, "deck": 5}, [(1, 2, 3), (5, 6, 7)]),
        ({"tree": 7, "deck": 2}, [(7, 8, 9), (2, 3, 4)]),
        ({"tree": 2, "deck": 2}, [(2, 3, 4), (2, 3, 4)]),
        ([{"tree": 1}, {"deck": 5}], [(1, 2, 3), (5, 6, 7)]),
        ({"both": 3}, [(3, 4, 5), (6, 7, 8)]),
    ],
)
def test_each_segment_may_have_its_first_channel(clip_bench, tmp_path, firsts, shown):
    zones = {"both": ["tree", "deck"]}
    bench = playing(clip_bench, tmp_path, TWO, range(1, 13), zones=zones, segments=firsts)
    assert (bench.shown()[:2], warnings(bench)) == (shown, [])


def test_first_channels_are_those_of_the_whole_show_in_a_sparse_file(clip_bench, tmp_path):
    firsts, ranges = {"tree": 101, "deck": 9_000_002}, [(100, 3), (9_000_000, 3)]
    bench = playing(clip_bench, tmp_path, TWO, range(1, 7), ranges, segments=firsts)
    assert bench.shown()[:2] == [(1, 2, 3), (5, 6, 0)]
    assert warnings(bench)[0].endswith("so 1 stay dark")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"segments": {"left": 0}}, "at least 1"),
        ({"segments": {"lefft": 1}}, 'Did you mean "left"'),
        ({"segments": {"left": 1}, "channel": 4}, "Remove channel"),
        ({"order": "wired"}, "wire"),
        ({"player": "Main"}, 'Write "main"'),
    ],
)
def test_a_mistake_is_explained(tmp_path, keys, words):
    with pytest.raises(MappingError, match=words):
        controls.plan_of(tmp_path, controls.foyer(clips={"a": {"file": "a.fseq", **keys}}))
