"""The real command on a recording /dev/pio0, whose program and words an emulator then runs."""

import os
import re
import signal
import subprocess
import sys
import time
from itertools import combinations, groupby
from pathlib import Path

import numpy as np
import pytest

from hardware.parts import find_part
from hardware.simulator.single_wire import SingleWireChain
from tests.support.cli import mapping_file
from tests.support.pio import Pio
from tests.support.programs import need

# A gateway locks its pins against all others on its network.
pytestmark = pytest.mark.private_net

# From the datasheets, in ns: T0H, T0L, T1H, T1L.
WINDOWS = {
    "NOM50S20ICSV": ((150, 450), (750, 1050), (750, 1050), (150, 450)),
    "NOM68S53ICSV": ((200, 400), (800, 20_000), (600, 1000), (200, 20_000)),
}
MODES = {"SK6812-RGBW": "rgbw", "TM1814": "rgbw"}


@pytest.fixture
def pio(tmp_path):
    return Pio(tmp_path)


def mapping_of(strips):
    """`strips` gives each pin a part and a length. Its universe is one more than the pin."""
    return {
        "strips": {
            f"s{pin}": {"part": part, "pixels": pixels, "output": {"type": "pio", "gpio": pin}}
            for pin, (part, pixels) in strips.items()
        },
        "segments": {
            f"s{pin}": {
                "strip": f"s{pin}",
                "sacn": {"universe": pin + 1, "mode": MODES.get(part, "rgb")},
                "on_loss": "hold",
            }
            for pin, (part, _) in strips.items()
        },
    }


def levels_of(strips, seed=0):
    random = np.random.default_rng(seed)
    return {
        pin + 1: random.integers(1, 256, pixels * len(find_part(part).order), np.uint8).tobytes()
        for pin, (part, pixels) in strips.items()
    }


