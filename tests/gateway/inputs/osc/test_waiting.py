"""Bundles that wait for their time tag: what the operator sees, and what a reload leaves."""

import socket
import time

import pytest

from gateway.inputs.osc import bundles
from tests.support.packets import osc, osc_bundle
from tests.support.ports import free_port
from tests.support.waiting import eventually

ON = osc("/segment/left/on", 1)


def notices(running):
    return " ".join(running.app.input_stats["osc"].notices(time.monotonic()))


def test_the_status_shows_what_waits_until_tags_are_ignored(on_sockets, monkeypatch):
    monkeypatch.setattr(bundles, "_TELL_EVERY_S", 0.05)
    running = on_sockets.start()
    on_sockets.surface.sendto(osc_bundle(ON, at=time.time() + 120), on_sockets.address)
    shown = eventually(lambda: notices(running))
    assert shown.startswith("/segment/left/on from 127.0.0.1 waits 1")
    assert "time_tags: ignore" in shown
    assert not running.look("left").on
    running.reload(on_sockets.mapping(time_tags="ignore"))
    running.wait_for_look("left", on=True)
    eventually(lambda: "waits" not in notices(running))


@pytest.mark.parametrize("ahead_s", [120, 86_400])
def test_a_setting_ignores_tags(on_sockets, ahead_s):
    running = on_sockets.start(time_tags="ignore")
    on_sockets.surface.sendto(osc_bundle(ON, at=time.time() + ahead_s), on_sockets.address)
    running.wait_for_look("left", on=True)


@pytest.mark.parametrize("change", ["allow", "port", "refused"])
def test_bundles_and_fades_outlive_a_reload(on_sockets, change):
    running, changes = on_sockets.start(), []
    running.app.desk.changed.connect(changes.append)
    later = osc_bundle(ON, at=time.time() + 0.5)
    for packet in osc("/segment/left/fade", 7), later, osc("/segment/right/on", 1):
        on_sockets.surface.sendto(packet, on_sockets.address)
    running.wait_for_look("right", on=True)
    mapping = on_sockets.mapping(
        **{"port": free_port()} if change == "port" else {"allow": "127.0.0.1"}
    )
    if change == "refused":
        taken = on_sockets.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
        with pytest.raises(AssertionError):
            running.reload(mapping | {"web": {"bind": "127.0.0.1", "port": taken}})
    else:
        running.reload(mapping)
    eventually(lambda: {"left": 7} in [each.segments for each in changes])
