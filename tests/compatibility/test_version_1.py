import json
import shutil
from pathlib import Path

import pytest

from gateway.show.looks.saved import read_state, state_path
from mappings.loader import load


@pytest.fixture
def plan(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("version-1"), tmp_path / "stored")
    return load(folder / "mapping.yaml")


def test_the_mapping_opens_with_the_same_meaning(plan):
    assert plan.nodes == ["foyer", "stage"]
    assert {name: each.size for name, each in plan.segments.items()} == {
        "left": 200,
        "arch": 29,
        "bar": 8,
        "sign": 12,
    }
    assert (plan.universes("sacn"), plan.universes("artnet")) == ([1, 2, 5, 6], [0, 291, 292])
    cove, left = plan.strips["cove"], plan.segments["left"]
    assert (cove.sleep_after_s, cove.max_current_ma, cove.supply.relay.settle) == (60, 4000, 0.2)
    assert [(patch.first, patch.last, patch.priority) for patch in left.patches] == [
        (3, 92, None),
        (0, 89, 110),
    ]
    assert plan.strips["stairs"].part.name == "sleepy"
    assert plan.mapping.scenes["evening"].segments["left"].brightness == 0.4


def test_the_state_opens_whole(plan):
    stored = json.loads(state_path(plan).read_text())
    state = json.loads(read_state(state_path(plan)).model_dump_json())
    assert (state["master"], state["blackout"]) == (0.75, True)
    assert len(stored["looks"]) == 4
    for name, look in stored["looks"].items():
        assert look.items() <= state["looks"][name].items()
