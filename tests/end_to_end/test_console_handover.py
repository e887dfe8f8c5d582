"""Failing over, and frames that wait for a sync packet or a push."""

import itertools
import json
import time

import pytest

from tests.support import packets
from tests.support.console import repeating
from tests.support.hosts import this_host
from tests.support.senders import sacn_sender

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
PIXEL = {"part": "NOM61S41ICSV", "pixels": 1}
STRIPS = {"a": 1, "b": 2}
"""With their universes."""
LONGER_THAN_A_FRAME_S = 0.2


def two_strips(protocol):
    return {
        "strips": dict.fromkeys(STRIPS, PIXEL),
        "segments": {
            name: {"strip": name, protocol: {"universe": n}} for name, n in STRIPS.items()
        },
    }


def changes(running, strip):
    return [colour for (colour,), _ in itertools.groupby(running.device(strip).history())]


@pytest.mark.private_net
def test_backups_take_over_from_a_console_that_quits_and_from_one_that_dies(gateway):
    segment = {"strip": "a", "sacn": {"universe": 1}, "loss_fade": 0}
    running = gateway({"strips": {"a": PIXEL}, "segments": {"a": segment}})
    with sacn_sender({1: BLUE}, priority=50) as house:
        running.wait_for_colours("a", BLUE)
        with sacn_sender({1: GREEN}):
            running.wait_for_colours("a", GREEN)
            with sacn_sender({1: RED}, priority=150) as main:
                running.wait_for_colours("a", RED)
                main.deactivate_output(1)
            running.wait_for_colours("a", GREEN)
        running.wait_for_colours("a", BLUE)
        house.deactivate_output(1)
    running.wait_for_colours("a", BLACK)
    assert changes(running, "a") == [BLACK, BLUE, GREEN, RED, GREEN, BLUE, BLACK]


@pytest.mark.private_net
def test_sacn_levels_wait_for_the_sync_packet_on_its_multicast_group(gateway):
    running = gateway(two_strips("sacn"))
    group = packets.sacn_group(63_999)  # where the sacn package sends its sync packets
    with sacn_sender(dict.fromkeys((1, 2), RED), synchronized=True) as sender:
        with repeating(lambda _: sender.flush(), fps=30, seconds=60):
            running.wait_for_colours("b", RED)
            running.wait_until(lambda: group in this_host().ip("maddress show"), "the sync group")
        sender.flush()  # a sync packet that the gateway is sure to hear

        for universe in STRIPS.values():
            packet = packets.sacn(
                universe, bytes(GREEN), 0, source="second", priority=150, sync_universe=63_999
            )
            running.send("sacn", packet)
        time.sleep(LONGER_THAN_A_FRAME_S)
        assert [running.colours(strip) for strip in STRIPS] == [[RED], [RED]]
        sender.flush()
        for strip in STRIPS:
            running.wait_for_colours(strip, GREEN)


def test_art_net_levels_wait_for_artsync(gateway):
    running = gateway(two_strips("artnet"))
    running.send_frame("artnet", dict.fromkeys((1, 2), bytes(RED)))
    running.wait_for_colours("b", RED)
    running.send("artnet", packets.ART_SYNC)
    running.send_frame("artnet", dict.fromkeys((1, 2), bytes(GREEN)))
    time.sleep(LONGER_THAN_A_FRAME_S)
    synchronized_at = time.monotonic()
    running.send("artnet", packets.ART_SYNC)
    for strip in STRIPS:
        running.wait_for_colours(strip, GREEN)
        frames = running.device(strip).frames()
        assert min(f.start for f in frames if f.colours() == [GREEN]) > synchronized_at


def test_ddp_is_discovered_and_shows_at_its_push(gateway):
    running = gateway(
        {
            "name": "Foyer",
            "strips": {"a": {**PIXEL, "pixels": 600}, "b": {**PIXEL, "pixels": 50}},
            "segments": {
                "a": {"strip": "a", "ddp": {"offset": 0}},
                "b": {"strip": "b", "ddp": {"offset": 1800, "mode": "solid"}},
            },
        }
    )

    def ask(destination_id):
        running.send("ddp", packets.ddp_query(destination_id))
        reply = running.socket.recv(1024)  # as much as xLights reads
        assert (reply[0], reply[3]) == (0x45, destination_id)  # version 1, reply, push
        assert int.from_bytes(reply[8:10]) == len(reply) - 10
        return json.loads(reply[10:])

    status = ask(packets.DDP_STATUS)["status"]
    assert (status["man"], status["mod"]) == ("pixelgate", "Foyer")
    ports = ask(packets.DDP_CONFIG)["config"]["ports"]
    # xLights reads both as text, and takes (ts + 1) * l * 3 channels: here, 1803.
    assert [(port["ts"], port["l"]) for port in ports] == [("0", "601")]

    running.send("ddp", b"damaged")
    with running.stream("ddp", {0: bytes(RED) * 480, 1440: bytes(RED) * 120 + bytes(BLUE)}):
        running.wait_for_colours("a", RED)
        running.wait_for_colours("b", BLUE)
    running.send("ddp", packets.ddp(bytes(GREEN) * 480, push=False))
    time.sleep(LONGER_THAN_A_FRAME_S)
    assert running.colours("a") == [RED] * 600
    running.send("ddp", packets.ddp())
    pushed = [GREEN] * 480 + [RED] * 120
    running.wait_until(lambda: pushed in running.device("a").history(), "the pushed frame")
    assert "a malformed packet from 127.0.0.1" in running.log()
