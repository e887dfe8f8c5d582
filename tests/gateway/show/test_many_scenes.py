"""Neither work nor memory follows the number of scenes times the number of segments."""

import gc
from unittest.mock import patch

import pytest

from gateway.show.desk import Desk
from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedState
from mappings.model.commands import RecallScene
from tests.support.bench import plan_of, strip

COUNT = 50
SEGMENTS = [f"s{number}" for number in range(COUNT)]


def desk_with(changes_of):
    mapping = {
        "strips": {"s": strip(COUNT)},
        "segments": {n: {"strip": "s", "offset": at, "count": 1} for at, n in enumerate(SEGMENTS)},
        "zones": {"all": SEGMENTS},
        "scenes": {f"cue{n}": {"segments": changes_of((n + 1) / COUNT)} for n in range(COUNT)},
    }
    return Desk(plan_of(mapping), SavedState(), 0)


@pytest.mark.parametrize(
    ("changes_of", "recognised"),
    [
        (lambda level: {"all": {"brightness": level}}, "cue7"),
        (lambda level: {"all": {"on": True}, SEGMENTS[-1]: {"brightness": level}}, "cue7"),
        (lambda _: {"all": {"on": True}}, None),
    ],
    ids=["all differ", "the last differs", "none differs"],
)
def test_a_restart_recognises_its_scene_without_working_out_every_one(changes_of, recognised):
    desk = desk_with(changes_of)
    desk.apply([RecallScene(scene="cue7")], 0)
    with patch.object(Look, "changed", autospec=True, side_effect=Look.changed) as changed:
        assert Desk(desk.plan, desk.saved(), 0).scene == recognised
    assert changed.call_count < 5 * COUNT


def test_scenes_that_were_once_worked_out_are_not_all_kept():
    def lists():
        gc.collect()
        return sum(type(each) is list for each in gc.get_objects())

    desk = desk_with(lambda level: {"all": {"brightness": level}})
    before = lists()
    assert all(len(desk.scenes.edits(name)) == COUNT for name in desk.plan.mapping.scenes)
    assert lists() - before < 10 * COUNT
