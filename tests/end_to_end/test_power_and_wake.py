"""The wake rule and the current limit, in the bytes that a whole run leaves on the bus."""

import signal

import pytest

from tests.support import packets
from tests.support.wire import SLEEP, WAKE

PIXELS, LIMIT_MA = 20, 400
CHANNEL_MA, IDLE_MA, WAKE_S = 20, 2, 0.001  # from the Type 102 datasheet


def current_ma(frame):
    awake = [word for word in frame.words if word != SLEEP]
    return sum(IDLE_MA + sum(word[1:]) / 255 * (word[0] & 31) / 31 * CHANNEL_MA for word in awake)


def is_lit(word):
    return any(word[1:])


@pytest.mark.parametrize("hd", [False, True])
def test_looks_streams_the_master_and_a_reload_keep_both(gateway, hd):
    strip = {"part": "4516-TYPE102", "pixels": PIXELS, "hd": hd, "sleep_after": "20ms"}
    strip["max_current"] = f"{LIMIT_MA}mA"
    segment = {"strip": "s", "sacn": {"universe": 1}, "loss_fade": "100ms"}
    mapping = {"inputs": {"osc": {}}, "strips": {"s": strip}, "segments": {"a": segment}}
    running = gateway(mapping)
    device = running.device("s")

    def wait_for(what, holds):
        running.wait_until(lambda: any(map(holds, device.frames()[-1:])), what)

    def osc(address, value):
        running.send("osc", packets.osc(address, value))

    def sleep_and_wake(address, off, on):
        osc(address, off)
        wait_for("sleep", lambda frame: set(frame.words) == {SLEEP})
        osc(address, on)
        wait_for("light", lambda frame: any(map(is_lit, frame.words)))

    osc("/segment/a/effect", "comet")
    sleep_and_wake("/master", 0.0, 0.7)
    with running.stream("sacn", lambda n: {1: bytes([255] * 30 + [n // 3 % 2 * 255] * 30)}):
        wait_for("the limit", lambda frame: current_ma(frame) > 0.95 * LIMIT_MA)
        sleep_and_wake("/blackout", 1, 0)
        running.rewrite(mapping | {"strips": {"s": strip | {"hd": not hd}}})
        running.signal(signal.SIGHUP)
        running.wait_for_log("Reloaded")
        osc("/segment/a/source", "look")
        osc("/segment/a/effect", "off")
        sleep_and_wake("/segment/a/brightness", 0.0, 0.01)
        running.stop()

    frames = device.frames()
    assert max(map(current_ma, frames)) <= LIMIT_MA + 1e-6
    assert set(frames[0].words) == {WAKE}
    assert set(frames[-1].words) == {SLEEP}
    for before, frame, after in zip(frames, frames[1:], frames[2:], strict=False):
        for was, word in zip(before.words, frame.words, strict=True):
            if was == SLEEP and word != SLEEP:
                assert word == WAKE
                assert after.start - frame.end >= WAKE_S
