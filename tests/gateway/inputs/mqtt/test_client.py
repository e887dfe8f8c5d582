import json
import logging
import signal
import socket
import subprocess
import threading
import time

import pytest

from gateway.inputs.mqtt import publisher, session
from gateway.inputs.mqtt.client import connection
from gateway.inputs.mqtt.home_assistant.abbreviations import spelt_out
from gateway.runtime.errors import StartError
from mappings.model.commands import SetLook
from mappings.model.properties import BESIDE_THE_LIGHT
from tests.support.broker import Broker
from tests.support.controls import FOYER, SIMULATED, fault_with, foyer
from tests.support.ports import free_port
from tests.support.programs import need
from tests.support.waiting import eventually

PER_SEGMENT = 2 + len(BESIDE_THE_LIGHT)
STATUS, LEFT = "pixelgate/foyer/status", "pixelgate/foyer/left"
CONFIGS = "homeassistant/device/+/config"
PASSWORD = "correct horse"


def components(config):
    return list(map(spelt_out, json.loads(config)["components"].values()))


def test_a_late_subscriber_finds_everything_retained(broker, start):
    early = broker.client()
    running = start(broker.settings)
    early.wait_for(STATUS, "online")
    late = broker.client()
    eventually(lambda: late.latest() == early.latest(), what="the retained messages")
    (config,) = late.latest(CONFIGS).values()
    entities = components(config)
    assert len({each["unique_id"] for each in entities}) == 3 * PER_SEGMENT + 4 + 2 * 3
    assert {each.get("state_topic", STATUS) for each in entities} <= late.latest().keys()
    modes = {e["name"]: e["supported_color_modes"][0] for e in entities if e["platform"] == "light"}
    assert modes == {"left": "rgb", "right": "rgb", "bar top": "rgbw"}
    late.wait_for("pixelgate/foyer/bar_top/state", {"color_mode": "rgbw"})
    assert running.app.faults.by_name() == {}
    running.stop()
    late.wait_for(STATUS, "offline")


def test_retained_commands_are_ignored(broker, start):
    house = broker.client()
    house.publish(f"{LEFT}/set", {"state": "ON"}, retain=True)
    running = start(broker.settings)
    house.wait_for(STATUS, "online")
    house.publish("pixelgate/foyer/right/set", {"state": "ON"})
    running.wait_for_look("right", on=True)
    assert not running.look("left").on


def test_the_birth_message_brings_everything_again_even_if_it_is_bound(broker, start):
    house = broker.client()
    welcome = {"mqtt": [{"topic": "homeassistant/status", "scene": "late night"}]}
    running = start(broker.settings, controls=welcome)
    house.wait_for(STATUS, "online")
    house.publish("homeassistant/status", "online")
    running.wait_for_look("left", on=True)
    eventually(lambda: house.history(STATUS) == ["online"] * 2)
    assert len(house.history(CONFIGS)) == len(house.history(f"{LEFT}/state")) == 2


def test_state_is_rate_limited_and_an_idle_gateway_is_silent(broker, start, monkeypatch):
    monkeypatch.setattr(publisher, "DIAGNOSTICS_INTERVAL_S", 0.01)
    house = broker.client()
    sleepy = {name: strip | {"sleep_after": 0} for name, strip in FOYER["strips"].items()}
    running = start(broker.settings, strips=sleepy)
    house.wait_for(STATUS, "online")
    began = time.monotonic()
    for level in range(200, -1, -1):
        running.command(SetLook(segment="left", brightness=level / 255, speed=1))
    running.command(SetLook(segment="left", brightness=0.2, on=False))
    house.wait_for(f"{LEFT}/state", {"brightness": 51, "state": "OFF"})
    allowed = 2 + (time.monotonic() - began) / session.STATE_INTERVAL_S
    assert len(house.history(f"{LEFT}/state")) <= allowed
    for strip in sleepy:
        # The broker still has "asleep" from before the commands, until the strip has settled.
        eventually(lambda strip=strip: running.app.scheduler.writers[strip].status().fps == 0)
        house.wait_for(f"pixelgate/foyer/show/strip/{strip}/state", {"asleep": True, "fps": 0})
    heard = len(house.heard)
    time.sleep(3 * session.STATE_INTERVAL_S)
    assert house.heard[heard:] == []


