"""The sacn and artnet outputs, from a mapping to the datagrams on loopback."""

import socket
import threading
from contextlib import ExitStack, closing, suppress

import pytest
from sacn import DataPacket
from sacn.messages.sync_packet import SyncPacket
from sacn.messages.universe_discovery import UniverseDiscoveryPacket

from gateway.output.strip_outputs import StripOutputs
from hardware.machine import Machine
from hardware.network.lookup import find as real_find
from hardware.network.origin import Origin
from hardware.outputs.dmx.sacn_packets import Sacn
from mappings.loader import load
from tests.hardware.strips import bus_of
from tests.support import packets
from tests.support.cli import mapping_file, strip
from tests.support.ports import free_port
from tests.support.waiting import PATIENCE_S, eventually

ART_SYNC = b"Art-Net\0\x00\x52\x00\x0e\x00\x00"
RAMP = bytes(at % 251 + 1 for at in range(4000))


class Controller:
    def __init__(self, port=0):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", port))
        self.socket.setblocking(False)
        self.port = self.socket.getsockname()[1]

    def output(self, kind="sacn", universe=1, **more):
        return {"type": kind, "host": f"127.0.0.1:{self.port}", "universe": universe, **more}

    def take(self):
        taken = []
        with suppress(BlockingIOError):
            while True:
                taken.append(self.socket.recv(2000))
        return taken

    def close(self):
        self.socket.close()


@pytest.fixture
def controller():
    with closing(Controller()) as opened:
        yield opened


@pytest.fixture
def strips_of(tmp_path):
    def compiled(**strips):
        path = mapping_file(tmp_path, name="Foyer", state_dir="state", strips=strips)
        return list(load(path).strips.values())

    return compiled


@pytest.fixture
def buses(strips_of):
    with ExitStack() as stack:

        def opened(**strips):
            made = [bus_of(each) for each in strips_of(**strips)]
            for bus in made:
                bus.open()
                stack.callback(bus.sync_group.send)
                stack.callback(bus.close)
            return made

        yield opened


def send(*frames):
    for bus, data in frames:
        bus.write(data)
    frames[0][0].sync_group.send()


def levels_of(packet):
    return packet[126:].rstrip(b"\0")


def parsed(packet):
    return DataPacket.make_data_packet(tuple(packet))


def test_sacn_has_the_layout_of_the_standard(buses, controller):
    (bus,) = buses(a=strip(pixels=2, output=controller.output(universe=300, priority=150)))
    send((bus, RAMP[:6]))
    (packet,) = controller.take()
    expected = packets.sacn(300, RAMP[:6] + bytes(18), 1, source="Foyer", priority=150)
    assert packet == expected[:22] + packet[22:38] + expected[38:]
    assert parsed(packet).sourceName == "Foyer"


@pytest.mark.parametrize(
    ("part", "pixels", "settings", "lengths"),
    [
        ("APA102", 171, {}, [510, 3]),
        ("SK6812-RGBW", 129, {}, [512, 4]),
        ("APA102", 171, {"split_pixels": True}, [512, 1]),
        ("APA102", 101, {"universe_size": 150}, [150, 150, 3]),
        ("APA102", 2, {"address": 508}, [510, 3]),
    ],
)
def test_pixels_fill_universes_as_a_patch_does(buses, controller, part, pixels, settings, lengths):
    (bus,) = buses(a=strip(part, pixels, controller.output(universe=7, **settings)))
    data = RAMP[: pixels * (4 if "RGBW" in part else 3)]
    send((bus, data))
    taken = controller.take()
    assert [parsed(each).universe for each in taken] == list(range(7, 7 + len(lengths)))
    assert [len(each) - 126 for each in taken] == [max(each, 24) for each in lengths]
    assert b"".join(map(levels_of, taken)) == bytes(settings.get("address", 1) - 1) + data


def test_artnet_has_even_lengths_and_never_the_sequence_number_0(buses, controller):
    (bus,) = buses(a=strip(pixels=1, output=controller.output("artnet", "1:2:3")))
    for sequence in [*range(1, 256), 1]:
        send((bus, b"abc"))
        assert controller.take() == [packets.art_dmx(0x123, b"abc\0", sequence)]


def test_a_shared_universe_is_sent_once_and_whole(buses, controller):
    one, other = buses(
        a=strip(pixels=1, output=controller.output()),
        b=strip(pixels=1, output=controller.output(address=7)),
    )
    send((one, b"abc"), (other, b"def"))
    send((one, b"ghi"))
    assert [levels_of(each) for each in controller.take()] == [b"abc\0\0\0def", b"ghi\0\0\0def"]


def test_one_sync_follows_all_of_a_frame(buses, controller):
    made = buses(
        a=strip(pixels=200, output=controller.output(sync_universe=9)),
        b=strip(pixels=200, output=controller.output(universe=3, sync_universe=9)),
        c=strip(pixels=200, output=controller.output("artnet", sync=True)),
    )
    for frame in range(2):
        send(*((bus, RAMP[:600]) for bus in made))
        *levels, sync, art_sync = controller.take()
        assert [parsed(each).syncAddr for each in levels[:4]] == [9] * 4
        assert (len(levels), len(sync), art_sync) == (6, 49, ART_SYNC)
        read = SyncPacket.make_sync_packet(tuple(sync))
        assert (read.syncAddr, read.sequence, read.cid) == (9, frame, parsed(levels[0]).cid)


