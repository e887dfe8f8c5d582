"""One mapping, three machines, one console and one broker."""

import json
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
