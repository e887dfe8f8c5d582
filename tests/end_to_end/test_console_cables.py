"""Networks as venues have them: foreign subnets, shared ports, broadcast and tight limits."""

import socket
from pathlib import Path

import pytest

from tests.support import packets
from tests.support.hosts import BROADCAST, OWN_ADDRESS, this_host
from tests.support.programs import need
from tests.support.senders import socket_on
from tests.support.waiting import PATIENCE_S

pytestmark = pytest.mark.private_net


def pixels(count=1, *, inputs=None, **patch):
    return {
        "inputs": inputs or {},
        "strips": {"s": {"part": "NOM61S41ICSV", "pixels": count}},
        "segments": {"a": {"strip": "s", **patch}},
    }


def notices(running, name):
    return " ".join(running.get("/api/status").json()["inputs"][name]["notices"])


@pytest.mark.parametrize("route", ["default dev lan0", "default via 10.88.0.254 dev show0"])
def test_a_poll_or_query_from_a_foreign_network_is_answered_on_its_cable(gateway, lan, route):
    console = lan.add()
    this_host().ip(
        f"link add show0 up type veth peer name show0 netns {console.pid}",
        "address add 10.88.0.1/24 dev show0",
    )
    console.ip("link set lan0 down", "address add 2.0.0.10/8 dev show0", "link set show0 up")
    console.ip("route add default dev show0")
    this_host().ip(f"route replace {route}")
    for name in ("all", "show0"):
        Path(f"/proc/sys/net/ipv4/conf/{name}/rp_filter").write_text("0")
    gateway(pixels(artnet={"universe": 1}, ddp={}))
    with socket_on(console, 6454) as poller:
        poller.settimeout(PATIENCE_S)
        poller.sendto(packets.ART_POLL, ("255.255.255.255", 6454))
        while (reply := poller.recv(1024)) == packets.ART_POLL:
            pass
        poller.sendto(packets.ddp_query(), ("255.255.255.255", 4048))
        assert poller.recvfrom(1024)[1] == ("10.88.0.1", 4048)
    assert socket.inet_ntoa(reply[10:14]) == "10.88.0.1"


def test_osc_hears_and_sends_broadcast_with_bind_set(gateway, lan):
    osc = {"bind": OWN_ADDRESS, "port": 9000, "feedback": [{"host": BROADCAST, "port": 9001}]}
    with socket_on(lan.add(), 9001) as panel:
        running = gateway(pixels(inputs={"osc": osc}))
        for at, to in enumerate([BROADCAST, "255.255.255.255", OWN_ADDRESS]):
            colour = tuple(255 * (channel == at) for channel in range(3))
            panel.sendto(packets.osc("/segment/a/color", bytes(colour).hex()), (to, 9000))
            running.wait_for_colours("s", colour)
        panel.settimeout(PATIENCE_S)
        assert panel.recvfrom(2048)[1] == (OWN_ADDRESS, 9000)


@pytest.mark.parametrize("ceiling", [128, 1024])
def test_more_groups_than_open_files_raise_the_limit_or_are_reported(gateway, ceiling):
    Path("/proc/sys/net/ipv4/igmp_max_memberships").write_text("1")
    mapping = pixels(200, sacn={"universe": 1, "universe_size": 3})
    running = gateway(mapping, prefix=[need("prlimit"), f"--nofile=128:{ceiling}"])
    joined = this_host().ip("maddress show dev lan0").count("239.255.0.")
    assert (joined == 200, "open files" in notices(running, "sacn")) == (
        ceiling > 200,
        ceiling < 200,
    )
    running.send("sacn", packets.sacn(200, b"\1\2\3", 0))
    running.wait_for_colours("s", [(0, 0, 0)] * 199 + [(1, 2, 3)])