def shown(frame, pin, part, pixels):
    """The chips' colours, or else their complaints."""
    part = find_part(part)
    chain = SingleWireChain(part.single_wire, pixels, part.order)
    line = frame.line(pin)
    chain.receive(np.packbits(line[: len(line) // 8 * 8]).tobytes(), frame.tick_hz, 0)
    return tuple(chain.complaints) or chain.colours().tobytes()


def latest(pio, strips):
    found = {}
    for frame in reversed(pio.frames()):
        if len(found) < len(strips):
            for pin in set(frame.pins) & strips.keys():
                found.setdefault(pin + 1, shown(frame, pin, *strips[pin]))
    return found


def light(running, pio, strips, seed=0):
    levels = levels_of(strips, seed)
    with running.stream("sacn", levels):
        running.wait_until(lambda: latest(pio, strips) == levels, "the console's colours")
    return levels


def assert_resets_are_kept(frames, reset_s):
    """Machines write every pin of their spans, so two that overlap must not run at once."""
    for first, second in combinations(frames, 2):
        if set(first.span) & set(second.span):
            assert second.start > first.end + reset_s
    assert all(each.stopped_at > each.end + reset_s for each in frames if each.stopped_at)


def sigrok(tmp_path, frame, pin, decoder, annotation):
    frame.line(pin).tofile(tmp_path / "wire.bin")
    source = f"binary:numchannels=1:samplerate={frame.tick_hz:.0f}"
    options = ["-I", source, "-i", tmp_path / "wire.bin", "-P", decoder, "-A", annotation]
    return subprocess.check_output([need("sigrok-cli"), *options], encoding="utf-8")


def test_28_strips_leave_in_one_buffer_with_50_ns_to_spare_and_go_dark(gateway, pio, tmp_path):
    strips = {pin: (list(WINDOWS)[pin % 2], 1 + pin % 5) for pin in range(28)}
    running = gateway(mapping_of(strips), env=pio.env)
    for seed in range(10):  # on a busy machine, the sender may pause in the middle of a frame
        since = time.monotonic()
        levels = light(running, pio, strips, seed)
        if (frame := pio.frames()[-1]).pins == list(range(28)):
            break
    assert frame.pins == list(range(28))

    for pin in 4, 19:
        text = sigrok(tmp_path, frame, pin, "rgb_led_ws281x:din=0", "rgb_led_ws281x=rgb")
        assert "".join(re.findall("#(.{6})", text)) == levels[pin + 1].hex()
        text = sigrok(tmp_path, frame, pin, "timing:data=0", "timing=time")
        found = re.findall(r": (\S+) (.)s", text)
        times = [float(number) * (1 if unit == "n" else 1000) for number, unit in found]
        sent = np.unpackbits(np.frombuffer(levels[pin + 1], np.uint8).reshape(-1, 3)[:, [1, 0, 2]])
        assert len(times) == 2 * len(sent) - 1
        for index, ns in enumerate(times):
            shortest, longest = WINDOWS[strips[pin][0]][2 * sent[index // 2] + index % 2]
            assert shortest + 50 <= ns <= longest - 50
        assert min(np.add(times[:-1:2], times[1::2])) >= 1200 + 50

    running.stop()
    assert not any(b"".join(latest(pio, strips).values()))
    assert not pio.machines
    assert_resets_are_kept(pio.frames(since), 200e-6)


@pytest.mark.parametrize("kernel", ["queues", "blocks"])
@pytest.mark.parametrize(("count", "machines"), [(4, 4), (6, 2)])
def test_parts_of_other_timings_get_other_machines(gateway, pio, count, machines, kernel):
    pio.path.with_suffix(f".{kernel}").touch()
    strips = {pin: (("NOM50S20ICSV", "SK6812-RGBW")[pin % 2], 6) for pin in range(4, 4 + count)}
    running = gateway(mapping_of(strips), env=pio.env)
    light(running, pio, strips)
    assert len(pio.machines) == machines
    running.stop()
    assert_resets_are_kept(pio.frames(), 80e-6)


def test_a_part_that_rests_high_runs_beside_one_that_rests_low(gateway, pio):
    strips = {5: ("WS2812B", 4), 6: ("TM1814", 2)}
    light(gateway(mapping_of(strips), env=pio.env), pio, strips)


def test_reloads_blink_no_other_strip_and_a_failing_device_recovers(gateway, pio):
    steady = {9: ("NOM68S53ICSV", 2)}
    running = gateway(mapping_of(steady), env=pio.env)
    levels = light(running, pio, steady)
    since = time.monotonic()
    changes = {4: ("NOM50S20ICSV", 3)}, {4: ("NOM50S20ICSV", 5)}, {4: ("SK6812-RGBW", 1)}, {}
    with running.stream("sacn", levels):
        for count, other in enumerate(changes, 1):
            running.rewrite(mapping_of(steady | other))
            running.signal(signal.SIGHUP)
            running.wait_until(lambda n=count: running.log().count("Reloaded") >= n, "the reload")
            light(running, pio, other, seed=count)
    frames = pio.frames(since)
    assert latest(pio, changes[2]) == {5: bytes(4)}
    # A strip's last frames may follow the reload, but none follows its successor's first.
    parts = "NOM50S20ICSV", "SK6812-RGBW"
    suited = [
        next(part for part in parts if isinstance(shown(frame, 4, part, 1), bytes))
        for frame in frames
        if 4 in frame.pins and shown(frame, 4, parts[0], 1) != bytes(3)
    ]
    assert [part for part, _ in groupby(suited)] == list(parts)
    assert {shown(f, 9, *steady[9]) for f in frames if 9 in f.pins} <= {levels[10]}
    assert any(frame.pins == [4] for frame in frames)  # a strip with nothing new stays low
    assert_resets_are_kept(frames, 80e-6)

    (failing := pio.path.with_suffix(".fail")).touch()
    running.wait_until(lambda: "cannot send a frame on /dev/pio0" in running.log(), "the fault")
    failing.unlink()
    light(running, pio, steady, seed=9)
    running.wait_until(lambda: "works again" in running.log(), "the recovery")


def test_a_frame_beyond_64_kb_takes_one_buffer_and_a_newer_kernel(gateway, pio):
    (old := pio.path.with_suffix(".old")).touch()
    running = gateway(mapping_of({4: ("WS2812B", 683)}), env=pio.env)
    running.wait_until(lambda: "Update the kernel" in running.log(), "the cure")
    old.unlink()
    running.wait_until(pio.frames, "a frame")
    assert len(pio.frames()[0].data) == 8 + 683 * 24 * 4


@pytest.mark.parametrize("command", ["run", "doctor"])
def test_a_full_pio_is_not_blamed_on_permissions(pio, tmp_path, command):
    file = mapping_file(tmp_path, state_dir=str(tmp_path), **mapping_of({4: ("WS2812B", 3)}))
    pio.path.with_suffix(".full").touch()
    done = subprocess.run(
        [Path(sys.executable).with_name("pixelgate"), command, file],
        env=os.environ | pio.env,
        capture_output=True,
        text=True,
        timeout=60,
    )
    said = done.stdout + done.stderr
    assert "PIO is full" in said
    assert "pwm-pio" in said
    assert not re.search("permitted|may not use|container or", said)
