"""Second starts, starts in mid-show, and stops in the middle of something slow."""

import json
import os
import signal
import socket
import time
from contextlib import suppress
from pathlib import Path

import pytest

from gateway.app import Gateway
from gateway.output.devices import device_locks
from gateway.runtime.errors import StartError
from gateway.runtime.locks import Lock, Locks
from gateway.show import ownership
from gateway.show.looks.saved import SavedState, read_looks
from mappings.model.commands import Play, SetLook
from tests.end_to_end.test_reload import BLUE, GREEN, RED, SHOW, STRIP, changed, reload
from tests.support import packets
from tests.support.bench import plan_of, strip
from tests.support.ports import free_port
from tests.support.programs import need

SLEEP = bytes.fromhex("a0000000")


def on(device):
    return STRIP | {"output": {"type": "spi", "device": str(device)}}


def locks_of(settings):
    plan = plan_of({"strips": {"s": settings}, "segments": {"a": {"strip": "s"}}})
    return list(device_locks(plan.strips.values()))


def is_free(locks):
    other_gateway = Locks()
    try:
        other_gateway.take(locks)
    except StartError:
        return False
    finally:
        other_gateway.keep_only(())
    return True


def light(running, colour, segment="bar"):
    running.send("osc", packets.osc(f"/segment/{segment}/rgb", *colour))
    running.wait_for_colours(segment, colour)


def test_a_second_run_is_refused_but_a_simulation_is_not(gateway, tmp_path):
    first = gateway(SHOW)
    light(first, RED)
    since, state = time.monotonic(), {"state_dir": first.mapping["state_dir"]}
    (link := tmp_path / "link").symlink_to(first.device("bar").path)
    for mapping in (changed(strips={"bar": on(link)}), SHOW | state):
        second = gateway(mapping | {"web": False}, wait=False)
        assert second.wait() == 1
        assert f"in use by process {first.pid}." in second.log()
        assert second.device("cove").frames() == []
    simulation = gateway(changed(strips={"bar": on(link)}) | state, "--simulate")
    simulation.send("osc", packets.osc("/segment/bar/rgb", *BLUE))
    simulation.get("/api/status")
    assert simulation.stop() == 0
    assert all(frame == [RED] * 2 for frame in first.device("bar").history(since))
    saved = json.loads(Path(state["state_dir"], "looks.json").read_text())
    assert saved["looks"]["bar"]["color"] == [1, 0, 0, 0]


@pytest.mark.parametrize("kind", [str, Path])
def test_a_name_or_a_file_alone_keeps_another_gateway_off_the_whole_bus(tmp_path, kind):
    for name in ("spidev0.0", "spidev0.1", "spidev1.0"):
        (tmp_path / name).touch()
    holder = Locks()
    holder.take(each for each in locks_of(on(tmp_path / "spidev0.0")) if isinstance(each.on, kind))
    assert not is_free(locks_of(on(tmp_path / "spidev0.1")))
    assert is_free(locks_of(on(tmp_path / "spidev1.0")))
    holder.keep_only(())
    assert is_free(locks_of(on(tmp_path / "spidev0.1")))


def test_two_pins_of_the_pwm_block_need_the_same_lock():
    one, other = (
        {each.on for each in locks_of({"part": "WS2812B", "pixels": 1, "output": output})}
        for output in ({"type": "ws281x", "gpio": 18}, {"type": "ws281x", "gpio": 13, "dma": 9})
    )
    assert one & other == {"PWM"}


def test_locks_follow_reloads(gateway, tmp_path):
    running = gateway(SHOW)
    bar = locks_of(on(running.device("bar").path))
    reload(running, changed(strips={"bar": STRIP | {"max_fps": 50}}))
    assert not is_free(bar)
    reload(running, SHOW | {"strips": {"cove": STRIP}, "segments": {"cove": {"strip": "cove"}}})
    holder = Locks()
    holder.take(bar)
    reload(running, SHOW, f"in use by process {os.getpid()}")
    holder.keep_only(())
    reload(running, SHOW | {"state_dir": str(tmp_path / "other")})
    assert not is_free(bar)
    assert not is_free([Lock(tmp_path / "other/.looks.lock", "", "")])
    assert is_free([Lock(running.path.with_name("state") / ".looks.lock", "", "")])


