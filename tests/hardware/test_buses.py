"""SPI through the real spidev library, DDP over loopback, and the relay through real gpiod."""

import errno
import os
import socket
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from hardware.errors import HardwareError
from hardware.power.relay import RelayLine
from hardware.power.supply import Relay
from tests.hardware.strips import bus_of, ddp, encoded, make_strip, noise, spi
from tests.support import wire
from tests.support.programs import missing, need

SEND_ONE_FRAME = """
import sys
from tests.hardware.strips import bus_of, encoded, make_strip, noise, spi

strip = make_strip(sys.argv[1], 1024, spi(sys.argv[2]))
bus = bus_of(strip)
bus.open()
bus.write(encoded(strip, noise(strip)))
"""


def library(name):
    try:
        return __import__(name)
    except ImportError:
        missing(f"{name} is not installed")


@pytest.fixture(scope="module")
def shim(tmp_path_factory):
    need("cc")
    library("spidev")
    return wire.build_shim(tmp_path_factory.mktemp("shim"))


@pytest.fixture
def send(shim, tmp_path):
    def run(part, bufsiz):
        (device := tmp_path / "spidev0.0").touch()
        done = subprocess.run(
            [sys.executable, "-c", SEND_ONE_FRAME, part, device],
            env=os.environ | {"LD_PRELOAD": str(shim), "FAKE_SPIDEV_BUFSIZ": str(bufsiz)},
            cwd=Path(__file__).parents[2],
            capture_output=True,
            text=True,
        )
        return wire.transfers(device), done.stderr

    return run


def test_a_clocked_frame_is_split_at_the_buffer_size(send):
    transfers, errors = send("NOM61S41ICSV", 4096)
    assert not errors
    assert [(len(t.data), t.clock_hz, t.mode) for t in transfers] == [(4096, 8e6, 0), (68, 8e6, 0)]


def test_a_single_wire_frame_is_one_write(send):
    (transfer,), _ = send("NOM68S53ICSV", 65_536)
    wanted = noise(make_strip(pixels=1024)).tolist()
    assert transfer.clock_hz == 3_200_000
    assert [list(pixel) for pixel in wire.single_wire_colours(transfer)] == wanted


def test_a_single_wire_frame_that_would_be_split_is_refused(send):
    transfers, errors = send("NOM68S53ICSV", 4096)
    assert not transfers
    assert "Add spidev.bufsiz=" in errors


def test_a_missing_device_says_how_to_turn_spi_on(tmp_path):
    library("spidev")
    with pytest.raises(HardwareError, match=r"spidev0\.0: No such file.*dtparam=spi=on"):
        bus_of(make_strip(output=spi(tmp_path / "spidev0.0"))).open()


def test_a_file_that_is_no_device_is_refused_and_not_left_open(tmp_path):
    library("spidev")
    (path := tmp_path / "notes").touch()
    with pytest.raises(HardwareError, match="Name an SPI device"):
        bus_of(make_strip(output=spi(path))).open()
    assert path not in [link.resolve() for link in list(Path("/proc/self/fd").iterdir())]


@pytest.mark.parametrize("name", ["a\0b", "x" * 5000])
def test_an_impossible_path_is_a_hardware_error(tmp_path, name):
    library("spidev")
    with pytest.raises(HardwareError):
        bus_of(make_strip(output=spi(f"{tmp_path}/{name}"))).open()


def test_a_forbidden_device_names_the_group(monkeypatch):
    spidev = Mock()  # root, who may be running this, can open anything
    spidev.SpiDev().open_path.side_effect = OSError(errno.EACCES, "Permission denied")
    monkeypatch.setitem(sys.modules, "spidev", spidev)
    with pytest.raises(HardwareError, match="usermod -aG spi"):
        bus_of(make_strip(output=spi())).open()


def test_a_missing_library_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "spidev", None)
    with pytest.raises(HardwareError, match=r"\[pi\]"):
        bus_of(make_strip(output=spi())).open()


def test_a_missing_gpio_chip_is_explained(tmp_path):
    library("gpiod")
    with pytest.raises(HardwareError, match=r"GPIO 17 of .*gpiochip0.*gpioinfo"):
        RelayLine(Relay(gpio=17, chip=str(tmp_path / "gpiochip0")))


@pytest.mark.parametrize("active_low", [False, True])
def test_the_relay_line_is_an_output_that_starts_off(monkeypatch, active_low):
    gpiod = library("gpiod")
    monkeypatch.setattr(gpiod, "request_lines", request := Mock())
    RelayLine(Relay(gpio=17, active_low=active_low)).drive(True)
    settings = request.call_args.kwargs["config"][17]
    assert settings.direction == gpiod.line.Direction.OUTPUT
    assert settings.output_value.value == active_low
    request().set_value.assert_called_once_with(17, gpiod.line.Value.ACTIVE)


@pytest.fixture
def controller():
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(10)
        yield listener


def send_and_close(bus, *frames):
    bus.open()
    for data in frames:
        bus.write(data)
        bus.sync_group.send()
    bus.close()
    bus.sync_group.send()


@pytest.mark.parametrize(
    ("part", "headers"),
    [
        ("WS2812B", ["40 01 0b 01 00000006 05a0", "41 02 0b 01 000005a6 003c"]),
        ("SK6812-RGBW", ["40 01 1b 01 00000006 05a0", "41 02 1b 01 000005a6 0230"]),
    ],
)
def test_ddp_sends_rgb_in_pieces_and_pushes_the_last(controller, part, headers):
    strip = make_strip(part, 500, ddp(port=controller.getsockname()[1], offset=6))
    bus = bus_of(strip)
    send_and_close(bus, encoded(strip, noise(strip)))
    packets = [controller.recv(2000) for _ in headers]
    assert [packet[:10] for packet in packets] == [bytes.fromhex(header) for header in headers]
    assert b"".join(packet[10:] for packet in packets) == noise(strip).tobytes()


def test_ddp_sequence_numbers_skip_zero(controller):
    bus = bus_of(make_strip(output=ddp(port=controller.getsockname()[1])))
    send_and_close(bus, *[bytes(9)] * 17)
    assert [controller.recv(100)[1] for _ in range(17)] == [*range(1, 16), 1, 2]


def test_a_controller_that_stops_listening_is_reported(controller):
    # A connected socket refuses other senders, and keeps the port ours.
    controller.connect(controller.getsockname())
    bus = bus_of(make_strip(pixels=5000, output=ddp(port=controller.getsockname()[1])))
    send_and_close(bus, bytes(15_000))
    assert "cannot reach the controller" in bus.fault