@pytest.mark.parametrize("by_reload", [True, False])
def test_a_removed_segments_entities_are_removed(broker, start, by_reload):
    house = broker.client()
    running = start(broker.settings)
    house.wait_for(STATUS, "online")
    segments = {"left": {"strip": "cove", "mqtt": [{"topic": "knob", "set": "speed"}]}}
    if by_reload:
        running.reload(foyer(inputs={"mqtt": broker.settings}, segments=segments))
    else:
        running.stop()
        running = start(broker.settings, segments=segments)
    eventually(lambda: house.history(STATUS).count("online") == 2)
    assert ("offline" in house.history(STATUS)) != by_reload
    before, removing, after = map(components, house.history(CONFIGS))
    bare = sorted(each["platform"] for each in removing if each.keys() == {"platform"})
    assert len(bare) == 2 * PER_SEGMENT
    assert {"light", "number", "select", "sensor"} <= set(bare)
    assert after == [e for e in before if not e["name"].startswith(("right", "bar top"))]
    house.wait_for("pixelgate/foyer/right/state", "")
    house.publish("knob", "1")
    running.wait_for_look("left", speed=1)


def test_a_new_name_at_a_reload_moves_to_its_topics(broker, start):
    house = broker.client()
    running = start(broker.settings | {"discovery": False})
    house.wait_for(STATUS, "online")
    running.reload(foyer(inputs={"mqtt": broker.settings | {"discovery": False}}, name="Hall"))
    house.wait_for("pixelgate/hall/status", "online")
    house.wait_for(STATUS, "offline")
    assert house.history(CONFIGS) == []


def test_nodes_share_commands_and_show_no_entity_twice(broker, start):
    strips = {n: {"part": "APA102", "pixels": 2, "node": n, **SIMULATED} for n in ("east", "west")}
    segments = {
        "left": {"spans": [{"strip": "east", "count": 1}, {"strip": "west", "count": 1}]},
        "right": {"strip": "west", "offset": 1},
    }
    house = broker.client()
    east, west = (start(broker.settings, n, strips=strips, segments=segments) for n in strips)
    for node in strips:
        house.wait_for(f"pixelgate/foyer/node/{node}/status", "online")
    configs = house.latest(CONFIGS).values()
    entities = [each for config in configs for each in components(config)]
    assert len(configs) == 2
    assert len({each["name"] for each in entities}) == len(entities) == 2 * PER_SEGMENT + 4 + 2 * 3
    shared = {each["name"] for each in entities if each.get("availability_mode") == "any"}
    of_left = {
        "left",
        "left owner",
        *(f"left {e.title.lower()}" for e in BESIDE_THE_LIGHT.values()),
    }
    assert shared == of_left | {"Master", "Blackout", "Scene", "late night"}

    for node in east, west:  # amqtt hands a new subscriber the retained messages of others' topics
        node.app.input_stats["mqtt"].dropped.clear()
    house.publish("pixelgate/foyer/right/set", {"state": "ON"})
    house.publish("pixelgate/foyer/show/blackout/set", "ON")
    house.publish("pixelgate/foyer/show/scene/late_night/set", "ON")
    for node in east, west:
        node.wait_for_look("left", color=(1, 0, 0, 0))
        assert (node.app.desk.blackout, node.app.input_stats["mqtt"].dropped) == (True, {})
    east.stop()
    house.publish(f"{LEFT}/set", {"state": "OFF"})
    house.wait_for(f"{LEFT}/state", {"state": "OFF"})
    house.wait_for("pixelgate/foyer/node/east/status", "offline")
    assert house.history("pixelgate/foyer/node/west/status") == ["online"]


def test_a_broker_that_freezes_is_left_and_found_again(broker, start, monkeypatch):
    house = broker.client()
    running = start(broker.settings)
    house.wait_for(STATUS, "online")
    monkeypatch.setattr(connection, "GOODBYE_S", 0.1)
    with monkeypatch.context() as impatient:
        impatient.setattr(connection, "ANSWER_S", 0.2)
        broker.signal(signal.SIGSTOP)
        running.reload(foyer(inputs={"mqtt": broker.settings}))
        fault_with(running, "does not answer")
        running.command(SetLook(segment="left", on=True))
    broker.signal(signal.SIGCONT)
    house.wait_for(f"{LEFT}/state", {"state": "ON"})
    house.wait_for(STATUS, "online")

    broker.signal(signal.SIGSTOP)
    running.stop()
    broker.signal(signal.SIGCONT)
    house.wait_for(STATUS, "offline")


