"""The nodes of one mapping keep their players in step, also beside a released gateway."""

import json
import time
from pathlib import Path

import pytest

from gateway.show.clips.info import ClipInfo
from mappings.model.commands import Pause, Play, RecallScene, Resume, Seek, Stop
from tests.gateway.inputs.mqtt.test_shared_commands import NODES, VENUE, Node
from tests.support.controls import foyer, plan_of

PLAYERS = VENUE | {
    "clips": {"winter": "a.fseq", "house": {"file": "a.fseq", "player": "outside"}},
    "playlists": {"mix": {"steps": ["winter"] * 20, "shuffle": True}},
}


@pytest.fixture
def node(tmp_path, monkeypatch):
    """Makes nodes, whose clocks stand still."""
    monkeypatch.setattr(time, "time", lambda: 1_800_000_000.0)
    monkeypatch.setattr(time, "monotonic", lambda: 1000.0)

    def make(name):
        made = Node(plan_of(tmp_path, foyer(**PLAYERS)).for_node(name))
        made.desk.transport.info_cache[made.plan.resolve(Path("a.fseq"))] = ClipInfo(seconds=100)
        return made

    return make


def positions(node):
    playing, now = node.desk.transport.playing.items(), time.monotonic()
    return [(name, each.paused, round(each.position(now), 3)) for name, each in playing]


def assert_in_step(east, west):
    assert positions(east) == positions(west)


COMMANDS = [
    Play(name="house"),
    Play(name="winter"),
    Seek(position=30),
    Pause(),
    Seek(position=12, player="outside"),
    Resume(player="main"),
    Stop(player="main"),
    Play(name="winter"),
    Seek(position=101),
    Stop(),
]


def test_a_node_follows_each_command_and_a_late_one_finds_the_same(node):
    east, west = map(node, NODES)
    for command in COMMANDS:
        east.give(command)
        west.follow(east)
        east.follow(west)
        (late := node("west")).follow(east, is_old=True)
        assert_in_step(east, west)
        assert_in_step(east, late)


def test_the_ledgers_come_to_rest_after_each_command_that_both_nodes_heard(node):
    nodes = east, west = [*map(node, NODES)]
    for command in COMMANDS:
        for each in nodes:
            each.hear(command)
        texts = []
        for _ in range(3):
            east.follow(west)
            west.follow(east)
            texts.append([each.ledger.text for each in nodes])
        assert texts[1] == texts[2], command
        assert_in_step(east, west)


@pytest.mark.parametrize("deaf", [0, 1])
def test_a_brokers_command_that_one_node_could_not_take_still_reaches_it(node, deaf):
    """As when a released gateway does not know the topic."""
    nodes = east, west = [*map(node, NODES)]
    for each in nodes:
        each.hear(Play(name="winter"))
    east.follow(west)
    west.follow(east)
    nodes[not deaf].hear(Stop(player="main"))
    texts = []
    for _ in range(6):
        east.follow(west)
        west.follow(east)
        texts.append([each.ledger.text for each in nodes])
    assert texts[-2] == texts[-1]
    assert (east.desk.playing, west.desk.playing) == (None, None)


def test_a_late_node_finds_a_pause_that_has_outlasted_the_clip(node):
    east, west = map(node, NODES)
    east.give(Play(name="winter"), Seek(position=5), Pause())
    entries = json.loads(east.ledger.text)
    entries[0]["command"]["began_at"] -= 3600
    west.ledger.follow("east", json.dumps(entries).encode(), is_old=True)
    assert_in_step(east, west)
    assert west.desk.playing.paused


def test_nodes_that_both_heard_a_pause_hold_the_same_frame(node):
    nodes = east, west = [*map(node, NODES)]
    for each, began_s in zip(nodes, (1, 1.03), strict=True):
        each.hear(Play(name="winter", began_at=time.time() - began_s), Pause())
    east.follow(west)
    west.follow(east)
    assert east.desk.playing.position(0) == west.desk.playing.position(0) > 1


def test_nodes_that_dated_a_shuffle_differently_come_to_one_order(node):
    nodes = east, west = [*map(node, NODES)]
    edge = time.time() // 5 * 5 - 2.5
    for each, began_at in zip(nodes, (edge - 0.001, edge + 0.001), strict=True):
        each.hear(Play(name="mix", began_at=began_at))
    east.follow(west)
    west.follow(east)
    assert east.desk.playing.began_at == west.desk.playing.began_at


def test_a_pause_that_was_not_shared_outlasts_a_restart_with_the_brokers_play(node):
    east, again = node("east"), node("east")
    east.hear(Play(name="winter"))
    retained = east.ledger.text.encode()
    east.give(Seek(position=7), Pause())
    again.desk.transport.restore(east.desk.transport.saved(), time.monotonic())
    again.ledger.restore(retained)
    assert_in_step(east, again)
    assert again.desk.playing.paused


def test_a_released_gateway_sees_only_the_main_players_starts_and_stops(node):
    east = node("east")
    east.give(
        Stop(player="main"), Play(name="house"), Pause(), RecallScene(scene="dim", style="wipe")
    )
    no_scene = {"scene": ""}
    commands = [each["command"] for each in json.loads(east.ledger.text)]
    assert commands == [{"fade": None}, no_scene, no_scene, {"scene": "dim", "fade": None}]


def test_a_released_gateways_stop_ends_only_the_main_player(node):
    east = node("east")
    east.give(Play(name="winter"), Play(name="house"))
    stop = {"command": {"fade": None}, "at_ms": 2**50, "node": "west", "from_broker": False}
    east.ledger.follow("west", json.dumps([stop | {"done_at": 0}]).encode(), is_old=False)
    assert list(east.desk.transport.playing) == ["outside"]
