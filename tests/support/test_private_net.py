"""The private network keeps traffic in, and carries it between its hosts."""

import os
import socket
import subprocess
from pathlib import Path

import pytest

from tests.support import packets
from tests.support.hosts import BROADCAST, OWN_ADDRESS
from tests.support.ola import Ola
from tests.support.waiting import PATIENCE_S

pytestmark = pytest.mark.private_net
GROUP = packets.sacn_group(1)


def listener(port):
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.settimeout(PATIENCE_S)
    udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    udp.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, socket.inet_aton(GROUP) + bytes(4))
    udp.bind(("", port))
    return udp


def interfaces(pid):
    lines = Path(f"/proc/{pid}/net/dev").read_text().splitlines()
    return {line.split(":")[0].strip() for line in lines[2:]}


def test_multicast_arrives_in_a_network_that_the_parent_does_not_share():
    assert "lan0" in interfaces(os.getpid())
    # Each namespace has its own inode here, and any user may read it, unlike /proc/PID/ns/net.
    assert (
        Path("/proc/net/dev").stat().st_ino != Path(f"/proc/{os.getppid()}/net/dev").stat().st_ino
    )
    with listener(5568) as udp:
        udp.sendto(b"levels", (GROUP, 5568))
        assert udp.recvfrom(99) == (b"levels", (OWN_ADDRESS, 5568))


def test_each_host_gets_one_copy_of_multicast_and_broadcast(lan):
    console, other = lan.add(), lan.add()
    with console.inside():
        sender = listener(5568)
    with other.inside():
        there = listener(5568)
    with sender, there, listener(5568) as here:
        targets = [GROUP, BROADCAST, "255.255.255.255", GROUP]
        for target in targets:
            sender.sendto(target.encode(), (target, 5568))
        for udp in here, there:
            assert [udp.recv(99).decode() for _ in targets] == targets
    assert "10.77.0.3/24" in subprocess.check_output([*other.prefix, "ip", "address"], text=True)


def test_ola_sends_both_protocols_from_another_host(lan):
    config = {"e131": {}, "artnet": {"always_broadcast": True}}
    slots = bytes([255, 128, 0, 7])
    with listener(5568) as sacn, listener(6454) as artnet, Ola(config, host=lan.add()) as ola:
        ola.patch("sacn", 1)
        ola.patch("artnet", 1)
        with ola.stream({1: slots}):
            data, (sender, _) = sacn.recvfrom(999)
            heard = (artnet.recv(999) for _ in range(20))
            art_dmx = next(packet for packet in heard if packet[8:10] == b"\x00\x50")

    assert sender == "10.77.0.2"
    # This also holds our packet builders to OLA's. The CID and the name are bytes 22 to 107.
    ours = packets.sacn(1, slots, data[111])
    assert (data[:22], data[108:]) == (ours[:22], ours[108:])
    assert art_dmx == packets.art_dmx(1, slots, art_dmx[12], physical=art_dmx[13])
