"""The real rpi_ws281x, with heap memory in place of what ws2811_init maps on a Raspberry Pi."""

import ctypes
import threading
import time

import numpy as np
import pytest

from hardware.boards import model_of
from hardware.errors import HardwareError
from hardware.machine import Machine
from hardware.outputs.ws281x import bus as ws281x
from hardware.simulator import chain_of
from tests.hardware import strips
from tests.hardware.strips import bus_of, encoded, make_strip, noise
from tests.support.programs import missing

Pointer = ctypes.c_void_p
PWM, PCM = 1, 2
DMA_ACTIVE = 1


class Channel(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int) for name in ("gpio", "invert", "count", "strip_type")),
        ("leds", Pointer),
        ("brightness", ctypes.c_uint8),
        ("shifts", ctypes.c_uint8 * 4),
        ("gamma", Pointer),
    )


class Handle(ctypes.Structure):
    _fields_ = (
        ("render_wait_time", ctypes.c_uint64),
        ("device", Pointer),
        ("board", Pointer),
        ("freq", ctypes.c_uint32),
        ("dma", ctypes.c_int),
        ("channels", Channel * 2),
    )


class HeapPi:
    """Stands in for init and fini. Waiting and rendering are the library's own."""

    def __init__(self):
        self.calls = []
        self.raw = np.zeros(20_000, np.uint32)
        self.dma = np.zeros(16, np.uint32)
        self.other_registers = np.zeros(64, np.uint32)
        # The library's private struct: the mode, the buffer, DMA, then blocks that we never read.
        self.device = np.full(32, self.other_registers.ctypes.data, np.uintp)
        self.device[1:3] = self.raw.ctypes.data, self.dma.ctypes.data
        self.leds = np.zeros((2, 1000), np.uint32)
        self.gamma = np.arange(256, dtype=np.uint8)

    def init(self, address):
        handle = Handle.from_address(address)
        assert handle.freq == 800_000
        self.setup = [(channel.gpio, channel.count) for channel in handle.channels]
        self.inverted = [channel.invert for channel in handle.channels]
        self.device[0] = PCM if handle.channels[0].gpio == 21 else PWM
        self.raw[:], self.leds[:] = 0, 0
        handle.device = self.device.ctypes.data
        for channel, leds in zip(handle.channels, self.leds, strict=True):
            channel.leds, channel.gamma = leds.ctypes.data, self.gamma.ctypes.data
            channel.shifts[:] = channel.strip_type.to_bytes(4, "big")

    def finish_dma(self):
        self.dma[0] = 0

    def colours(self, strip, channel=0):
        """What the strip reads from the DMA buffer, at three symbols a bit."""
        words = self.raw if self.device[0] == PCM else self.raw[channel::2]
        chain = chain_of(strip.part, strip.pixels, strip.order)
        chain.receive(b"\0" + words.astype(">u4").tobytes(), 2_400_000, 0)
        assert not chain.complaints
        return chain.colours().tolist()


@pytest.fixture(autouse=True)
def _real_library():
    try:
        ws281x.Library()
    except HardwareError:
        missing("rpi_ws281x is not installed")


@pytest.fixture
def pi(monkeypatch):
    pi, real_call = HeapPi(), ws281x.Library.call

    def call(library, function, device):
        pi.calls.append(function)
        if function == "init":
            pi.init(int(device))
        if function in ("init", "fini"):
            return 0
        status = real_call(library, function, device)
        if function == "render":
            pi.finish_dma()
        return status

    monkeypatch.setattr(ws281x.Library, "call", call)
    monkeypatch.setattr(ws281x, "board_of", lambda machine: None)
    return pi


@pytest.fixture
def connect(pi):
    buses = []

    def open_bus(strip):
        buses.append(bus_of(strip))
        buses[-1].open()
        return buses[-1]

    yield open_bus
    for bus in buses:
        bus.close()


