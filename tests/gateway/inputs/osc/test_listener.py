import socket
import time

import pytest

from gateway.inputs.osc import echoes, feedback
from gateway.inputs.osc.tcp import MAX_CONNECTIONS
from gateway.runtime.errors import StartError
from gateway.show.commands import SetLook, SetMaster
from tests.support.osc import FADER
from tests.support.packets import length_prefixed, osc, osc_bundle, slip
from tests.support.waiting import PATIENCE_S, eventually


@pytest.mark.parametrize("frame", [slip, length_prefixed])
def test_tcp_takes_either_framing_and_outlives_a_bad_packet(stage, frame):
    running = stage.start()
    packets = osc("/segment/left/on", 1), b"/junk", osc("/segment/left/rgb", 0xC0, 0xDB, 0)
    stage.tcp().sendall(b"".join(map(frame, packets)))
    running.wait_for_look("left", color=pytest.approx((0xC0 / 255, 0xDB / 255, 0, 0)))
    stats = running.app.input_stats["osc"]
    assert (stats.received, stats.dropped) == (3, {"malformed": 1})


def test_allow_applies_on_udp_and_tcp(stage):
    running = stage.start(allow=["127.0.0.2"])
    stage.surface.sendto(osc("/segment/left/on", 1), stage.address)
    assert stage.tcp().recv(1) == b""
    stage.tcp("127.0.0.2").sendall(slip(osc("/segment/right/on", 1)))
    running.wait_for_look("right", on=True)
    assert not running.look("left").on
    assert running.app.input_stats["osc"].dropped == {"not_allowed": 2}


def test_connections_are_limited_and_an_oversized_packet_frees_its_place(stage):
    running = stage.start()
    first, *_, extra = (stage.tcp() for _ in range(MAX_CONNECTIONS + 1))
    assert extra.recv(1) == b""
    first.sendall((1 << 20).to_bytes(4))
    assert first.recv(1) == b""
    stage.tcp().sendall(slip(osc("/segment/left/on", 1)))
    running.wait_for_look("left", on=True)
    assert running.app.input_stats["osc"].dropped == {"over_limit": 1, "malformed": 1}


def test_a_tcp_port_in_use_stops_the_start_and_frees_the_udp_port(stage):
    with socket.create_server(stage.address), pytest.raises(StartError, match="OSC over TCP"):
        stage.start()
    assert stage.start().app.faults.by_name() == {}


def test_a_future_bundle_waits_and_holds_up_nothing(stage):
    running, due = stage.start(), time.time() + 0.3
    for packet in (
        osc_bundle(osc("/segment/bar_top/on", 1), at=due + 600),
        osc_bundle(osc("/segment/left/on", 1), at=due),
        osc("/segment/right/on", 1),
    ):
        stage.surface.sendto(packet, stage.address)
    running.wait_for_look("left", on=True)
    assert time.time() >= due - 0.01
    running.wait_for_look("right", on=True)
    assert not running.look("bar top").on


def test_a_reload_changes_the_bindings_and_keeps_the_connection(stage):
    running, qlab = stage.start(), stage.tcp()
    running.reload(stage.mapping(FADER))
    qlab.sendall(slip(osc("/1/fader1", 50)))
    running.wait_for_look("left", brightness=0.25)


def test_feedback_gives_everything_at_the_start_and_then_only_changes(stage):
    running = stage.start_with_feedback("localhost")
    at_start = stage.hear_until(osc("/segment/bar_top/on", 0))
    assert {osc("/master", 1.0), osc("/1/fader1", 200.0)} < set(at_start)
    running.command(SetLook(segment="left", brightness=0.25))
    assert stage.hear_until(osc("/segment/left/on", 1)) == [
        osc("/1/fader1", 50.0),
        osc("/segment/left/brightness", 0.25),
        osc("/segment/left/on", 1),
    ]


@pytest.mark.parametrize("from_its_own_port", [True, False])
def test_a_target_that_echoes_everything_starts_no_loop(stage, from_its_own_port, monkeypatch):
    monkeypatch.setattr(echoes, "ECHO_S", PATIENCE_S)  # a busy machine echoes late
    running = stage.start_with_feedback()
    returning = stage.surface if from_its_own_port else stage.udp()
    stage.surface.settimeout(PATIENCE_S)
    for count in range(300):
        try:
            returning.sendto(stage.surface.recv(1024), stage.address)
        except TimeoutError:
            break
        stage.surface.settimeout(5 * feedback.INTERVAL_S)
        if count < 5:
            running.command(SetMaster(level=count / 10))
    else:
        pytest.fail("the feedback goes round and round")
    assert not any(look.on for look in running.app.desk.looks.values())


def test_a_target_without_an_address_is_a_fault_and_no_more(stage, monkeypatch):
    def look_up(_):
        raise socket.gaierror

    monkeypatch.setattr(socket, "gethostbyname", look_up)
    running = stage.start_with_feedback("tablet.invalid")
    assert "tablet.invalid" in eventually(lambda: running.app.faults.by_name().get("osc"))
    stage.surface.sendto(osc("/1/fader1", 200), stage.address)
    running.wait_for_look("left", on=True)
