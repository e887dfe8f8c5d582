"""What the gateway says over MQTT, and about it, is true and prompt."""

import json
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from gateway.cli.doctor import broker as broker_check
from gateway.inputs.mqtt import audit, publisher, session
from gateway.inputs.mqtt.client import connection
from gateway.inputs.mqtt.home_assistant.discovery import identifier
from hardware.machine import Machine
from mappings.model.commands import SetLook
from tests.support.broker import Broker
from tests.support.controls import FOYER, fault_with, foyer, plan_of
from tests.support.waiting import eventually

STATUS, LEFT = "pixelgate/foyer/status", "pixelgate/foyer/left"


def doctor(folder, mqtt):
    plan = plan_of(folder, foyer(inputs={"mqtt": mqtt}))
    return [(each.verdict, each.text) for each in broker_check.connection(Machine(folder), plan)]


def guarded(folder, *rules):
    (folder / "acl").write_text("".join(f"topic {rule}\n" for rule in rules))
    return Broker(folder / "broker", options=f"allow_anonymous true\nacl_file {folder / 'acl'}")


def test_each_commands_state_goes_out_at_once(broker, start, monkeypatch):
    monkeypatch.setattr(session, "STATE_INTERVAL_S", 3600)
    house = broker.client()
    start(broker.settings)
    house.wait_for(STATUS, "online")
    for level in range(10, 111, 10):
        house.publish(f"{LEFT}/set", {"state": "ON", "brightness": level})
        house.wait_for(f"{LEFT}/state", {"brightness": level})
    house.publish(f"{LEFT}/speed/set", "80")
    house.wait_for(f"{LEFT}/speed/state", "80")
    house.publish("pixelgate/foyer/show/scene/late_night/set", "ON")
    house.wait_for("pixelgate/foyer/show/scene/state", "late night")


def test_white_is_reported_in_the_colours_that_make_it(broker, start):
    house, running = broker.client(), start(broker.settings)
    running.command(*(SetLook(segment=name, color=[1, 0, 0, 1]) for name in ("left", "bar top")))
    house.wait_for(f"{LEFT}/state", {"state": "ON", "color": dict.fromkeys("rgb", 255)})
    color = {"r": 255, "g": 0, "b": 0, "w": 255}
    house.wait_for("pixelgate/foyer/bar_top/state", {"color": color})


def test_a_renamed_segments_entities_go_before_their_successors_come(broker, start, monkeypatch):
    monkeypatch.setattr(publisher, "REMOVAL_S", 0)
    house, running = broker.client(), start(broker.settings)
    house.wait_for(STATUS, "online")
    segments = {name.replace("right", "Right"): each for name, each in FOYER["segments"].items()}
    running.reload(foyer(inputs={"mqtt": broker.settings}, segments=segments))
    eventually(lambda: house.history(STATUS) == ["online"] * 2)
    names = [
        {each.get("name") for each in json.loads(config)["components"].values()}
        for config in house.history("homeassistant/device/+/config")
    ]
    assert [each & {"right", "Right", None} for each in names] == [{"right"}, {None}, {"Right"}]


@pytest.mark.parametrize(
    ("rules", "words", "verdict"),
    [
        (["pixelgate/#"], "messages on homeassistant/device/pixelgate-foyer-", "problem"),
        (["homeassistant/#"], f"messages on {STATUS}", "problem"),
        (["write #"], "subscription to pixelgate/foyer/+/set", "ok"),
    ],
)
def test_a_silent_refusal_is_a_fault_until_it_is_mended(
    tmp_path, start, monkeypatch, rules, words, verdict
):
    monkeypatch.setattr(audit, "ECHO_S", 0.2)
    monkeypatch.setattr(audit, "REFUSED_RETRY_S", 0.2)
    with guarded(tmp_path, *rules) as broker:
        mqtt = broker.settings | {"port": broker.guarded_port}
        ((found, text),) = doctor(tmp_path, mqtt)
        assert (found, words in text) == (verdict, verdict == "problem")
        running = start(mqtt)
        fault_with(running, words)
        (tmp_path / "acl").write_text("topic #\n")
        broker.signal(signal.SIGHUP)
        eventually(lambda: running.app.faults.by_name() == {})


def test_discovery_that_is_too_large_to_read_back_is_asked_about(tmp_path, start, monkeypatch):
    monkeypatch.setattr(audit, "_MAX_ECHO_BYTES", 100)
    with guarded(tmp_path, "pixelgate/#") as broker:
        running = start(broker.settings | {"port": broker.guarded_port})
        fault_with(running, "messages on homeassistant/device/")


