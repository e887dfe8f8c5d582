import copy
import itertools
import os
import signal
import socket
from contextlib import contextmanager, suppress

import pytest

from gateway.app import Gateway
from tests.support import packets
from tests.support.bench import plan_of, strip
from tests.support.ports import free_port

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
STRIP = {"part": "NOM61S41ICSV", "pixels": 2}
SHOW = {
    "inputs": {"osc": {}},
    "strips": {"cove": STRIP, "bar": STRIP},
    "segments": {"cove": {"strip": "cove", "sacn": {"universe": 1}}, "bar": {"strip": "bar"}},
}


def changed(**sections):
    mapping = copy.deepcopy(SHOW)
    for name, entries in sections.items():
        mapping[name] = mapping.get(name, {}) | entries
    return mapping


def reload(running, mapping, outcome="Reloaded"):
    before = running.log().count(outcome)
    running.rewrite(mapping)
    running.signal(signal.SIGHUP)
    running.wait_until(lambda: running.log().count(outcome) > before, outcome)


@contextmanager
def reload_held_open(running, mapping):
    """The file is a FIFO, so the gateway is in the middle of its reload until this context ends."""
    running.rewrite(mapping)
    text, writers = running.path.read_bytes(), []
    running.path.unlink()
    os.mkfifo(running.path)

    def is_being_read():
        with suppress(OSError):  # Without a reader, a FIFO refuses to open.
            writers.append(os.open(running.path, os.O_WRONLY | os.O_NONBLOCK))
        return writers

    running.signal(signal.SIGHUP)
    running.wait_until(is_being_read, "the reload to begin")
    with os.fdopen(writers[0], "wb") as fifo:
        yield
        fifo.write(text)


def test_unchanged_strips_lose_no_frame_and_nothing_blinks(gateway):
    running = gateway(SHOW)
    running.send("osc", packets.osc("/segment/bar/color", "#0000ff"))
    running.wait_for_colours("bar", BLUE)
    grown = changed(
        strips={"new": STRIP}, segments={"new": {"strip": "new", "artnet": {"universe": 0}}}
    )
    levels = iter(range(1, 256))

    def show_frames(count):
        for level in itertools.islice(levels, count):
            running.send_frame("sacn", {1: bytes([level] * 6)})
            running.wait_for_colours("cove", (level,) * 3)

    show_frames(3)
    for done, mapping in enumerate([grown, changed(strips={"bar": STRIP | {"max_fps": 50}}), SHOW]):
        with reload_held_open(running, mapping):
            # A show that waited for its reload would never get these out.
            show_frames(5)
            assert running.log().count("Reloaded") == done
        show_frames(5)
        running.wait_until(lambda n=done + 1: running.log().count("Reloaded") == n, "the reload")

    cove = [frame[0][0] for frame in running.device("cove").history()]
    assert cove == sorted(cove)
    bar = running.device("bar").history()
    assert all(frame == [BLUE] * 2 for frame in bar[bar.index([BLUE] * 2) :])


def test_a_reload_adds_and_removes_strips_and_listeners(gateway):
    running = gateway(SHOW)
    grown = changed(
        strips={"new": STRIP}, segments={"new": {"strip": "new", "artnet": {"universe": 0}}}
    )
    reload(running, grown)
    running.send_frame("artnet", {0: bytes(GREEN * 2)})
    running.wait_for_colours("new", GREEN)
    port = running.ports["artnet"]
    reload(running, SHOW)
    assert running.device("new").frames()[-1].words == [bytes.fromhex("a0000000")] * 2
    with socket.socket(type=socket.SOCK_DGRAM) as successor:
        successor.bind(("127.0.0.1", port))


def test_a_source_carries_over_when_its_listener_is_started_anew(gateway):
    running = gateway(SHOW)
    with running.stream("sacn", {1: bytes(RED * 2)}):
        running.wait_for_colours("cove", RED)
        reload(running, changed(inputs={"sacn": {"allow": ["127.0.0.0/8"]}}))
    running.send_frame("sacn", {1: bytes(GREEN * 2)})
    running.wait_for_colours("cove", GREEN)
    history = running.device("cove").history()
    assert [BLACK] * 2 not in history[history.index([RED] * 2) :]


def test_a_mapping_that_cannot_be_used_leaves_the_show_as_it_is(gateway, tmp_path):
    running = gateway(SHOW)
    address = running.address("sacn")
    with socket.socket(type=socket.SOCK_DGRAM) as squatter:
        squatter.bind(("127.0.0.1", taken := free_port()))
        absent = {"output": {"type": "spi", "device": str(tmp_path / "spidev9.0")}}
        allow = {"sacn": {"allow": ["192.0.2.1"]}}
        attempts = {
            'unknown key "pixles"': changed(strips={"bar": STRIP | {"pixles": 1}}),
            "Address already in use": changed(inputs=allow | {"osc": {"port": taken}}),
            "cannot open": changed(inputs=allow, strips={"cove": STRIP | absent}),
        }
        for level, (reason, mapping) in enumerate(attempts.items(), 1):
            reload(running, mapping, reason)
            running.socket.sendto(packets.sacn(1, bytes([level] * 6), level), address)
            running.wait_for_colours("cove", (level,) * 3)
            assert reason in running.get("/api/status").text.replace('\\"', '"')


@pytest.mark.parametrize("atomically", [True, False])
def test_watch_reloads_when_the_file_is_saved(gateway, atomically):
    running = gateway(SHOW, "--watch")
    running.wait_for_log("runs pixelgate")
    with running.stream("sacn", {1: bytes(RED + GREEN)}):
        running.wait_for_colours("cove", [RED, GREEN])
        if atomically:
            running.rewrite(
                changed(segments={"cove": SHOW["segments"]["cove"] | {"reverse": True}})
            )
        else:
            text = running.path.read_text()
            running.path.write_text(
                text.replace('"strip": "cove"', '"strip": "cove", "reverse": true')
            )
        running.wait_for_colours("cove", [GREEN, RED])


async def test_a_loader_that_crashes_does_not_end_the_show():
    plan = plan_of({"web": False, "strips": {"s": strip(1)}, "segments": {"a": {"strip": "s"}}})
    app = Gateway(plan, lambda: 1 / 0, remember=False)
    async with app.running():
        assert "ZeroDivisionError" in await app.reload()
        assert app.plan is plan


@pytest.mark.parametrize(
    ("step", "is_fatal"),
    [
        ("gateway.services.Services._start", False),
        ("gateway.output.strip_outputs.encoder_for", False),
        ("gateway.render.scheduler.build_tables", False),
        ("gateway.render.scheduler.Scheduler.commit", True),
    ],
)
async def test_a_bug_in_a_reload_refuses_it_or_else_ends_the_process(monkeypatch, step, is_fatal):
    mapping = {"web": False, "strips": {"s": strip(1)}, "segments": {"a": {"strip": "s"}}}
    osc = {"bind": "127.0.0.1", "port": free_port()}
    grown = mapping | {"strips": {"s": strip(2)}, "inputs": {"osc": osc}}
    app = Gateway(plan_of(mapping), lambda: plan_of(grown), remember=False)
    async with app.running():
        monkeypatch.setattr(step, lambda *_: 1 / 0)
        assert "ZeroDivisionError" in await app.reload()
        assert app.tasks.failed.is_set() == is_fatal
