"""Packets are read at the offsets that E1.31 and Art-Net 4 give."""

import signal
import socket
import subprocess
from contextlib import suppress

import pytest

from tests.support.cli import pixelgate
from tests.support.gateway import COMMAND
from tests.support.ports import free_port
from tests.support.process import START_UP_S

TERMINATED = 0x40


@pytest.fixture
def receiver():
    with socket.socket(type=socket.SOCK_DGRAM) as listening:
        listening.bind(("127.0.0.1", 0))
        yield listening


def drain(receiver):
    receiver.setblocking(False)
    packets = []
    with suppress(BlockingIOError):
        while True:
            packets.append(receiver.recv(2048))
    return packets


def sent(receiver, *flags):
    port = receiver.getsockname()[1]
    result = pixelgate("send", "127.0.0.1", "--port", port, "--seconds", "50ms", *flags)
    assert result.exit_code == 0, result.stderr
    return drain(receiver)


def test_sacn_runs_on_into_the_next_universe_and_ends_with_three_terminations(receiver):
    flags = "--universe", 7, "--address", 4, "--pixels", 171, "--color", "#ff8001", "--priority", 9
    packets = sent(receiver, *flags)
    seven, eight = packets[:2]
    assert (seven[113:115], eight[113:115], seven[108]) == (b"\0\7", b"\0\x08", 9)
    assert seven[126:] == bytes(3) + b"\xff\x80\x01" * 169 + bytes(2)
    assert eight[126:] == b"\xff\x80\x01" * 2 + bytes(506)
    assert [each[112] for each in packets] == [0] * (len(packets) - 6) + [TERMINATED] * 6
    assert [each[111] for each in packets[::2]] == list(range(1, len(packets) // 2 + 1))


@pytest.mark.parametrize("color", ["2700K", "warm white", "370 mireds"])
def test_a_temperature_is_mixed_from_red_green_and_blue(receiver, color):
    """At 2700 K a black body has x = 0.4599 and y = 0.4106, which is this in linear sRGB."""
    first, *_ = sent(receiver, "--color", color, "--pixels", 1)
    assert list(first[126:129]) == pytest.approx([255, 106, 25], abs=2)


@pytest.mark.parametrize("host", ["127.0.0.1", "127.000.000.001"])
def test_a_target_may_bring_its_port(receiver, host):
    target = f"{host}:{receiver.getsockname()[1]}"
    assert pixelgate("send", target, "--port", 1).exit_code == 2
    assert pixelgate("send", target, "--seconds", "1ms").exit_code == 0
    assert drain(receiver)


def test_artnet_goes_to_its_port_address_and_ends_on_black(receiver):
    flags = "--artnet", "--universe", "1:2:3", "--pixels", 1, "--rgbw", "--brightness", "20%"
    first, *_, last = sent(receiver, *flags, "--color", "ff0000ff")
    assert first == b"Art-Net\0\x00\x50\x00\x0e\x01\x00\x23\x01\x02\x00" + b"3\0\0003" + bytes(508)
    assert last[18:] == bytes(512)


@pytest.mark.parametrize(
    ("pattern", "lit"),
    [
        ("rainbow", "R RG G GB B RB"),
        ("walk", "RGB - - - - -"),
        ("color-order", "R G G B B B"),
        ("ends", "G - - - - R"),
    ],
)
def test_each_patterns_first_frame(receiver, pattern, lit):
    slots = sent(receiver, "--pattern", pattern, "--pixels", 6)[0][126:144]
    pixels = (slots[at : at + 3] for at in range(0, 18, 3))
    shown = ("".join(c for c, level in zip("RGB", each, strict=True) if level) for each in pixels)
    assert " ".join(each or "-" for each in shown) == lit


def test_a_port_where_nothing_listens_is_mentioned_once():
    flags = "--port", free_port(), "--seconds", 0.1, "--pixels", 600
    result = pixelgate("send", "127.0.0.1", *flags)
    assert (result.exit_code, result.stderr.count("Nothing listens")) == (0, 1)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ([], "Name a target"),
        (["--multicast", "--artnet"], "Art-Net has no multicast"),
        (["127.0.0.1", "--multicast"], "one of the two"),
        (["127.0.0.1", "--universe", 0], "sACN has universes 1 to 63999"),
        (["127.0.0.1", "--universe", 63_999, "--pixels", 171], "Lower --universe"),
        (["127.0.0.1", "--address", 511], "Lower --address"),
        (["127.0.0.1", "--color", "orangey"], "is no colour"),
        (["127.0.0.1", "--brightness", 50], "out of range"),
        (["127.0.0.1", "--seconds", "nan"], "cannot be read"),
    ],
)
def test_bad_flags_are_refused_before_a_socket_is_opened(monkeypatch, flags, said):
    monkeypatch.setattr("gateway.cli.send.Link", lambda *_: pytest.fail("it went on to send"))
    result = pixelgate("send", *flags)
    assert result.exit_code == 2
    assert said in result.stderr


def test_sigterm_ends_the_stream_properly(receiver):
    port = str(receiver.getsockname()[1])
    command = [COMMAND, "send", "127.0.0.1", "--port", port, "--seconds", "60", "--fps", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as sender:
        receiver.settimeout(START_UP_S)
        receiver.recv(2048)
        sender.send_signal(signal.SIGTERM)
    assert sender.returncode == 0
    assert [each[112] for each in drain(receiver)[-3:]] == [TERMINATED] * 3


@pytest.mark.private_net
def test_only_the_named_target_is_sent_to_and_its_port_stays_its_own():
    """A socket on every address would hear a discovery broadcast, and lose unicast to a rival."""
    with socket.socket(type=socket.SOCK_DGRAM) as gateway:
        gateway.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        gateway.bind(("", 5568))
        group = socket.inet_aton("239.255.0.1") + socket.inet_aton("10.77.0.1")
        gateway.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)
        for target in ["127.0.0.1"], ["--multicast", "--interface", "lan0"]:
            pixelgate("send", *target, "--seconds", "1ms")
            assert [len(each) for each in drain(gateway)] == [638] * 4