def on(gpio, pixels=5, order="GRB"):
    part = make_strip("WS2812B").part.model_copy(update={"order": order})
    return make_strip(part, pixels, strips.ws281x(gpio))


def show(bus, strip, seed=1):
    bus.write(encoded(strip, noise(strip, seed)))
    return noise(strip, seed).tolist()


@pytest.mark.parametrize(
    ("gpio", "channel", "order"), [(18, 0, "GRB"), (13, 1, "BRG"), (21, 0, "GRBW"), (12, 0, "WRGB")]
)
def test_the_librarys_waveform_carries_the_frame(pi, connect, gpio, channel, order):
    strip = on(gpio, 50, order)
    bus = connect(strip)
    assert show(bus, strip) == pi.colours(strip, channel)
    bus.close()
    bus.close()
    assert pi.calls == ["init", "wait", "render", "fini"]


@pytest.mark.parametrize("order", ["W", "WC", "WCX", "RGBWC"])
def test_any_number_of_colours_goes_out_as_one_run_of_bytes(pi, connect, order):
    strip = on(18, 7, order)
    assert show(connect(strip), strip) == pi.colours(strip)


def test_a_tm1814_gets_its_preamble_on_a_line_that_the_block_inverts(pi, connect):
    strip = make_strip("TM1814", 1, strips.ws281x(18))
    connect(strip).write(encoded(strip, strips.frame((1, 2, 3, 4))))
    assert pi.inverted == [1, 0]
    assert pi.colours(on(18, 3, "RGBW")) == [[0x1B] * 4, [0xE4] * 4, [4, 1, 2, 3]]


def test_both_pwm_channels_are_one_device(pi, connect):
    left, right = on(18, 5), on(19, 9)
    left_bus = connect(left)
    on_left = show(left_bus, left)
    right_bus = connect(right)
    on_right = show(right_bus, right, seed=2)
    assert pi.setup == [(18, 5), (19, 9)]
    assert (pi.colours(left, 0), pi.colours(right, 1)) == (on_left, on_right)
    left_bus.close()
    assert show(right_bus, right, seed=3) == pi.colours(right, 1)


def test_a_reload_leaves_the_channel_alone_until_the_new_strip_writes(pi, connect):
    old, new = on(18, 5), on(18, 9)
    old_bus, new_bus = connect(old), connect(new)
    assert show(old_bus, old) == pi.colours(old)
    assert pi.setup[0] == (18, 5)
    old_bus.close()
    assert show(new_bus, new) == pi.colours(new)


@pytest.mark.timeout(30, method="thread")
def test_other_threads_run_while_it_waits_for_the_last_frame(pi, connect):
    strip = on(18)
    bus = connect(strip)
    pi.dma[0] = DMA_ACTIVE
    writing = threading.Thread(target=show, args=(bus, strip))
    writing.start()
    while "wait" not in pi.calls:
        time.sleep(0.01)
    time.sleep(0.05)  # this would never return if the wait held the GIL
    untouched = not pi.raw.any()
    pi.finish_dma()
    writing.join()
    assert untouched
    assert pi.colours(strip) == noise(strip).tolist()


def test_a_board_that_is_no_pi_is_told_to_use_spi_and_nothing_is_finalised():
    if model_of(Machine()):
        pytest.skip("this may be a Raspberry Pi, whose pins a test must leave alone")
    bus = bus_of(on(18))
    with pytest.raises(HardwareError, match=r"not supported.*type: spi"):
        bus.open()
    bus.close()  # fini would crash the process here


def test_a_pi_5_is_pointed_to_spi(monkeypatch, tmp_path):
    (tmp_path / "proc").mkdir()
    (tmp_path / "proc/cpuinfo").write_text("Model\t\t: Raspberry Pi 5 Model B Rev 1.0\n")
    monkeypatch.setattr(ws281x, "Machine", lambda: Machine(tmp_path))
    with pytest.raises(HardwareError, match=r"Raspberry Pi 5.*type: spi"):
        bus_of(on(18)).open()