def test_a_saved_look_waits_for_a_console_but_a_command_does_not(gateway, tmp_path):
    names = ("cove", "bar", "door")
    looks = {name: {"on": True, "color": [0, 0, 1, 0]} for name in names}
    read_looks(tmp_path / "looks.json").write(SavedState(looks=looks))
    segments = {name: {"strip": name, "sacn": {"universe": n}} for n, name in enumerate(names, 1)}
    mapping = {"strips": dict.fromkeys(names, STRIP), "segments": segments}
    mapping |= {"state_dir": str(tmp_path), "inputs": {"osc": {}, "sacn": {"sampling": 2}}}
    running = gateway(mapping, wait=False)
    with running.stream("sacn", {1: bytes(RED * 2)}):
        running.wait_for_log("runs pixelgate")
        light(running, GREEN, "door")
        running.wait_for_colours("bar", BLUE)
        running.wait_for_colours("cove", RED)
    assert not any(frame[0][2] for frame in running.device("cove").history())


@pytest.mark.parametrize("entry", [{"scene": "blue"}, {"play": "evening"}, None])
async def test_the_schedule_and_a_resumed_playlist_wait_for_a_console_too(
    tmp_path, monkeypatch, entry
):
    monkeypatch.setattr(ownership, "GRACE_S", 60)
    plan = plan_of(
        {
            "state_dir": str(tmp_path),
            "web": False,
            "inputs": {"ddp": {"bind": "127.0.0.1", "port": free_port()}},
            "strips": {"s": strip(2)},
            "segments": {"a": {"strip": "s", "ddp": {}}},
            "scenes": {"blue": {"segments": {"a": {"color": "#0000ff"}}}},
            "playlists": {"evening": {"steps": [{"scene": "blue", "for": "1h"}]}},
            "schedule": [{"at": "00:00"} | entry] if entry else [],
        }
    )
    if not entry:
        async with (earlier := Gateway(plan, lambda: plan)).running():
            earlier.command(Play(name="evening"))
    async with (gateway := Gateway(plan, lambda: plan)).running():
        gateway.scheduler.tick(time.monotonic())
        assert gateway.desk.looks["a"].color == (0, 0, 1, 0)
        assert gateway.ownership.owner("a").kind == "black"
        gateway.command(SetLook(segment="a", brightness=0.5))
        assert gateway.ownership.owner("a").kind == "look"


def test_too_few_open_files_are_refused_with_the_cure(gateway):
    running = gateway(SHOW, wait=False, prefix=[need("prlimit"), "--nofile=12"])
    assert running.wait() == 1
    assert "Too many open files" in running.log()
    assert "ulimit -n" in running.log()


def test_a_refused_reload_disconnects_nobody(gateway, tmp_path):
    running = gateway(SHOW)
    osc = {"osc": {"allow": ["127.0.0.0/8"]}}
    with socket.create_connection(running.address("osc")) as client, socket.socket() as squatter:
        squatter.bind(("127.0.0.1", taken := free_port()))
        attempts = {
            "cannot open": changed(inputs=osc, strips={"bar": on(tmp_path / "spidev9.0")}),
            "already in use": changed(inputs=osc, web={"port": taken}),
            "cannot read token_file": changed(inputs=osc, web={"token_file": "absent-token"}),
        }
        for reason, mapping in attempts.items():
            reload(running, mapping, reason)
            with pytest.raises(BlockingIOError):  # a closed connection would read as empty
                client.recv(1, socket.MSG_DONTWAIT)


@pytest.mark.parametrize(("number", "at_start"), [(signal.SIGTERM, False), (signal.SIGINT, True)])
def test_a_stop_does_not_wait_for_a_mapping_that_never_arrives(gateway, number, at_start):
    running, writers = gateway(SHOW), []
    light(running, RED)
    running.path.unlink()
    os.mkfifo(running.path)
    if at_start:
        running.stop()
        running.start(wait=False)
    else:
        running.signal(signal.SIGHUP)

    def is_being_read():
        with suppress(OSError):
            writers.append(os.open(running.path, os.O_WRONLY | os.O_NONBLOCK))
        return writers

    running.wait_until(is_being_read, "the mapping to be opened", 40)
    running.signal(number)
    assert running.wait() == 0
    os.close(writers[0])
    assert running.device("bar").frames()[-1].words == [SLEEP] * 2
