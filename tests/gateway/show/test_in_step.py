"""An effect on a segment that spans nodes follows the wall clock."""

import time

import numpy as np
import pytest

from effects.grid import Grid
from gateway.show.desk import Desk
from gateway.show.looks.animations import EffectBatch
from gateway.show.looks.console_modes import read_fixtures
from gateway.show.looks.saved import SavedState
from mappings.model.commands import SetLook
from tests.support.bench import plan_of, strip
from tests.support.effects import SAMPLE

PLAN = plan_of(
    {
        "strips": {node: strip(9, node=node) for node in ("east", "west")},
        "segments": {
            "arch": {"spans": [{"strip": node, "count": 6} for node in ("east", "west")]},
            "door": {"strip": "east", "offset": 6},
        },
    }
)
NOON = 1_800_000_000.0


class Node:
    """Its methods take true time, in seconds after noon."""

    def __init__(self, name, booted_s, monkeypatch):
        self.clock_error_s, self._booted_s, self._patch = 0, booted_s, monkeypatch
        self.desk = Desk(PLAN.for_node(name), SavedState(), self.at(0))

    def at(self, seconds):
        self._patch.setattr(time, "time", lambda: NOON + seconds + self.clock_error_s)
        self._patch.setattr(time, "monotonic", lambda: seconds - self._booted_s)
        return time.monotonic()

    def set(self, seconds, segment="arch", **look):
        self.desk.apply([SetLook(segment=segment, **look)], self.at(seconds))

    def fixture(self, seconds, speed):
        fixtures, header = self.desk.fixtures, np.array([[255, 255, 0, 0, 0, 0, 10, speed]])
        read_fixtures(fixtures, fixtures.rows_of(["arch"]), header, self.at(seconds))

    def picture(self, seconds, segment="arch", table="animations"):
        self.desk.tick(now := self.at(seconds))
        animations = getattr(self.desk, table)
        ((key, _),) = animations.alike(rows := animations.rows_of([segment]), now)
        grid = Grid.whole((PLAN.segments[segment].size, 1))
        return EffectBatch(animations, key, rows, grid, columns=4).play(now)[0]


@pytest.fixture
def nodes(monkeypatch):
    return Node("east", -100.3, monkeypatch), Node("west", -98_765.4, monkeypatch)


@pytest.mark.parametrize("effect", SAMPLE)
def test_nodes_are_in_step_whenever_each_started_or_heard(nodes, effect):
    east, west = nodes
    east.set(1, effect=effect)
    east.set(2, speed=0.7)
    west.set(7.7, effect=effect, speed=0.7)
    assert east.picture(8) == pytest.approx(west.picture(8), abs=0.002)
    assert any((east.picture(8) != east.picture(8 + later)).any() for later in (0.3, 0.6))


def test_a_change_of_speed_is_no_cut(nodes):
    east, _ = nodes
    east.set(1, effect="rainbow")
    before = east.picture(2)
    east.set(2, speed=0.61)
    assert east.picture(2) == pytest.approx(before, abs=0.002)


@pytest.mark.parametrize("jump_s", [-NOON + 1, 3601.7])
def test_a_jump_of_the_clock_cuts_nothing_and_is_followed(nodes, jump_s):
    east, west = nodes
    for node in nodes:
        node.set(1, effect="rainbow")
    east.set(1, "door", effect="rainbow")
    before, door = east.picture(2), east.picture(3, "door")
    east.clock_error_s = jump_s
    assert east.picture(2) == pytest.approx(before, abs=0.002)
    assert (east.picture(3, "door") == door).all()
    east.clock_error_s = 0
    east.picture(4)
    assert east.picture(5) == pytest.approx(west.picture(5), abs=0.002)


def test_a_consoles_fixture_is_in_step_once_its_fader_rests(nodes):
    east, west = nodes
    east.fixture(1, speed=100)
    before = east.picture(2, table="fixtures")
    east.fixture(2, speed=180)
    assert east.picture(2, table="fixtures") == pytest.approx(before, abs=0.002)
    west.fixture(2.9, speed=180)
    pictures = [node.picture(3, table="fixtures") for node in nodes]
    assert pictures[0] == pytest.approx(pictures[1], abs=0.002)
