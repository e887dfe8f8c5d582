"""The nodes of one mapping agree on the scenes, the master and the blackout."""

import asyncio
import itertools
import time
from datetime import datetime

import pytest

from gateway.handles import Plans
from gateway.inputs import schedule
from gateway.inputs.mqtt.nodes.shared_commands import SharedCommands
from gateway.protocols import MalformedError
from gateway.runtime.faults import Faults
from gateway.runtime.tasks import Tasks
from gateway.state.store import StateStore
from mappings.model.commands import Play, RecallScene, SetBlackout, SetLook, SetMaster, Stop
from tests.support.controls import SIMULATED, DeskOnly, foyer, plan_of
from tests.support.waiting import eventually

NODES = ("east", "west")
RED, BLUE = (1, 0, 0, 0), (0, 0, 1, 0)
VENUE = {
    "strips": {n: {"part": "APA102", "pixels": 2, "node": n, **SIMULATED} for n in NODES},
    "segments": {"arch": {"spans": [{"strip": node} for node in NODES]}},
    "scenes": {
        "red": {"fade": 60, "segments": {"arch": {"color": RED}}},
        "blue": {"segments": {"arch": {"color": BLUE}}},
        "full": {"master": 1},
        "dim": {"segments": {"arch": {"brightness": 0.1}}},
    },
    "clips": {"winter": {"file": "winter.fseq", "loop": True}},
}


class Node(DeskOnly):
    def __init__(self, plan, saved_at=0):
        super().__init__(plan)
        self.ledger = SharedCommands(self.desk, Plans(plan), saved_at, share=True)
        self.desk.changed.connect(self.ledger.note)

    def give(self, *commands):
        self.desk.apply(commands, time.monotonic())

    def hear(self, *commands):
        with self.ledger.hearing():
            self.give(*commands)

    def follow(self, other, *, is_old=False):
        self.ledger.follow(other.plan.node, other.ledger.text.encode(), is_old=is_old)


@pytest.fixture
def nodes(tmp_path):
    return [Node(plan_of(tmp_path, foyer(**VENUE)).for_node(name)) for name in NODES]


def test_a_command_that_both_heard_is_not_carried_out_twice(nodes):
    for node in nodes:
        node.hear(RecallScene(scene="red"))
        node.hear(SetLook(segment="arch", color=BLUE))
    east, west = nodes
    east.follow(west)
    west.follow(east)
    assert [len(node.changes) for node in nodes] == [2, 2]


@pytest.mark.parametrize(("order", "level"), [(1, 0.3), (-1, 1)])
def test_the_later_of_a_scenes_master_and_a_faders_holds_on_both(nodes, monkeypatch, order, level):
    commands = [RecallScene(scene="full"), SetMaster(level=0.3)][::order]
    moments = time.time() - 2, time.time() - 1
    for node, command, at in zip(nodes, commands, moments, strict=True):
        monkeypatch.setattr(time, "time", lambda at=at: at)
        node.give(command)
    east, west = nodes
    east.follow(west, is_old=True)
    west.follow(east, is_old=True)
    assert [node.desk.master for node in nodes] == [level] * 2


def test_a_node_that_was_away_falls_into_step_with_a_clip_and_stops_with_it(nodes):
    east, west = nodes
    east.give(Play(name="winter"))
    west.follow(east, is_old=True)
    assert west.desk.playing.began_at == pytest.approx(east.desk.playing.began_at, abs=0.002)
    west.give(Stop())
    east.follow(west)
    assert east.desk.playing is None


@pytest.mark.parametrize("is_clip_last", [True, False])
def test_of_a_clip_and_a_scene_that_cross_the_later_wins_on_both(nodes, is_clip_last):
    east, west = nodes
    commands = Play(name="winter"), RecallScene(scene="blue")
    east.give(commands[is_clip_last])
    west.give(commands[not is_clip_last])
    east.follow(west)
    west.follow(east)
    assert [bool(node.desk.playing) for node in nodes] == [is_clip_last] * 2


