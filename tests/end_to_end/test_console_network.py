"""Which packets reach the listeners: groups, interfaces, `bind` and `allow`."""

import socket
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support import packets
from tests.support.console import frame_packets, repeating
from tests.support.hosts import BROADCAST, OWN_ADDRESS, this_host
from tests.support.senders import socket_on

pytestmark = pytest.mark.private_net

PORTS = {"sacn": 5568, "artnet": 6454, "ddp": 4048}
PATCHES = {"sacn": {"universe": 1}, "artnet": {"universe": 1}, "ddp": {"offset": 0}}
SHOW_ADDRESS, SHOW_CONSOLE, SHOW_BROADCAST = "10.88.0.1", "10.88.0.2", "10.88.0.255"


def a_pixel_for_each_protocol(inputs):
    return {
        "inputs": inputs,
        "strips": {name: {"part": "NOM61S41ICSV", "pixels": 1} for name in PORTS},
        "segments": {name: {"strip": name, name: PATCHES[name]} for name in PORTS},
    }


def send_grey(sender, level, frame, broadcast):
    """In all three protocols: sACN by multicast, and the others by broadcast."""
    for protocol, port in PORTS.items():
        (packet,) = frame_packets(protocol, {int(protocol != "ddp"): bytes([level] * 3)}, frame)
        sender.sendto(packet, (packets.sacn_group(1) if protocol == "sacn" else broadcast, port))


def lay_show_cable(console):
    """A second network. Our address on it has a label, as second addresses often do."""
    this_host().ip(
        f"link add show0 up type veth peer name show0 netns {console.pid}",
        f"address add {SHOW_ADDRESS}/24 broadcast + dev show0 label show0:art",
    )
    console.ip(f"address add {SHOW_CONSOLE}/24 broadcast + dev show0", "link set show0 up")


def expect_over_show_cable(running, console, level):
    def play(frame):
        with suppress(OSError):  # the link may not be up yet
            send_grey(sender, level, level + frame, SHOW_BROADCAST)

    with socket_on(console) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"show0")
        with repeating(play, fps=30, seconds=60):
            for protocol in PORTS:
                running.wait_for_colours(protocol, (level,) * 3)


def counts(running, protocol):
    return running.get("/api/status").json()["inputs"][protocol]


@pytest.mark.parametrize("kernel_limit", [20, 7])
def test_61_multicast_universes_arrive_once_each(gateway, lan, kernel_limit):
    Path("/proc/sys/net/ipv4/igmp_max_memberships").write_text(str(kernel_limit))
    patch = {"universe": 230, "universe_size": 3}
    running = gateway(
        {
            "strips": {"wall": {"part": "NOM61S41ICSV", "pixels": 61}},
            "segments": {"all": {"strip": "wall", "sacn": patch}},
        }
    )
    with socket_on(lan.add()) as sender:
        for n in [61, *range(61)]:  # the first is a universe that is not patched
            packet = packets.sacn(230 + n, bytes([n, 1, 2]), 0)
            sender.sendto(packet, (packets.sacn_group(230 + n), PORTS["sacn"]))
    lit = [(n, 1, 2) for n in range(61)]
    running.wait_until(lambda: lit in running.device("wall").history(), "all universes")
    assert counts(running, "sacn") == {"received": 61, "dropped": {}, "notices": []}


def test_allow_keeps_other_senders_out_of_each_listener(gateway, lan):
    console, stranger = lan.add(), lan.add()
    running = gateway(a_pixel_for_each_protocol({p: {"allow": console.address} for p in PORTS}))
    with socket_on(console) as welcome, socket_on(stranger) as unwelcome:
        send_grey(unwelcome, 200, 0, BROADCAST)
        with repeating(lambda frame: send_grey(welcome, 1, frame, BROADCAST), 30, 60):
            for protocol in PORTS:
                running.wait_for_colours(protocol, (1, 1, 1))
                assert [(200, 200, 200)] not in running.device(protocol).history()
                assert counts(running, protocol)["dropped"] == {"not_allowed": 1}


def test_bind_hears_its_own_network_alone_even_after_it_is_made_anew(gateway, lan):
    console = lan.add()
    lay_show_cable(console)
    running = gateway(a_pixel_for_each_protocol({p: {"bind": SHOW_ADDRESS} for p in PORTS}))
    with socket_on(console) as sender:
        send_grey(sender, 200, 0, BROADCAST)
        for port in PORTS.values():
            sender.sendto(b"for the other interface", (OWN_ADDRESS, port))
    expect_over_show_cable(running, console, 30)
    for protocol in PORTS:
        assert [(200, 200, 200)] not in running.device(protocol).history()
        assert counts(running, protocol)["dropped"] == {}

    this_host().ip("link delete show0")
    lay_show_cable(console)
    expect_over_show_cable(running, console, 60)


def test_an_interface_may_come_late_bounce_and_be_made_anew(gateway, lan):
    console = lan.add()
    running = gateway(a_pixel_for_each_protocol({"sacn": {"interface": "show0"}}))
    running.wait_for_log("multicast waits for show0")

    lay_show_cable(console)
    expect_over_show_cable(running, console, 30)
    assert packets.sacn_group(1) not in this_host().ip("maddress show dev lan0")

    this_host().ip("link set show0 down", "link set show0 up")
    expect_over_show_cable(running, console, 60)

    this_host().ip("link delete show0")
    lay_show_cable(console)
    expect_over_show_cable(running, console, 90)
