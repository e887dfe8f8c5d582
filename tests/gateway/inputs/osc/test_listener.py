import socket
import time

import pytest

from gateway.inputs.osc import echoes, feedback
from gateway.inputs.osc.tcp import MAX_CONNECTIONS
from gateway.runtime.errors import StartError
from mappings.model.commands import SetLook, SetMaster
from tests.support.osc import FADER
from tests.support.packets import length_prefixed, osc, osc_bundle, slip
from tests.support.waiting import PATIENCE_S, eventually


@pytest.mark.parametrize("frame", [slip, length_prefixed])
def test_tcp_takes_either_framing_and_outlives_a_bad_packet(on_sockets, frame):
    running = on_sockets.start()
    packets = osc("/segment/left/on", 1), b"/junk", osc("/segment/left/rgb", 0xC0, 0xDB, 0)
    on_sockets.tcp().sendall(b"".join(map(frame, packets)))
    running.wait_for_look("left", color=pytest.approx((0xC0 / 255, 0xDB / 255, 0, 0)))
    stats = running.app.input_stats["osc"]
    assert (stats.received, stats.dropped) == (3, {"malformed": 1})


def test_allow_applies_on_udp_and_tcp(on_sockets):
    running = on_sockets.start(allow=["127.0.0.2"])
    on_sockets.surface.sendto(osc("/segment/left/on", 1), on_sockets.address)
    assert on_sockets.tcp().recv(1) == b""
    on_sockets.tcp("127.0.0.2").sendall(slip(osc("/segment/right/on", 1)))
    running.wait_for_look("right", on=True)
    assert not running.look("left").on
    assert running.app.input_stats["osc"].dropped == {"not_allowed": 2}


def test_connections_are_limited_and_an_oversized_packet_frees_its_place(on_sockets):
    running = on_sockets.start()
    first, *_, extra = (on_sockets.tcp() for _ in range(MAX_CONNECTIONS + 1))
    assert extra.recv(1) == b""
    first.sendall((1 << 20).to_bytes(4))
    assert first.recv(1) == b""
    on_sockets.tcp().sendall(slip(osc("/segment/left/on", 1)))
    running.wait_for_look("left", on=True)
    assert running.app.input_stats["osc"].dropped == {"over_limit": 1, "malformed": 1}


def test_a_tcp_port_in_use_stops_the_start_and_frees_the_udp_port(on_sockets):
    with socket.create_server(on_sockets.address), pytest.raises(StartError, match="OSC over TCP"):
        on_sockets.start()
    assert on_sockets.start().app.faults.by_name() == {}


def test_a_future_bundle_waits_and_holds_up_nothing(on_sockets):
    running, due = on_sockets.start(), time.time() + 0.3
    for packet in (
        osc_bundle(osc("/segment/bar_top/on", 1), at=due + 600),
        osc_bundle(osc("/segment/left/on", 1), at=due),
        osc("/segment/right/on", 1),
    ):
        on_sockets.surface.sendto(packet, on_sockets.address)
    running.wait_for_look("left", on=True)
    assert time.time() >= due - 0.01
    running.wait_for_look("right", on=True)
    assert not running.look("bar top").on


def test_a_reload_changes_the_bindings_and_keeps_the_connection(on_sockets):
    running, qlab = on_sockets.start(), on_sockets.tcp()
    running.reload(on_sockets.mapping(FADER))
    qlab.sendall(slip(osc("/1/fader1", 50)))
    running.wait_for_look("left", brightness=0.25)


def test_feedback_gives_everything_at_the_start_and_then_only_changes(on_sockets):
    running = on_sockets.start_with_feedback("localhost")
    at_start = on_sockets.hear_until(osc("/segment/bar_top/on", 0))
    assert {osc("/master", 1.0), osc("/1/fader1", 200.0)} < set(at_start)
    running.command(SetLook(segment="left", brightness=0.25))
    assert on_sockets.hear_until(osc("/segment/left/on", 1)) == [
        osc("/1/fader1", 50.0),
        osc("/segment/left/brightness", 0.25),
        osc("/segment/left/on", 1),
    ]


@pytest.mark.parametrize("from_its_own_port", [True, False])
def test_a_target_that_echoes_everything_starts_no_loop(on_sockets, from_its_own_port, monkeypatch):
    monkeypatch.setattr(echoes, "ECHO_S", PATIENCE_S)  # a busy machine echoes late
    running = on_sockets.start_with_feedback()
    returning = on_sockets.surface if from_its_own_port else on_sockets.udp()
    on_sockets.surface.settimeout(PATIENCE_S)
    for count in range(300):
        try:
            returning.sendto(on_sockets.surface.recv(1024), on_sockets.address)
        except TimeoutError:
            break
        on_sockets.surface.settimeout(5 * feedback.INTERVAL_S)
        if count < 5:
            running.command(SetMaster(level=count / 10))
    else:
        pytest.fail("the feedback goes round and round")
    assert not any(look.on for look in running.app.desk.looks.values())


def test_a_target_without_an_address_is_a_fault_and_no_more(on_sockets, monkeypatch):
    def look_up(_):
        raise socket.gaierror

    monkeypatch.setattr(socket, "gethostbyname", look_up)
    running = on_sockets.start_with_feedback("tablet.invalid")
    assert "tablet.invalid" in eventually(lambda: running.app.faults.by_name().get("osc"))
    on_sockets.surface.sendto(osc("/1/fader1", 200), on_sockets.address)
    running.wait_for_look("left", on=True)