@pytest.mark.parametrize("tls", [False, True])
def test_a_server_that_accepts_and_says_nothing_holds_up_no_stop(start, monkeypatch, tls):
    monkeypatch.setattr(connection, "ANSWER_S", 60)
    with socket.create_server(("127.0.0.1", free_port())) as mute:
        running = start({"host": "127.0.0.1", "port": mute.getsockname()[1], "tls": tls})
        with mute.accept()[0] as line:
            assert line.recv(1)
            running.command(SetLook(segment="left", on=True))
            running.stop()


def test_a_name_look_up_that_hangs_holds_up_nothing(start, monkeypatch):
    asked, released = threading.Event(), threading.Event()

    def look_up(*_):
        asked.set()
        released.wait(60)
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    running = start({"host": "broker.invalid"})
    eventually(asked.is_set)
    running.stop()
    assert running.app.faults.by_name() == {}
    released.set()


def test_attempts_back_off_and_the_cause_is_logged_once(start, caplog):
    with socket.create_server(("127.0.0.1", free_port())) as rude:
        start({"host": "127.0.0.1", "port": rude.getsockname()[1]})
        attempts = []
        for _ in range(3):
            with rude.accept()[0] as line:
                attempts.append(time.monotonic())
                line.recv(1024)
    assert attempts[2] - attempts[1] >= 0.375
    assert sum("no connection" in message for message in caplog.messages) == 1


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"password_file": "/etc/absent"}, "cannot read password_file /etc/absent"),
        ({"password_env": "PIXELGATE_UNSET"}, "password_env names holds no password"),
        ({"tls": {"ca_file": "absent"}}, "cannot read tls.ca_file"),
        ({"tls": {"ca_file": "foyer.yaml"}}, "holds no certificate"),
        ({"tls": {"cert_file": "foyer.yaml"}}, "cannot be used"),
    ],
)
def test_a_missing_secret_stops_the_start(start, settings, words):
    with pytest.raises(StartError, match=words):
        start({"host": "127.0.0.1", "port": free_port(), "username": "foyer"} | settings)


def test_tls_with_a_client_certificate_and_a_password_that_is_never_logged(tmp_path, start, caplog):
    caplog.set_level(logging.DEBUG)
    certificate, key, users = tmp_path / "cert.pem", tmp_path / "key.pem", tmp_path / "users"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=foyer"
    request += f" -addext subjectAltName=IP:127.0.0.1 -keyout {key} -out {certificate}"
    subprocess.run([need("openssl"), *request.split()], check=True, capture_output=True)
    subprocess.run([need("mosquitto_passwd"), "-b", "-c", users, "foyer", PASSWORD], check=True)
    options = f"cafile {certificate}\ncertfile {certificate}\nkeyfile {key}\n"
    options += f"require_certificate true\npassword_file {users}"
    with Broker(tmp_path / "broker", options=options) as guarded:
        house, secret = guarded.client(), tmp_path / "secret"
        secret.write_text(f"not {PASSWORD}\n")
        mqtt = {"host": "127.0.0.1", "port": guarded.guarded_port, "tls": True}
        mqtt |= {"username": "foyer", "password_file": "secret"}
        running = start(mqtt)
        fault_with(running, "not trusted")
        tls = {"ca_file": "cert.pem", "cert_file": "cert.pem", "key_file": "key.pem"}
        running.reload(foyer(inputs={"mqtt": mqtt | {"tls": tls}}))
        fault_with(running, "Check username and password")
        secret.write_text(f"{PASSWORD}\r\n")
        house.wait_for(STATUS, "online")
        house.publish(f"{LEFT}/set", {"state": "ON"})
        house.wait_for(f"{LEFT}/state", {"state": "ON"})
    assert PASSWORD not in caplog.text