def test_only_the_last_strip_of_a_universe_ends_it(buses, controller):
    one, other = buses(
        a=strip(pixels=1, output=controller.output()),
        b=strip(pixels=1, output=controller.output(address=4)),
    )
    send((one, b"abc"), (other, b"def"))
    for bus, ends in (one, [False]), (other, [True] * 3):
        bus.close()
        bus.sync_group.send()
        taken = [parsed(each) for each in controller.take()]
        assert [each.option_StreamTerminated for each in taken] == ends
    assert [each.sequence for each in taken] == [2, 3, 4]


def test_discovery_has_pages_of_512_universes():
    pages = Sacn(bytes(16), "é" * 40, 100).discovery(list(range(1, 601)))
    groups, made = zip(*pages, strict=True)
    read = [UniverseDiscoveryPacket.make_universe_discovery_packet(tuple(each)) for each in made]
    assert set(groups) == {"239.255.250.214"}
    assert [(each.page, each.lastPage, each.universes[-1]) for each in read] == [
        (0, 1, 512),
        (1, 1, 600),
    ]
    assert read[0].sourceName == "é" * 31


@pytest.mark.parametrize("pixels", [1, 340, 510])
def test_a_closed_port_is_a_fault_of_its_own_strip_only(buses, controller, pixels):
    gone, there = buses(
        a=strip(
            pixels=pixels,
            output={"type": "sacn", "host": "127.0.0.1", "port": free_port(), "universe": 1},
        ),
        b=strip(pixels=1, output=controller.output()),
    )
    for _ in range(3):
        send((gone, RAMP[: pixels * 3]), (there, b"abc"))
    assert "its port is closed" in gone.fault
    assert (there.fault, len(controller.take())) == (None, 3)


def test_a_slow_name_server_delays_no_frame(buses, controller, monkeypatch):
    may_answer, has_answered = threading.Event(), threading.Event()

    def find(host, port):
        if host != "late.invalid":
            return real_find(host, port)
        may_answer.wait(PATIENCE_S)
        return has_answered.set()

    monkeypatch.setattr("hardware.network.lookup.find", find)
    lost, there = buses(
        a=strip(pixels=1, output={"type": "sacn", "host": "late.invalid", "universe": 1}),
        b=strip(pixels=1, output=controller.output()),
    )
    send((lost, b"abc"), (there, b"abc"))
    assert (len(controller.take()), has_answered.is_set()) == (1, False)
    may_answer.set()


@pytest.mark.parametrize(("order", "sent"), [(None, b"rgb"), ("GRB", b"grb"), ("BRG", b"brg")])
def test_colours_leave_as_rgb_unless_the_strip_names_an_order(strips_of, controller, order, sent):
    with closing(StripOutputs()) as rig:
        rig.apply(strips_of(a=strip("WS2812B", 1, controller.output(), order=order)))
        rig.writers["a"].post(b"rgb")
        assert levels_of(eventually(controller.take)[0]) == sent


@pytest.mark.parametrize(
    ("order", "sent"), [(None, b"wcWC"), ("CW", b"cwCW"), ("CXW", b"c\0wC\0W")]
)
def test_an_unused_output_takes_a_slot_only_if_the_order_has_it(strips_of, controller, order, sent):
    with closing(StripOutputs()) as rig:
        rig.apply(strips_of(a=strip("WS2811-CCT", 2, controller.output(), order=order)))
        rig.writers["a"].post(b"wcWC")
        assert levels_of(eventually(controller.take)[0]) == sent


def test_an_unchanged_or_sleeping_strip_keeps_sending(strips_of, controller):
    taken = []
    with closing(StripOutputs()) as rig:
        rig.apply(strips_of(a=strip("NOM61S41ICSV", 1, controller.output(), sleep_after=0)))
        rig.writers["a"].post(bytes(3))
        eventually(lambda: taken.extend(controller.take()) or len(taken) >= 4)
    assert [(each[111], levels_of(each)) for each in taken[:4]] == [(n, b"") for n in (1, 2, 3, 4)]


def test_a_reload_keeps_the_stream_and_a_stop_ends_it_black(strips_of, controller):
    taken = []
    with closing(StripOutputs()) as rig:
        for priority in 100, 120:
            rig.apply(strips_of(a=strip(pixels=1, output=controller.output(priority=priority))))
            rig.writers["a"].post(b"abc")
            while not taken or taken[-1][108] != priority:
                taken += eventually(controller.take)
    taken += controller.take()
    assert [each[111] for each in taken] == list(range(1, len(taken) + 1))
    assert [each[112] for each in taken] == [0] * (len(taken) - 3) + [0x40] * 3
    assert [levels_of(each) for each in taken] == [b"abc"] * (len(taken) - 4) + [b""] * 4


def test_artnet_ends_with_black_and_a_sync(strips_of, controller):
    with closing(StripOutputs()) as rig:
        rig.apply(strips_of(a=strip(pixels=2, output=controller.output("artnet", sync=True))))
        rig.writers["a"].post(b"abcdef")
        eventually(controller.take)
    *_, last, sync = controller.take()
    assert (last[18:], sync) == (bytes(6), ART_SYNC)


CARD = "sys/class/net/eth0"


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("proc/cpuinfo", "Serial\t\t: 10000000abcdef0{}\n"),
        (f"{CARD}/address", "dc:a6:32:00:00:0{}"),
    ],
)
def test_a_cloned_card_gets_a_cid_of_its_own(tmp_path, file, text):
    def cid(number, seat="here"):
        files = {"etc/machine-id": "same", f"{CARD}/device": "", f"{CARD}/addr_assign_type": "0"}
        for name, content in (files | {file: text.format(number)}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content)
        return Origin("Foyer", seat).cid(Machine(tmp_path))

    assert cid(1) == cid(1)
    assert len({cid(1), cid(2), cid(1, "there")}) == 3
