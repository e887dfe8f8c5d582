"""What a controller sees of the strips on it: one sender, gaps between packets, and release."""

import socket
import struct
import subprocess
import time
from contextlib import ExitStack, closing, suppress
from itertools import pairwise
from typing import NamedTuple

import pytest
from sacn import DataPacket

from gateway.output.strip_outputs import StripOutputs
from mappings.errors import MappingError
from mappings.loader import load
from tests.hardware.strips import bus_of
from tests.support.cli import mapping_file, strip
from tests.support.hosts import OWN_ADDRESS, this_host
from tests.support.programs import need
from tests.support.waiting import eventually

KINDS = ["sacn", "artnet", "ddp"]
SLOTS_AT = {"sacn": 126, "artnet": 18, "ddp": 10}
SEQUENCE_AT = {"sacn": 111, "artnet": 12, "ddp": 1}
SYNC = {"sacn": {"sync_universe": 9}, "artnet": {"sync": True}, "ddp": {}}
SO_TIMESTAMPNS = 35
BLACK = bytes(3)


class Heard(NamedTuple):
    data: bytes
    sender: tuple[str, int]
    at: float
    """By the kernel's clock, so that a busy test does not blur it."""


class Controller:
    def __init__(self, kind, address=("127.0.0.1", 0)):
        self.kind, self.heard = kind, []
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, True)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        self.socket.bind(address)
        self.socket.setblocking(False)

    def output(self, byte=0, universe=1, host="127.0.0.1", **more):
        """A strip from this byte on, of a universe or of DDP's buffer."""
        place = {"universe": universe, "address": byte + 1}
        place = {"offset": (universe - 1) * 510 + byte} if self.kind == "ddp" else place
        return (
            {"type": self.kind, "host": host, "port": self.socket.getsockname()[1]} | place | more
        )

    def listen(self):
        with suppress(BlockingIOError):
            while True:
                data, ((_, _, stamp),), _, sender = self.socket.recvmsg(2000, 64)
                seconds, nanoseconds = struct.unpack("ll", stamp)
                self.heard.append(Heard(data, sender, seconds % 10_000 + nanoseconds / 1e9))
        return self.heard

    def levels(self):
        return [each.data[SLOTS_AT[self.kind] :].rstrip(b"\0") for each in self.listen()]

    def wait_for(self, levels):
        eventually(lambda: levels in self.levels())

    def is_one_sender(self):
        """Whether all came from one socket, and in one unbroken sequence."""
        numbers = [each.data[SEQUENCE_AT[self.kind]] for each in self.listen()]
        last = 15 if self.kind == "ddp" else 255
        is_unbroken = numbers == [at % last + 1 for at in range(len(numbers))]
        return is_unbroken and len({each.sender for each in self.heard}) == 1

    def close(self):
        self.socket.close()


@pytest.fixture
def stack():
    with ExitStack() as opened:
        yield opened


@pytest.fixture(params=KINDS)
def controller(request, stack):
    return stack.enter_context(closing(Controller(request.param)))


@pytest.fixture
def plan_of(tmp_path):
    return lambda **strips: load(mapping_file(tmp_path, state_dir="state", strips=strips))


@pytest.fixture
def buses(plan_of, stack):
    def opened(**strips):
        made = [bus_of(each) for each in plan_of(**strips).strips.values()]
        for bus in made:
            bus.open()
            stack.callback(lambda group=bus.sync_group: group.wait_until_sent(time.monotonic() + 5))
            stack.callback(bus.sync_group.send)
            stack.callback(bus.close)
        return made

    return opened


@pytest.fixture
def rig(plan_of):
    with closing(StripOutputs()) as outputs:
        outputs.load = lambda **strips: outputs.apply(list(plan_of(**strips).strips.values()))
        yield outputs


def send(*frames):
    for bus, data in frames:
        bus.write(data)
    frames[0][0].sync_group.send()


def rest(writer):
    writer.post(BLACK)
    eventually(lambda: writer.status().asleep)


def output_warnings(plan):
    return [each for each in plan.warnings if "output" in each.key]


def terminated(heard):
    return [DataPacket.make_data_packet(tuple(each.data)).option_StreamTerminated for each in heard]


# One sender


