import selectors
import socket
from contextlib import ExitStack, closing

import pytest

from gateway.cli.monitor.display import screen_lines
from gateway.cli.monitor.remote import Remote
from gateway.cli.monitor.streams import Stream, Streams
from gateway.cli.monitor.tap import Tap
from mappings.model.inputs import Listener
from tests.support import packets
from tests.support.cli import mapping_file, pixelgate, strip
from tests.support.console import repeating
from tests.support.ports import free_port
from tests.support.waiting import eventually


def watch_until(wanted, *args):
    """Watches for short spells, until one of them has all the wanted text."""

    def spell():
        result = pixelgate("monitor", *args, "--seconds", 0.2)
        assert result.exit_code == 0, result.stderr
        return all(text in result.stdout for text in wanted) and result

    return eventually(spell, what=str(wanted))


def sending(*letters):
    """Repeats each packet to its address."""
    stack = ExitStack()
    console = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    console.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)
    stack.enter_context(repeating(lambda _: [console.sendto(*each) for each in letters], 30, 60))
    return stack


def test_sources_are_kept_apart_with_their_rate_until_they_end_or_fall_silent():
    heard = Streams("sacn")
    for frame in range(41):
        heard.receive(packets.sacn(1, b"\1", frame, source="main"), "10.0.0.1", frame / 40)
    heard.receive(packets.sacn(1, b"\2", 0, source="spare", priority=50), "10.0.0.2", 2)
    heard.receive(packets.sacn(1, b"\x64", 1, source="spare", start_code=0xDD), "10.0.0.2", 2)
    heard.receive(b"rubbish", "10.0.0.3", 2)
    main, spare = heard.alive(2)
    assert (main.name, main.rate, spare.priority, spare.levels) == ("main", 40, 50, b"\2")
    assert heard.alive(3.6) == [spare]
    heard.receive(
        packets.sacn(1, b"", 2, source="spare", options=packets.TERMINATED), "10.0.0.2", 3.7
    )
    assert heard.alive(3.7) == []


def test_a_flood_of_sources_is_bounded_in_memory_and_on_the_screen():
    heard = Streams("artnet")
    for universe in range(5000):
        heard.receive(packets.art_dmx(universe, bytes(512)), "10.0.0.1", 0)
    streams = heard.alive(0)
    lines = screen_lines(streams, lambda each: each.levels, whole=False, width=80, height=20)
    assert (len(streams), len(lines), max(map(len, lines))) == (4096, 20, 80)
    assert "More than fits" in lines[-1].plain


def test_a_single_universe_shows_its_last_slot():
    stream = Stream(protocol="sacn", universe=1, address="10.0.0.1", levels=bytes(511) + b"\x7b")
    lines = screen_lines([stream], lambda each: each.levels, whole=True, width=80, height=50)
    assert lines[-1].plain.split() == ["slot", "497", *"0" * 15, "123"]


def test_alone_it_listens_itself_and_a_sources_name_stays_text(tmp_path):
    sacn, artnet = free_port(), free_port()
    inputs = {
        "sacn": {"bind": "127.0.0.1", "port": sacn},
        "artnet": {"bind": "127.0.0.1", "port": artnet},
    }
    path = mapping_file(tmp_path, inputs=inputs, web=False, strips={"a": strip()})
    with sending(
        (
            packets.sacn(9, b"\xff\x80", 0, source="\x1b[2J[red]\n", priority=120),
            ("127.0.0.1", sacn),
        ),
        (packets.sacn(10, b"\1", 0), ("127.0.0.1", sacn)),
        (packets.art_dmx(0, b"\1\2"), ("127.0.0.1", artnet)),
    ):
        wanted = (
            r'sACN universe 9 from "\x1b[2J[red]\n" at 127.0.0.1, priority 120',
            "/s: 255 128\n",
        )
        result = watch_until(
            [*wanted, "Art-Net universe 0 from 127.0.0.1"], path, "--universes", "0,2-9"
        )
    assert "\x1b" not in result.stdout
    assert "universe 10" not in result.stdout


def test_beside_a_gateway_it_asks_that_gateway_with_its_token(gateway, monkeypatch):
    monkeypatch.setenv("TOKEN", "a-token-of-some-length")
    running = gateway(
        {
            "web": {"token_env": "TOKEN"},
            "strips": {"cove": {"part": "APA102", "pixels": 1}},
            "segments": {
                "all": {"strip": "cove", "sacn": {"universe": 1}, "artnet": {"universe": 0}}
            },
        }
    )
    with running.stream("sacn", {1: b"\7\x08\x09", 5: b"\1"}):
        result = watch_until(["/s: 7 8 9 0", 'universe 5 from "desk"', "not patched"], running.path)
    assert "sACN: as the running gateway hears it" in result.stderr


def test_it_gives_the_port_up_to_a_newcomer_and_takes_it_back_afterwards():
    settings = Listener(bind="127.0.0.1", port=free_port())
    with (
        selectors.DefaultSelector() as selector,
        closing(Tap("sacn", settings, [], Remote(None, None), selector)) as tap,
    ):
        with socket.socket(type=socket.SOCK_DGRAM) as newcomer:
            newcomer.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
            newcomer.bind(("127.0.0.1", settings.port))
            tap.streams()
            assert not selector.get_map()
        tap.streams()
        assert tap.status == f"listening on port {settings.port}"


@pytest.mark.private_net
def test_beside_another_program_it_hears_the_copies_and_takes_no_unicast():
    with ExitStack() as stack:
        show, node = (stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(2))
        for each, port in (show, 5568), (node, 6454):
            each.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
            each.bind(("", port))
        # E1.31's universe discovery: page 0 of 0, which lists universe 300.
        discovery = packets.sacn_sync(1, 0)[:40] + b"\0\0\0\2" + bytes(70) + b"\0\0\0\1\0\0\1\x2c"
        stack.enter_context(
            sending(
                (packets.sacn(1, b"\1", 0, source="unicast"), ("10.77.0.1", 5568)),
                (packets.art_dmx(1, b"\1"), ("127.0.0.1", 6454)),
                (packets.sacn(2, b"\2", 0), (packets.sacn_group(2), 5568)),
                (packets.sacn(300, b"\3", 0), (packets.sacn_group(300), 5568)),
                (discovery, (packets.sacn_group(64_214), 5568)),
                (packets.art_dmx(4, b"\4"), ("10.77.0.255", 6454)),
            )
        )
        result = pixelgate("monitor", "--seconds", 2)
    for text in "sACN universe 2 ", "sACN universe 300 ", "Art-Net universe 4 ":
        assert text in result.stdout
    assert "universe 1 " not in result.stdout
    assert "sACN: multicast only, since port 5568 is in use." in result.stderr


@pytest.mark.parametrize("text", ["", "a", "5-1", "1,", "64000"])
def test_bad_universes_are_refused(monkeypatch, text):
    monkeypatch.setattr("gateway.cli.monitor.Tap", lambda *_: pytest.fail("it went on to listen"))
    result = pixelgate("monitor", "--universes", text)
    assert (result.exit_code, "like 1-8,20" in result.stderr) == (2, True)
