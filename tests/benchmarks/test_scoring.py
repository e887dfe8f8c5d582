import math

import pytest

from benchmarks.scoring import Recording, stamp
from tests.support.wire import RECORD, Device


@pytest.fixture
def device(tmp_path):
    def showing(name, starts):
        """Two pixels, which get each numbered frame at its time."""
        with (tmp_path / name).open("wb") as file:
            for frame, start in starts.items():
                data = bytes(4) + (b"\xff" + stamp(frame)[::-1]) * 2 + bytes(4)
                file.write(RECORD.pack(round(start * 1e9), 15_000_000, 0, len(data)) + data)
        return Device(tmp_path / name, 2)

    return showing


def test_a_device_may_show_the_first_frame_before_its_last_packet_has_left(device):
    devices = [device("first", {0: 9.995}), device("last", {0: 10.001})]
    assert Recording(devices, {0: 10.0}).latencies_ms() == pytest.approx([1])


def test_a_skipped_frame_has_no_latency_and_lags_until_a_newer_one(device):
    recording = Recording([device("only", {1: 10.03})], {0: 10.0, 1: 10.02, 2: 10.04})
    assert recording.latencies_ms() == pytest.approx([10])
    assert recording.lags_ms() == pytest.approx([30, 10, math.inf])