def test_a_node_that_lacks_a_clip_stops_its_own_and_follows_the_rest(nodes, tmp_path):
    _, west = nodes
    east = Node(plan_of(tmp_path, foyer(**VENUE | {"clips": {"take": "t.fseq"}})).for_node("east"))
    west.give(Play(name="winter"))
    east.give(Play(name="take"), SetMaster(level=0.2))
    east.give(Play(name="take"))
    west.follow(east)
    assert (west.desk.playing, west.desk.master) == (None, 0.2)


def test_commands_that_cross_leave_both_alike_and_then_silent(nodes):
    east, west = nodes
    east.give(RecallScene(scene="red"), SetMaster(level=0.2))
    west.give(RecallScene(scene="blue"), SetMaster(level=0.7))
    east.follow(west)
    west.follow(east)
    assert east.desk.saved() == west.desk.saved()
    news = []
    for node, other in nodes, nodes[::-1]:
        node.ledger.changed.connect(news.append)
        node.follow(other)
    assert news == []


def test_a_node_whose_clock_is_far_behind_still_has_the_last_word(nodes, monkeypatch):
    east, west = nodes
    east.give(SetMaster(level=0.2))
    west.follow(east)
    monkeypatch.setattr(time, "time", lambda: 5.0)
    west.give(SetMaster(level=0.7))
    east.follow(west)
    assert east.desk.master == 0.7


@pytest.mark.parametrize(("scheduled_later_s", "shown"), [(-60, "blue"), (60, "red")])
def test_a_node_that_makes_up_for_the_schedule_overrules_no_later_scene(
    nodes, scheduled_later_s, shown
):
    east, west = nodes
    entry = [RecallScene(scene="red")], time.monotonic(), time.time() + scheduled_later_s
    if scheduled_later_s < 0:
        east.desk.apply(*entry)
    east.give(RecallScene(scene="blue"))
    if scheduled_later_s > 0:
        east.desk.apply(*entry)
    west.desk.apply(*entry)
    east.follow(west)
    west.follow(east, is_old=True)
    assert [node.desk.scene for node in nodes] == [shown] * 2


def test_catching_up_takes_what_is_left_of_a_fade(nodes, monkeypatch):
    east, west = nodes
    east.hear(RecallScene(scene="red"))
    later = time.time() + 45
    monkeypatch.setattr(time, "time", lambda: later)
    west.follow(east, is_old=True)
    assert west.changes[0].segments["arch"] == pytest.approx(15, abs=1)


@pytest.mark.parametrize(("saved_later_s", "repeats"), [(5, 0), (-5, 1)])
def test_a_restart_repeats_only_what_the_saved_looks_lack(nodes, saved_later_s, repeats):
    east, west = nodes
    east.give(RecallScene(scene="red"))
    west.follow(east)
    restarted = Node(west.plan, time.time() + saved_later_s)
    restarted.ledger.restore(west.ledger.text.encode())
    restarted.follow(east, is_old=True)
    assert len(restarted.changes) == repeats


@pytest.mark.parametrize(("saved_later_s", "repeats"), [(5, 0), (-5, 1)])
def test_so_does_a_restart_after_the_broker_has_lost_the_nodes_ledger(
    nodes, saved_later_s, repeats
):
    east, west = nodes
    east.hear(RecallScene(scene="red"))
    restarted = Node(west.plan, time.time() + saved_later_s)
    restarted.follow(east)
    assert len(restarted.changes) == repeats
    east.give(SetMaster(level=0.2))
    restarted.follow(east)
    assert restarted.desk.master == 0.2


@pytest.mark.parametrize("payload", [b"ON", b"[{}]", b"\xff"])
def test_what_is_no_ledger_is_refused(nodes, payload):
    with pytest.raises(MalformedError):
        nodes[0].ledger.follow("west", payload, is_old=True)


@pytest.mark.parametrize("late", NODES)
def test_a_node_that_was_down_catches_up(broker, start, late):
    house, (early,) = broker.client(), set(NODES) - {late}
    start(broker.settings, early, **VENUE)
    house.wait_for(f"pixelgate/foyer/node/{early}/status", "online")
    for stem, payload in ("scene", "blue"), ("scene/dim", "ON"), ("master", 40), ("blackout", "ON"):
        house.publish(f"pixelgate/foyer/show/{stem}/set", payload)
    house.wait_for("pixelgate/foyer/show/blackout/state", "ON")
    node = start(broker.settings, late, **VENUE)
    node.wait_for_look("arch", color=BLUE, brightness=0.1)
    eventually(lambda: (node.app.desk.master, node.app.desk.blackout) == (0.4, True))
    house.wait_for(f"pixelgate/foyer/node/{late}/status", "online")
    assert set(house.history("pixelgate/foyer/show/master/state")) <= {"100", "40"}
    house.wait_for("pixelgate/foyer/show/master/state", "40")


