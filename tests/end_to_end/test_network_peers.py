"""Other programs receive what the sacn and artnet outputs send."""

import socket
import struct
import subprocess
from contextlib import suppress

import pytest
from sacn.messages.universe_discovery import UniverseDiscoveryPacket

from mappings.loader import EXAMPLES
from mappings.reading.document import read_document
from tests.support.hosts import OWN_ADDRESS, this_host
from tests.support.ola import Ola
from tests.support.programs import need
from tests.support.waiting import PATIENCE_S, eventually

pytestmark = pytest.mark.private_net

PART = "NOM61S41ICSV"
RAMP = bytes(at % 251 + 1 for at in range(600))


def converter(protocol="ddp", pixels=200, **outputs):
    """Every strip shows the same input."""
    patch = {"offset": 0} if protocol == "ddp" else {"universe": 50}
    return {
        "name": "Foyer",
        "strips": {n: {"part": PART, "pixels": pixels, "output": o} for n, o in outputs.items()},
        "segments": {name: {"strip": name, protocol: patch} for name in outputs},
    }


def fault_of(running, strip):
    return running.get("/api/status").json()["strips"][strip]["fault"]


@pytest.mark.parametrize("is_unicast", [True, False])
def test_ola_receives_both_protocols(gateway, lan, is_unicast):
    with Ola(host=lan.add()) as ola:
        for port in range(2):
            ola.listen("sacn", 1 + port, port)
            ola.listen("artnet", 3 + port, port)
        host = {"host": ola.host.address} if is_unicast else {}
        running = gateway(
            converter(
                a={"type": "sacn", "universe": 1, **host},
                b={"type": "artnet", "universe": 3, **host},
            )
        )
        first, second = list(RAMP[:510]), list(RAMP[510:])
        with running.stream("ddp", {0: RAMP}):
            assert ola.record(1, 2, 3, 4) == {1: first, 2: second, 3: first, 4: second}


def test_the_sacn_package_reads_the_same_source_in_discovery_after_a_restart(gateway, lan):
    there, group = lan.add(), "239.255.250.214"
    with there.inside(), socket.socket(type=socket.SOCK_DGRAM) as listener:
        membership = socket.inet_aton(group) + bytes(4)
        listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        listener.bind((group, 5568))
        kept = listener.dup()
    with kept:
        kept.settimeout(PATIENCE_S)
        running = gateway(converter(a={"type": "sacn", "universe": 7, "host": there.address}))
        running.restart()
        read = UniverseDiscoveryPacket.make_universe_discovery_packet
        before, after = (read(tuple(kept.recv(2000))) for _ in range(2))
    assert (after.sourceName, after.universes, after.cid) == ("Foyer", (7, 8), before.cid)


def test_tshark_finds_nothing_malformed(gateway, tmp_path):
    tshark, capture = need("tshark"), tmp_path / "capture.pcap"
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW | socket.SOCK_NONBLOCK) as tap:
        tap.bind(("lan0-end", 0x0800))
        running = gateway(
            converter(
                pixels=171,
                a={"type": "sacn", "universe": 1, "sync_universe": 9},
                b={"type": "artnet", "universe": 0, "sync": True},
            )
        )
        running.stop()
        with capture.open("wb") as file, suppress(BlockingIOError):
            file.write(struct.pack("IHH8xII", 0xA1B2C3D4, 2, 4, 2000, 1))  # pcap, of Ethernet
            while frame := tap.recv(2000):
                file.write(struct.pack("8xII", len(frame), len(frame)) + frame)
    command = [tshark, "-Vr", capture, "--enable-heuristic", "acn", "-oacn.dmx_enable:TRUE"]
    text = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL)
    assert "Malformed" not in text
    for words in "Source: Foyer", "Stream Terminated: True", "ArtDMX", "ArtSync", "Length: 510":
        assert words in text


@pytest.mark.parametrize(
    ("protocol", "sync"), [("sacn", {"sync_universe": 9}), ("artnet", {"sync": True})]
)
def test_a_second_gateway_stays_in_step(gateway, lan, protocol, sync):
    """Its first and last pixel come from two strips of the first gateway."""
    follower = gateway(
        {
            "strips": {"s": {"part": PART, "pixels": 340}},
            "segments": {"s": {"strip": "s", protocol: {"universe": 1}}},
        },
        host=lan.add(),
    )
    outputs = {f"half{n}": {"type": protocol, "universe": n, **sync} for n in (1, 2)}
    leader = gateway(converter(pixels=170, **outputs))
    with leader.stream("ddp", lambda frame: {0: bytes([frame % 250 + 1]) * 510}, fps=40):
        eventually(lambda: follower.colours("s") and follower.colours("s")[0][0] > 30)
    frames = follower.device("s").frames()[-20:]
    assert [len(set(each.colours())) for each in frames] == [1] * 20
    assert len({each.colours()[0] for each in frames}) > 15


@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
def test_the_gateway_does_not_hear_itself_where_check_cannot_see_the_loop(gateway, protocol):
    output = {"type": protocol, "universe": 50, "host": "10.77.0.9"}
    running = gateway(converter(protocol, pixels=1, a=output))
    this_host().ip("address add 10.77.0.9/24 dev lan0")

    def heard():
        return running.get("/api/status").json()["inputs"][protocol]

    eventually(lambda: heard()["received"] >= 2, timeout=2 * PATIENCE_S)
    assert running.get("/api/status").json()["sources"] == []


def first_levels(listener):
    """The first slot of universe 1, in each sACN packet that waits."""
    with suppress(BlockingIOError):
        while packet := listener.recv(2000, socket.MSG_DONTWAIT):
            if packet[113:115] == b"\0\1":
                yield packet[126]


def test_the_facade_runs_on_while_two_controllers_are_down(gateway, lan):
    west = lan.add()
    west.ip("address add 10.0.0.11/24 dev lan0")
    this_host().ip("address add 10.0.0.1/24 dev lan0")
    with west.inside():
        listener = socket.socket(type=socket.SOCK_DGRAM)
    with listener:
        listener.bind(("", 5568))
        running = gateway(read_document((EXAMPLES / "facade.yaml").read_text()).data)
        levels, shown = {101: bytes(360)}, 0

        def west_shows_another_level():
            nonlocal shown
            levels[101] = bytes([level := shown % 250 + 1]) * 360
            eventually(lambda: level in first_levels(listener), what=f"level {level}")
            shown += 1
            return shown > 20 and fault_of(running, "east")

        with running.stream("sacn", levels):
            fault = eventually(west_shows_another_level, 2 * PATIENCE_S)
            assert "nothing answers at its address" in fault
            assert west_shows_another_level()
            assert fault_of(running, "west") is None


def test_a_network_that_comes_late_and_has_no_router_is_used(gateway):
    this_host().ip("address flush dev lan0")
    outputs = {kind: {"type": kind, "universe": 1} for kind in ("sacn", "artnet")}
    running = gateway(converter(pixels=1, **outputs))
    assert "on no network" in eventually(lambda: fault_of(running, "sacn"))
    with socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as tap:
        tap.bind(("lan0-end", 0x0800))
        tap.settimeout(PATIENCE_S)
        this_host().ip(f"address add {OWN_ADDRESS}/24 broadcast + dev lan0")
        seen = set()
        eventually(
            lambda: (
                seen.add(socket.inet_ntoa(tap.recv(2000)[16:20]))
                or seen >= {"239.255.0.1", "10.77.0.255"}
            )
        )
    eventually(lambda: not fault_of(running, "sacn") and not fault_of(running, "artnet"))