def test_an_access_list_that_allows_only_what_is_needed_is_no_fault(tmp_path, start, monkeypatch):
    verdicts, refusals = [], audit.AccessAudit.refusals

    async def noting(*arguments):
        verdicts.append(await refusals(*arguments))
        return verdicts[-1]

    monkeypatch.setattr(audit, "ECHO_S", 0.2)
    monkeypatch.setattr(audit.AccessAudit, "refusals", noting)
    rules = "write homeassistant/#", f"write {STATUS}", "read pixelgate/foyer/+/set"
    with guarded(tmp_path, *rules) as broker:
        house = broker.client()
        start(broker.settings | {"port": broker.guarded_port})
        eventually(lambda: verdicts)
        assert (verdicts, house.history(STATUS)) == ([[]], ["online"])


def refuse_subscriptions(server):
    """One connection of an MQTT 3.1.1 broker that answers each filter with 0x80 (section 3.9.3)."""
    with server.accept()[0] as line, line.makefile("rb") as incoming:
        while first := incoming.read(1):
            length, shift = 0, 0
            while (byte := incoming.read(1)[0]) & 0x80:
                length, shift = length | (byte & 0x7F) << shift, shift + 7
            body, kind = incoming.read(length | byte << shift), first[0] >> 4
            if kind == 1:
                line.sendall(b"\x20\x02\x00\x00")
            elif kind == 8:
                count = body[2:].count(0) // 2  # a length's high byte, and the QoS
                line.sendall(bytes([0x90, 2 + count]) + body[:2] + b"\x80" * count)
            elif kind == 10:
                line.sendall(b"\xb0\x02" + body[:2])
            elif kind == 3 and first[0] & 2:
                line.sendall(b"\x40\x02" + body[2 + body[1] :][:2])
            elif kind == 14:
                return


def test_a_refused_subscription_is_named_by_the_gateway_and_the_doctor(
    tmp_path, start, monkeypatch
):
    monkeypatch.setattr(audit, "ECHO_S", 0.01)
    for module in audit, broker_check:
        monkeypatch.setattr(module, "may_publish", lambda *_: {})
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor() as pool:
        server.settimeout(15)
        pool.submit(lambda: [refuse_subscriptions(server) for _ in range(2)])
        mqtt = {"host": "127.0.0.1", "port": server.getsockname()[1]}
        ((verdict, text),) = doctor(tmp_path, mqtt)
        running = start(mqtt)
        try:
            fault_with(running, "pixelgate/foyer/+/set")
        finally:
            running.stop()
    assert (verdict, "pixelgate/foyer/+/set" in text) == ("problem", True)


def test_two_gateways_with_one_slug_both_stay_connected_and_say_so(broker, start):
    house = broker.client()
    kitchen, bedroom = (start(broker.settings, name=name) for name in ("Кухня 1", "Спальня 1"))
    for each in kitchen, bedroom:
        fault_with(each, "under pixelgate/1. Give each its own inputs.mqtt.prefix")
    assert "offline" not in house.history("pixelgate/1/status")
    bedroom.stop()
    eventually(lambda: house.history("pixelgate/1/status")[-2:] == ["offline", "online"])
    assert kitchen.app.faults.by_name() == {}


def test_two_gateways_with_one_client_id_say_so(tmp_path, start):
    with Broker(tmp_path / "broker", options="allow_anonymous true") as broker:
        mqtt = broker.settings | {"client_id": "lights"}
        for each in [start(mqtt, name=name) for name in "ab"]:
            fault_with(each, "prefix and client_id.")


@pytest.mark.parametrize(
    ("name", "mqtt", "warns"),
    [("Кухня 1", {}, 1), ("Sø", {}, 1), ("Küche 1", {}, 0), ("Кухня 1", {"prefix": "kitchen"}, 0)],
)
def test_a_slug_that_loses_letters_is_a_warning(tmp_path, name, mqtt, warns):
    plan = plan_of(tmp_path, foyer(name=name, inputs={"mqtt": mqtt}))
    assert sum("loses letters" in each.cause for each in plan.warnings) == warns


def test_websockets_even_behind_a_retained_config_that_comes_slowly(tmp_path, start, monkeypatch):
    with Broker(tmp_path / "broker", options="protocol websockets\nallow_anonymous true") as broker:
        house = broker.client()
        mqtt = broker.settings | {"transport": "websockets"}
        assert "opens no WebSocket" in doctor(tmp_path, mqtt)[0][1]
        mqtt |= {"port": broker.guarded_port}
        assert doctor(tmp_path, mqtt)[0][0] == "ok"
        config = f"homeassistant/device/{identifier('pixelgate/foyer')}/config"
        house.publish(config, " " * 50_000, retain=True)
        monkeypatch.setattr(connection, "ANSWER_S", 0.6)
        start(mqtt)
        house.wait_for(STATUS, "online")
        house.publish(f"{LEFT}/set", "ON")
        house.wait_for(f"{LEFT}/state", {"state": "ON"})