@pytest.mark.parametrize("share", [True, False])
def test_a_local_command_reaches_the_others_only_if_it_is_shared(broker, start, share):
    house = broker.client()
    east, west = (start(broker.settings | {"share": share}, node, **VENUE) for node in NODES)
    for node in NODES:
        house.wait_for(f"pixelgate/foyer/node/{node}/status", "online")
    west.command(RecallScene(scene="blue"), SetBlackout(on=True))
    house.wait_for("pixelgate/foyer/show/blackout/state", "ON")
    house.publish("pixelgate/foyer/show/master/set", "50")
    eventually(lambda: east.app.desk.master == 0.5)
    assert (east.app.desk.blackout, east.app.desk.scene) == (
        (True, "blue") if share else (False, None)
    )


@pytest.mark.parametrize(("given_at", "color"), [("11:00", BLUE), ("18:30", RED)])
async def test_a_missed_command_overrules_only_the_entries_before_it(
    tmp_path, monkeypatch, given_at, color
):
    """The node boots with the time of its power cut, and is corrected after it has caught up."""

    def set_clock(reading):
        wall = datetime.fromisoformat(f"2026-12-01T{reading}Z").timestamp()
        monkeypatch.setattr(time, "time", lambda: wall)

    entries = [{"at": "06:00", "scene": "dim"}, {"at": "18:00", "scene": "blue"}]
    plan = plan_of(tmp_path, foyer(**VENUE, schedule=entries, location={"timezone": "UTC"}))
    east, west = (Node(plan.for_node(name)) for name in NODES)
    set_clock(given_at)
    east.give(RecallScene(scene="red"))
    set_clock("10:00")
    monkeypatch.setattr(schedule, "_TICK_S", 0)
    with Faults().reporter("schedule") as reporter:
        store = StateStore(west.plan, remember=False)
        handed = {"desk": west.desk, "plans": Plans(west.plan), "store": store}
        async with schedule.serve(None, **handed, reporter=reporter, tasks=Tasks()):
            west.follow(east, is_old=True)
            set_clock("19:00")
            for _ in range(5):
                await asyncio.sleep(0)
    assert west.desk.looks["arch"].color == color


@pytest.fixture
def ticking(monkeypatch):
    """A wall clock by which no two commands come at once."""
    readings = itertools.count(time.time(), 0.01)
    monkeypatch.setattr(time, "time", lambda: next(readings))


def exchange(nodes):
    for node, other in [nodes, nodes[::-1]] * 2:
        node.follow(other)


def test_a_shared_command_that_crosses_one_from_the_broker_leaves_both_alike(nodes, ticking):
    east, west = nodes
    east.hear(RecallScene(scene="red"))
    east.give(RecallScene(scene="blue"))
    west.hear(RecallScene(scene="red"))
    exchange(nodes)
    assert east.desk.scene == west.desk.scene


def test_so_does_one_that_crosses_two(nodes, ticking):
    east, west = nodes
    east.hear(RecallScene(scene="red"))
    west.give(RecallScene(scene="dim"))
    east.hear(RecallScene(scene="blue"))
    for scene in "red", "blue":
        west.hear(RecallScene(scene=scene))
        east.follow(west)
    exchange(nodes)
    assert [node.desk.look("arch").color for node in nodes] == [BLUE] * 2


def test_a_slow_node_that_is_cut_off_between_two_commands_gets_the_second(nodes, ticking):
    east, west = nodes
    east.hear(SetMaster(level=0.2))
    east.hear(SetMaster(level=0.7))
    west.hear(SetMaster(level=0.2))
    west.ledger.reconnected()
    exchange(nodes)
    assert [node.desk.master for node in nodes] == [0.7] * 2
