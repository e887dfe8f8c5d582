"""One mapping, three machines, one console and one broker."""

import json
import re
import signal
import socket
from itertools import pairwise

import pytest

from tests.support import packets
from tests.support.console import frame_packets, repeating

NODES = {"foyer": 1, "stage": 2, "bar": 3}
SYNC = 99
VENUE = {
    "name": "Venue",
    "strips": {node: {"part": "NOM61S41ICSV", "pixels": 2, "node": node} for node in NODES},
    "segments": {node: {"strip": node, "sacn": {"universe": at}} for node, at in NODES.items()},
}


def multicast(console, frame, level):
    levels = dict.fromkeys(NODES.values(), bytes([level] * 6))
    sent = frame_packets("sacn", levels, frame, sync_universe=SYNC)
    for universe, packet in zip([*levels, SYNC], sent, strict=True):
        console.sendto(packet, (packets.sacn_group(universe), 5568))


@pytest.mark.private_net
def test_three_gateways_share_a_mapping_and_outlive_each_other(gateway, lan, broker):
    venue = VENUE | {"inputs": {"mqtt": broker.settings}}
    hosts = {node: lan.add() for node in NODES}
    running = {node: gateway(venue, "--node", node, host=host) for node, host in hosts.items()}
    house, level = broker.client(), 10

    def availability(node):
        configs = map(json.loads, house.latest("homeassistant/device/+/config").values())
        (config,) = (each for each in configs if each["device"]["name"] == f"Venue {node}")
        return re.search(rf"pixelgate/venue/node/{node}/status", json.dumps(config))[0]

    with (
        socket.socket(type=socket.SOCK_DGRAM) as console,
        repeating(lambda frame: multicast(console, frame, level), 30, 90),
    ):
        for node, each in running.items():
            each.wait_for_colours(node, (10, 10, 10))
            house.wait_for(f"pixelgate/venue/node/{node}/status", "online")
            joined = re.findall(r"239\.255\.0\.(\d+)", hosts[node].ip("maddress show dev lan0"))
            assert sorted(map(int, joined)) == [NODES[node], SYNC]
            assert not any(each.device(other).transfers() for other in NODES if other != node)

        running.pop("stage").signal(signal.SIGKILL)
        house.wait_for(availability("stage"), "offline")
        level = 200
        house.publish("pixelgate/venue/show/master/set", "50")
        for node, each in running.items():
            each.wait_for_colours(node, (100, 100, 100))
            house.wait_for(availability(node), "online")


def test_a_wipe_and_an_overlay_cross_a_room_of_two_gateways(gateway, broker):
    paths = {"west": [[0, 0], [3, 0]], "east": [[7, 0], [4, 0]]}  # wired towards each other
    room = {
        "name": "Room",
        "inputs": {"mqtt": broker.settings},
        "strips": {node: {"part": "APA102", "pixels": 4, "node": node} for node in paths},
        "segments": {node: {"strip": node, "position": path} for node, path in paths.items()},
        "zones": {"all": ["east", "west"]},
    }
    running, house = {node: gateway(room, "--node", node) for node in paths}, broker.client()

    def command(shown, **fields):
        house.publish("pixelgate/room/all/set", json.dumps({"state": "ON", **fields}))
        wait_for(shown)

    def wait_for(colour):
        for node, each in running.items():
            each.wait_for_colours(node, colour)

    def half_lit_at(node, pixel):
        frames = running[node].device(node).frames()
        return next(frame.start for frame in frames if frame.colours()[pixel][0] > 127)

    for node in paths:
        house.wait_for(f"pixelgate/room/node/{node}/status", "online")
    command((255, 0, 0), color={"r": 255, "g": 0, "b": 0}, transition=2, style="wipe")
    by_x = [("west", 0), ("west", 2), ("east", 3), ("east", 0)]  # at 0, 2, 4 and 7 metres
    assert all(half_lit_at(*a) < half_lit_at(*b) for a, b in pairwise(by_x))

    command((0, 0, 255), color={"r": 0, "g": 0, "b": 255}, flash=2)
    wait_for((255, 0, 0))


def test_a_strip_can_sit_on_another_controller(gateway):
    strip = {"part": "WS2812B", "pixels": 600}
    remote = gateway({"strips": {"far": strip}, "segments": {"all": {"strip": "far", "ddp": {}}}})
    output = {"type": "ddp", "host": "127.0.0.1", "port": remote.ports["ddp"]}
    near = gateway(
        {
            "strips": {"far": strip | {"output": output}},
            "segments": {"all": {"strip": "far", "sacn": {"universe": 1, "mode": "solid"}}},
        }
    )
    with near.stream("sacn", {1: bytes([1, 2, 3])}):
        remote.wait_for_colours("far", (1, 2, 3))
