"""A saved scene brings back what was shown."""

import pytest

from gateway.show.stored.snapshot import snapshot
from mappings.model.commands import RecallScene, SetLook
from tests.support.bench import Bench, strip


def rig(**zones):
    segments = {name: {"strip": "s", "offset": n, "count": 1} for n, name in enumerate("abcde")}
    members = {zone: list(names) for zone, names in zones.items()}
    return {"strips": {"s": strip(5)}, "segments": segments, "zones": members}


def save_change_and_recall(bench, mapping):
    scene = snapshot(bench.desk, bench.desk.looks, 0).model_dump(mode="json")
    bench.reload(mapping | {"scenes": {"saved": scene}})
    bench.command(*(SetLook(segment=n, color="red", effect="fire") for n in bench.desk.looks))
    bench.command(RecallScene(scene="saved"))
    bench.wait()


def effects(bench):
    return {name: (look.effect, look.zone) for name, look in bench.desk.looks.items()}


@pytest.mark.parametrize("order", ["YXab", "XYe", "ZYXab", "XYZ"])
def test_overlapping_zones_keep_the_members_that_they_had(order):
    bench = Bench(mapping := rig(X="abcd", Y="de", Z="ce"))
    bench.command(*(SetLook(segment=target, effect="comet") for target in order))
    before = effects(bench)
    save_change_and_recall(bench, mapping)
    assert effects(bench) == before


def test_a_segment_that_has_left_its_zone_keeps_its_effect():
    bench = Bench(rig(X="ab"))
    bench.command(SetLook(segment="X", effect="comet"))
    bench.reload(mapping := rig(X="bc"))
    save_change_and_recall(bench, mapping)
    assert [effects(bench)[name] for name in "abc"] == [
        ("comet", None),
        ("comet", "X"),
        ("off", None),
    ]


def test_each_strip_of_a_segment_gets_its_own_white_back():
    strips = {"rgb": strip(1), "tunable": strip(1, part="WS2811-CCT")}
    mapping = {"strips": strips, "segments": {"a": {"spans": [{"strip": n} for n in strips]}}}
    bench = Bench(mapping)
    bench.command(SetLook(segment="a", on=True))
    save_change_and_recall(bench, mapping)
    assert bench.shown("rgb") == [(255, 255, 255)]
    assert bench.shown("tunable")[0] == pytest.approx((128, 128), abs=1)
