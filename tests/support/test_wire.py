"""The recording device behaves as spidev does, and its reader as the datasheets' LEDs do."""

import os
import subprocess
import sys

import pytest

from tests.support.venue import shim_env
from tests.support.wire import Device

WRITER = """
import sys, spidev
bus = spidev.SpiDev()
bus.open_path(sys.argv[1])
bus.max_speed_hz = 3_200_000
print(flush=True)
for data in sys.argv[2:]:
    bus.writebytes2(bytes.fromhex(data))
"""


def write(device, *transfers):
    env = os.environ | shim_env()
    command = [sys.executable, "-c", WRITER, device.path, *transfers]
    return subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


@pytest.fixture
def clocked(tmp_path):
    return Device(tmp_path / "spidev0.0", 2)


def test_a_clocked_strip_shows_its_last_whole_frame(clocked):
    assert clocked.colours() == []
    write(clocked, "00000000 ff010203 ff040506 00").communicate()
    assert clocked.colours() == [(3, 2, 1), (6, 5, 4)]
    write(clocked, "00000000 a0000000 ff07", "0809 00", "00000000 ffffffff").communicate()
    assert clocked.colours() == [(0, 0, 0), (9, 8, 7)]
    assert len(clocked.frames()) == 2


def test_a_single_wire_strip_reads_green_first(tmp_path):
    device = Device(tmp_path / "spidev0.0", 1, clocked=False)
    write(device, "00 e8888888 8888888e eeeeeeee 0000").communicate()
    assert device.colours() == [(1, 128, 255)]


def test_a_failing_device_refuses_transfers(clocked):
    with clocked.failing():
        _, errors = write(clocked, "00").communicate()
    assert b"Input/output error" in errors
    assert clocked.transfers() == []


def test_a_hanging_device_holds_a_transfer_until_it_is_released(clocked):
    with clocked.hanging():
        writer = write(clocked, "01")
        writer.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            writer.wait(0.2)
        assert clocked.transfers() == []
    writer.communicate()
    assert [transfer.data for transfer in clocked.transfers()] == [b"\1"]
