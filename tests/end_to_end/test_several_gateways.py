"""One mapping, three machines, one console and one broker."""

import json
import re
import signal
import socket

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
