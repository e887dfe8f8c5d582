"""From a console to the bytes on the bus, as the five datasheets ask for them."""

import time

import pytest

from tests.support import wire
from tests.support.hosts import BROADCAST, OWN_ADDRESS
from tests.support.senders import artnet_sender, sacn_sender

PIXELS = 100
CLOCKED = {"NOM61S41ICSV": b"", "LG-4516FRGB-T20A-A02": b"", "4516-TYPE102": b"\xff" * 4}
"""With the ones that each end frame begins with."""
WINDOWS_NS = {  # (high, low) for a 0 and for a 1
    "NOM50S20ICSV": [((150, 450), (750, 1050)), ((750, 1050), (150, 450))],
    "NOM68S53ICSV": [((200, 400), (800, 20_000)), ((600, 1000), (200, 20_000))],
}
PARTS = [*CLOCKED, *WINDOWS_NS]
BLACK = bytes.fromhex("ff000000")


def picture(seed):
    return bytes((seed + 7 * slot) % 256 for slot in range(3 * PIXELS))


def pixels_of(slots):
    return list(zip(slots[0::3], slots[1::3], slots[2::3], strict=True))


def check_clocked(transfer, part, slots):
    body = b"".join(bytes([0xFF, blue, green, red]) for red, green, blue in pixels_of(slots))
    head = bytes(4) + body + CLOCKED[part]
    assert transfer.data[: len(head)] == head
    assert not any(transfer.data[len(head) :])
    assert 8 * (len(transfer.data) - 4 - len(body)) >= PIXELS / 2
    assert transfer.mode == 0
    assert transfer.clock_hz <= 15_000_000


def check_single_wire(transfer, part, slots):
    bits = "".join(f"{green:08b}{red:08b}{blue:08b}" for red, green, blue in pixels_of(slots))
    code = "".join("1110" if bit == "1" else "1000" for bit in bits)
    assert transfer.data.strip(b"\0") == int(code, 2).to_bytes(len(code) // 8)
    assert transfer.clock_hz == 3_200_000
    assert transfer.data[0] < 0x80
    assert not transfer.data[-1] & 1
    assert (len(transfer.data) * 8 - len(code)) / transfer.clock_hz > 200e-6
    for bit, pulse in zip(bits[:-1], wire.pulses(transfer), strict=False):
        for time_ns, (shortest, longest) in zip(pulse, WINDOWS_NS[part][int(bit)], strict=True):
            assert shortest <= time_ns <= longest


@pytest.mark.private_net
def test_real_senders_light_all_five_parts(gateway):
    running = gateway(
        {
            "strips": {part: {"part": part, "pixels": PIXELS} for part in PARTS},
            "segments": {
                part: {"strip": part, "sacn": {"universe": 1}, "artnet": {"universe": "1:2:3"}}
                for part in PARTS
            },
        }
    )

    def check(slots):
        for part in PARTS:
            running.wait_for_colours(part, pixels_of(slots))
            last = running.device(part).transfers()[-1]
            (check_clocked if part in CLOCKED else check_single_wire)(last, part, slots)

    with artnet_sender(0x123, picture(1), to=OWN_ADDRESS):
        check(picture(1))
    with artnet_sender(0x123, picture(2), to=BROADCAST, broadcast=True):
        check(picture(2))
    with sacn_sender({1: picture(3)}, to=OWN_ADDRESS):
        check(picture(3))
    with sacn_sender({1: picture(4)}, priority=101):
        check(picture(4))


def test_pixels_sleep_wake_and_are_left_asleep(gateway):
    parts = ["NOM61S41ICSV", "NOM50S20ICSV"]
    running = gateway(
        {
            "strips": {part: {"part": part, "pixels": 2, "sleep_after": "300ms"} for part in parts},
            "segments": {part: {"strip": part, "sacn": {"universe": 1}} for part in parts},
        }
    )
    clocked, single_wire = map(running.device, parts)
    red, blue = bytes.fromhex("ff0000ff"), bytes.fromhex("ffff0000")

    def words(since=0):
        return [frame.words for frame in clocked.frames(since)]

    def wait_for(*last):
        running.wait_until(lambda: words()[-1:] == [list(last)], f"the words {last}")

    def both_fall_silent():
        """For longer than the second after which an awake strip is sent again."""
        latest = max(device.transfers()[-1].start for device in (clocked, single_wire))
        return time.monotonic() - latest > 1.3

    levels = {1: bytes([255, 0, 0, 0, 0, 0])}
    with running.stream("sacn", levels):
        wait_for(red, wire.SLEEP)
        assert words()[0] == [wire.WAKE] * 2  # an earlier run may have left them asleep

        levels[1] = bytes(6)
        wait_for(wire.SLEEP, wire.SLEEP)
        running.wait_until(both_fall_silent, "silent buses")
        assert single_wire.colours() == [(0, 0, 0)] * 2

        since = time.monotonic()
        levels[1] = bytes([0, 0, 0, 0, 0, 255])
        wait_for(wire.SLEEP, blue)
        wake, colour, *_ = clocked.frames(since)
        assert (wake.words, colour.words) == ([wire.SLEEP, wire.WAKE], [wire.SLEEP, blue])
        assert colour.start - wake.end >= 0.001

        levels[1] = bytes([255, 0, 0, 0, 0, 255])
        wait_for(red, blue)
        running.wait_for_colours("NOM50S20ICSV", [(255, 0, 0), (0, 0, 255)])
        assert running.stop() == 0

    assert words()[-3:] == [[red, blue], [BLACK] * 2, [wire.SLEEP] * 2]
    assert single_wire.colours() == [(0, 0, 0)] * 2


def test_1024_single_wire_pixels_get_whole_frames_that_fit_30_fps(gateway):
    running = gateway(
        {
            "strips": {"long": {"part": "NOM68S53ICSV", "pixels": 1024}},
            "segments": {"all": {"strip": "long", "sacn": {"universe": 1}}},
        }
    )
    last = 30

    def levels(frame):
        universes = range(1, 8) if frame % 2 else range(7, 0, -1)
        return {universe: bytes([min(frame + 1, last)]) * 510 for universe in universes}

    device = running.device("long")
    # With sync, so that a pause of this process inside a frame cannot tear it.
    with running.stream("sacn", lambda frame: levels(max(frame - 5, 0)), sync_universe=9):
        running.wait_for_colours("long", (last,) * 3)
    shown = [set(wire.single_wire_bytes(transfer)) for transfer in device.transfers()]
    numbers = [max(frame) for frame in shown if max(frame) > 1]
    assert all(len(frame) == 1 for frame in shown if max(frame) > 1)
    assert numbers == sorted(numbers)
    assert len(set(numbers)) > 1
    for transfer in device.transfers():
        assert 1024 * 24 * 1200e-9 < transfer.end - transfer.start < 1 / 30


def test_the_standby_current_that_sleep_saves_is_reported(gateway):
    running = gateway(
        {"strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 100, "sleep_after": 0}}}
    )
    # The datasheet's 1.5 mA awake, less its 1 µA asleep.
    line = 'pixelgate_strip_saved_amperes{strip="cove"} 0.1499'
    running.wait_until(lambda: line in running.get("/metrics").text, line)
