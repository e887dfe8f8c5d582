"""Art-Net discovery, as OLA and Wireshark see it."""

import re
import subprocess

import pytest

from tests.support import packets
from tests.support.hosts import BROADCAST, OWN_ADDRESS, this_host
from tests.support.ola import Ola
from tests.support.programs import need
from tests.support.senders import socket_on
from tests.support.waiting import PATIENCE_S

PIXEL = {"part": "NOM61S41ICSV", "pixels": 1}
PORT = 6454


def a_pixel_on_each(patches):
    return {
        "name": "Foyer",
        "strips": dict.fromkeys(patches, PIXEL),
        "segments": {name: {"strip": name, **patch} for name, patch in patches.items()},
    }


def artnet_node(*universes):
    return a_pixel_on_each({f"u{n}": {"artnet": {"universe": n}} for n in universes})


def dissect(replies, folder, *fields):
    """For each reply, the fields as tshark reads them."""
    dump, capture = folder / "replies.txt", folder / "replies.pcap"
    dump.write_text("".join(f"0000 {reply.hex(' ')}\n" for reply in replies))
    subprocess.run([need("text2pcap"), "-q", "-u", f"{PORT},{PORT}", dump, capture], check=True)
    command = [need("tshark"), "-n", "-r", capture, "-T", "fields"]
    command += [f"-e{field}" for field in fields]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [dict(zip(fields, line.split("\t"), strict=True)) for line in lines]


@pytest.mark.private_net
@pytest.mark.parametrize(("net", "subnet"), [(0, 0), (3, 5)])
def test_ola_sends_sacn_and_unicasts_art_net_to_the_node_it_finds(gateway, lan, net, subnet):
    patches = {f"art{n}": {"artnet": {"universe": f"{net}:{subnet}:{n}"}} for n in (1, 2)}
    running = gateway(a_pixel_on_each(patches | {"sacn": {"sacn": {"universe": 7}}}))
    artnet = {"net": net, "subnet": subnet, "always_broadcast": False}
    with (
        socket_on(lan.add(), PORT) as bystander,
        Ola({"e131": {}, "artnet": artnet}, host=lan.add()) as ola,
    ):
        ola.patch("artnet", 1)
        ola.patch("artnet", 2)
        ola.patch("sacn", 7)
        with ola.stream({1: bytes([1, 2, 3]), 2: bytes([4, 5, 6]), 7: bytes([7, 8, 9])}):
            running.wait_for_colours("art1", (1, 2, 3))
            running.wait_for_colours("art2", (4, 5, 6))
            running.wait_for_colours("sacn", (7, 8, 9))
        bystander.sendto(b"the end", ("127.0.0.1", PORT))
        opcodes = {packet[8:10] for packet in iter(lambda: bystander.recv(1024), b"the end")}
    assert b"\x00\x20" in opcodes  # ArtPoll is broadcast,
    assert b"\x00\x50" not in opcodes  # and ArtDmx is not


@pytest.mark.private_net
def test_tshark_reads_every_universe_from_the_replies(gateway, lan, tmp_path):
    pages = [[0, 1, 2, 3], [4], [0x10], [0x7FFE, 0x7FFF]]
    running = gateway(artnet_node(*(universe for page in pages for universe in page)))
    with socket_on(lan.add(), PORT) as console:
        console.settimeout(PATIENCE_S)
        console.sendto(packets.art_dmx(4, b"\1\1\1\0"), (OWN_ADDRESS, PORT))
        running.wait_for_colours("u4", (1, 1, 1))
        console.sendto(packets.ART_POLL, (BROADCAST, PORT))
        heard = [console.recv(1024) for _ in range(1 + len(pages))]
    replies = [packet for packet in heard if packet != packets.ART_POLL]

    shared = {
        "ip_address": OWN_ADDRESS,
        "bind_ip_address": OWN_ADDRESS,
        "port_nr": "6454",
        "mac": re.search(r"link/ether (\S+)", this_host().ip("link show lan0"))[1],
        "short_name": "Foyer",
        "long_name": "Foyer (pixelgate)",
        "style": "0x00",  # a node
    }
    each_port = [f"{name}_{n}" for name in ("port_types", "good_output") for n in range(1, 5)]
    addresses = [f"swout_{n}_universe" for n in range(1, 5)]
    names = [*shared, "bind_index", "num_ports", *each_port, *addresses]
    faults = ["_ws.malformed", "_ws.expert"]
    rows = dissect(replies, tmp_path, *faults, *(f"artnet.poll_reply.{name}" for name in names))
    for bind_index, (row, page) in enumerate(zip(rows, pages, strict=True), 1):
        assert [row[fault] for fault in faults] == ["", ""]
        read = {name: row[f"artnet.poll_reply.{name}"] for name in names}
        assert {name: read[name] for name in shared} == shared
        assert (int(read["bind_index"], 0), int(read["num_ports"])) == (bind_index, len(page))
        for n, universe in enumerate(page, 1):
            assert int(read[f"swout_{n}_universe"], 0) == universe
            assert read[f"port_types_{n}"] == "0x80"  # an output of DMX512
            assert read[f"good_output_{n}"] == ("0x80" if universe == 4 else "0x00")


def test_a_targeted_poll_gets_its_share_and_a_flood_of_polls_gets_few_replies(gateway):
    running = gateway(artnet_node(1, 0x20, 0x300))
    running.send(
        "artnet", packets.art_poll(target=(2, 0x1F)), packets.art_poll(target=(0x20, 0x20))
    )
    running.send("artnet", packets.ART_POLL)
    assert [running.socket.recv(1024)[211] for _ in range(4)] == [2, 1, 2, 3]  # bind indexes

    running.send("artnet", *[packets.ART_POLL] * 100, packets.art_dmx(1, b"\1\1\1\0"))
    running.wait_for_colours("u1", (1, 1, 1))
    assert running.get("/api/status").json()["inputs"]["artnet"]["dropped"]["over_limit"] > 70