def test_two_names_of_a_controller_make_one_sender_and_one_frame(controller, buses):
    one, other = buses(
        a=strip(pixels=1, output=controller.output(3)),
        b=strip(pixels=1, output=controller.output(0, host="LocalHost")),
    )
    eventually(lambda: other.lookup.address)
    for _ in range(2):
        send((one, b"def"), (other, b"abc"))
    assert controller.is_one_sender()
    if controller.kind == "ddp":
        assert controller.levels() == [b"abc", b"def"] * 2
        assert [each.data[0] for each in controller.heard] == [0x40, 0x41] * 2  # 1 is the push
    else:
        assert controller.levels() == [b"abcdef"] * 2


@pytest.mark.parametrize(
    "change", [{"host": "localhost"}, {"packet_gap": "1ms"}, {"release": True}]
)
def test_a_reload_neither_blinks_nor_changes_the_sender(controller, rig, change):
    for settings, levels in ({}, b"abc"), (change, b"def"), ({}, b"ghi"):
        rig.load(a=strip(pixels=1, output=controller.output(**settings)))
        rig.writers["a"].post(levels)
        controller.wait_for(levels)
    assert controller.is_one_sender()
    assert all(controller.levels())


@pytest.mark.private_net
@pytest.mark.parametrize("is_unicast", [True, False])
def test_one_interface_is_one_sender_however_it_is_named(buses, stack, lan, is_unicast):
    there = lan.add()
    with there.inside():
        node = stack.enter_context(closing(Controller("artnet", ("0.0.0.0", 6454))))
    host = there.address if is_unicast else None
    made = buses(
        **{
            f"s{at}": strip(pixels=1, output=node.output(0, at, host, interface=interface))
            for at, interface in enumerate([None, "lan0", OWN_ADDRESS])
        }
    )
    send(*((bus, b"abc") for bus in made))
    eventually(lambda: len(node.listen()) == 3)
    assert len({each.sender for each in node.heard}) == 1


@pytest.mark.private_net
def test_broadcast_leaves_a_link_local_address_once_a_real_one_comes(buses, stack, lan):
    with lan.add().inside():
        node = stack.enter_context(closing(Controller("artnet", ("10.77.0.255", 6454))))
    here = this_host()
    here.ip("address flush dev lan0", "address add 169.254.3.4/16 brd + scope link dev lan0")
    (bus,) = buses(a=strip(pixels=1, output=node.output(host=None)))
    send((bus, b"abc"))
    here.ip(f"address add {OWN_ADDRESS}/24 brd + dev lan0")
    assert eventually(lambda: send((bus, b"abc")) or node.listen())[0].sender[0] == OWN_ADDRESS


@pytest.mark.private_net
def test_a_frame_that_overfills_a_slow_link_arrives_whole(buses, stack, lan, monkeypatch):
    monkeypatch.setattr("hardware.network.route._SEND_BUFFER_BYTES", 8000)
    there = lan.add()
    with there.inside():
        node = stack.enter_context(closing(Controller("ddp", ("0.0.0.0", 4048))))
    shaping = "qdisc add dev lan0 root tbf rate 2mbit burst 2000 limit 1000000"
    subprocess.run([need("tc"), *shaping.split()], check=True)
    (bus,) = buses(a=strip(pixels=480 * 30, output=node.output(host=there.address)))
    send((bus, b"abc" * 480 * 30))
    eventually(lambda: len(node.listen()) == 30)
    assert node.is_one_sender()


# packet_gap


def test_a_gap_spaces_all_of_a_controllers_packets_to_the_last(controller, rig):
    sync = SYNC[controller.kind]
    rig.load(
        a=strip(pixels=340, output=controller.output(packet_gap="2000us", **sync)),
        b=strip(pixels=1000, output=controller.output(0, 3, "localhost", **sync)),
    )
    for writer in rig.writers.values():
        writer.post(b"abc" * writer.strip.pixels)
    eventually(lambda: len(controller.listen()) >= 4)
    rig.close()
    assert min(b.at - a.at for a, b in pairwise(controller.listen())) >= 0.0019
    assert controller.levels()[-1] == b""
    if controller.kind == "sacn":
        assert sum(terminated(each for each in controller.heard if len(each.data) > 49)) == 3 * 8


def test_a_gap_delays_no_other_controller_and_skips_to_the_newest_frame(controller, buses, stack):
    quick = stack.enter_context(closing(Controller(controller.kind)))
    slow, other = buses(
        a=strip(pixels=1, output=controller.output(packet_gap="100ms")),
        b=strip(pixels=1, output=quick.output()),
    )
    frames = [bytes([level] * 3) for level in range(1, 41)]
    for frame in frames:
        send((slow, frame), (other, frame))
    assert quick.levels() == frames
    controller.wait_for(frames[-1])
    assert len(controller.heard) < len(frames)
    assert controller.is_one_sender()


@pytest.mark.parametrize(("kind", "packets"), [("sacn", 21), ("artnet", 21), ("ddp", 8)])
def test_check_says_when_a_gap_cannot_hold_the_frame_rate(plan_of, stack, kind, packets):
    node = stack.enter_context(closing(Controller(kind)))

    def plan_with(gap):
        return plan_of(
            a=strip(pixels=1700, output=node.output(packet_gap=gap, **SYNC[kind])),
            b=strip(pixels=1700, output=node.output(0, 11, **SYNC[kind])),
        )

    plan = plan_with("4.9ms")
    (warning,) = output_warnings(plan)
    assert f"a frame has {packets} packets" in warning.cause
    assert list(plan.fps_by_strip.values()) == [pytest.approx(200 / packets)] * 2
    assert not output_warnings(plan_with(warning.cure.split()[3].rstrip(",")))


def test_a_gap_with_no_unit_is_refused_with_its_cure(plan_of, controller):
    with pytest.raises(MappingError, match="with its unit, like 500us"):
        plan_of(a=strip(output=controller.output(packet_gap=2)))


# release


def test_a_released_strip_ends_its_stream_once_and_resumes_with_light(controller, rig):
    def load_with(**settings):
        output = controller.output(release=True, **SYNC[controller.kind], **settings)
        rig.load(a=strip(pixels=1, output=output, sleep_after="50ms"))
        return rig.writers["a"]

    rest(load_with())
    if controller.kind == "sacn":
        eventually(lambda: controller.listen()[-1].data[112:113] == b"\x40")
    time.sleep(0.15)  # a repeat would be due
    before = list(controller.listen())
    if controller.kind == "sacn":  # E1.31, 6.2.6
        assert terminated(before[-3:]) == [True] * 3
        assert sum(terminated(each for each in before if len(each.data) > 49)) == 3

    rest(writer := load_with(packet_gap="100us"))
    time.sleep(0.15)
    assert controller.listen() == before

    writer.post(b"abc")
    controller.wait_for(b"abc")
    assert {each.sender for each in controller.heard} == {before[0].sender}


def test_a_stop_does_not_disturb_a_released_controller(controller, rig):
    rig.load(a=strip(pixels=1, output=controller.output(release=True), sleep_after=0))
    rest(rig.writers["a"])
    rig.close()
    assert len(controller.listen()) == (4 if controller.kind == "sacn" else 1)


@pytest.mark.parametrize("kind", ["sacn", "artnet"])
def test_a_universe_is_released_only_when_all_its_strips_rest(buses, stack, kind):
    node = stack.enter_context(closing(Controller(kind)))
    one, other = buses(
        a=strip(pixels=1, output=node.output(release=True)),
        b=strip(pixels=1, output=node.output(3, release=True)),
    )
    send((one, BLACK), (other, BLACK))
    one.sync_group.rest([one])
    assert len(node.listen()) == 1
    one.sync_group.rest([other])
    send((other, b"abc"))
    assert node.levels() == [b""] * (4 if kind == "sacn" else 1) + [BLACK + b"abc"]
    assert node.is_one_sender()
    if kind == "sacn":
        assert terminated(node.heard) == [False, True, True, True, False]


def test_ddp_blacks_a_resting_strip_when_its_neighbour_takes_the_controller_back(buses, stack):
    node = stack.enter_context(closing(Controller("ddp")))
    one, other = buses(
        a=strip(pixels=1, output=node.output(release=True)),
        b=strip(pixels=1, output=node.output(3, release=True)),
    )
    send((one, BLACK), (other, BLACK))
    one.sync_group.rest([one, other])
    send((other, b"abc"))
    assert node.levels()[2:] == [b"", b"abc"]


def test_a_released_strip_has_no_fault_and_logs_no_recovery(controller, rig, caplog):
    caplog.set_level("INFO")
    rig.load(a=strip(pixels=1, output=controller.output(release=True), sleep_after=0))
    controller.close()
    (writer := rig.writers["a"]).post(b"abc")
    eventually(lambda: writer.status().fault)
    rest(writer)
    eventually(lambda: not writer.status().fault)
    assert "works again" not in caplog.text


def test_check_warns_of_a_release_that_never_comes(plan_of, controller):
    plan = plan_of(a=strip(output=controller.output(release=True), sleep_after="never"))
    (warning,) = output_warnings(plan)
    assert "never released" in warning.cause
