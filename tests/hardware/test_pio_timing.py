"""When the PIO starts each frame, on kernels that block and that queue. No real time passes."""

import threading
from itertools import pairwise
from types import SimpleNamespace

import pytest

from hardware.errors import HardwareError
from hardware.outputs.pio import bus, transfers
from tests.hardware.strips import bus_of
from tests.hardware.test_pio_output import on

UNLIKE_PARTS = "NOM50S20ICSV", "SK6812"
RESET_S = 80e-6  # SK6812's, the shorter of the two
FIFO_WORDS = 16


class Clock(threading.local):
    """Each thread's own time, which moves only by the waits that it asks for."""

    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


class Kernel:
    """Stands in for the driver, and notes when each frame's pulses begin and end."""

    def __init__(self, clock):
        self.clock, self.frames, self.closed = clock, [], []
        self.blocks, self.before_dma = False, lambda: None

    def claim(self):
        machine = SimpleNamespace(take_pin=lambda *_: None)
        machine.start = lambda pin_group: setattr(machine, "pin_group", pin_group)
        machine.transfer = lambda frame: self._transfer(machine.pin_group, frame)
        machine.close = lambda: self.closed.append(self.clock.now)
        return machine

    def _transfer(self, pin_group, frame):
        self.before_dma()
        bits, bit_s, start = len(frame) // 4 - 2, pin_group.timing.period_ns / 1e9, self.clock.now
        end = start + bits * bit_s
        self.frames.append(SimpleNamespace(pin=pin_group.pins[0], start=start, end=end))
        if self.blocks:
            self.clock.sleep(max(0, bits - FIFO_WORDS) * bit_s)


@pytest.fixture(params=["queues", "blocks"])
def kernel(request, monkeypatch):
    kernel = Kernel(Clock())
    kernel.blocks = request.param == "blocks"
    for module in bus, transfers:
        monkeypatch.setattr(module, "time", kernel.clock)
        monkeypatch.setattr(module, "StateMachine", kernel.claim)
    monkeypatch.setattr(bus.PioBus, "sync_group", bus.Pio())
    return kernel


def strips(count, pixels=680):
    return [bus_of(on(4 + n, UNLIKE_PARTS[n % 2], pixels)) for n in range(count)]


def send(buses, rounds=1):
    for _ in range(rounds):
        for each in buses:
            each.write(bytes(each.strip.size))
        bus.PioBus.sync_group.send()


def run(buses, rounds):
    send(buses, rounds)
    for each in buses:
        each.close()


def assert_resets_are_kept(frames):
    assert min(second.start - first.end for first, second in pairwise(frames)) > RESET_S


@pytest.mark.parametrize("machines", [1, 4])
@pytest.mark.parametrize(("pixels", "fps"), [(300, 104), (680, 47), (1000, 32)])
def test_the_documented_rate_is_reached_and_every_reset_is_kept(kernel, machines, pixels, fps):
    kernel.before_dma = threading.Barrier(machines, timeout=10).wait  # all are called at once
    run(strips(machines, pixels), 10)
    for pin in range(4, 4 + machines):
        frames = [each for each in kernel.frames if each.pin == pin]
        assert_resets_are_kept(frames)
        assert 1 / (frames[-1].start - frames[-2].start) >= fps
    assert min(kernel.closed) > max(each.end for each in kernel.frames) + RESET_S


def test_machines_whose_pins_interleave_take_turns(kernel):
    run(strips(6), 10)
    assert_resets_are_kept(kernel.frames)
    assert 1 / (kernel.frames[-1].start - kernel.frames[-3].start) > 23.5


@pytest.mark.parametrize("pixels", [1, 30, 680])
@pytest.mark.parametrize("late", [{0}, {0, 1, 2}, {7}, set(range(1, 12))])
@pytest.mark.parametrize("late_s", [0.0005, 0.015, 0.05])
def test_a_call_that_is_held_up_before_dma_cuts_no_reset_short(kernel, pixels, late, late_s):
    kernel.before_dma = lambda: kernel.clock.sleep(late_s * (len(kernel.frames) in late))
    run(strips(1, pixels), 12)
    assert_resets_are_kept(kernel.frames)


def test_the_next_round_may_begin_while_a_frame_is_leaving(kernel):
    send(buses := strips(1), 8)
    buses[0].drain()
    assert kernel.frames[-1].start < bus.PioBus.sync_group.not_before < kernel.frames[-1].end
    buses[0].close()


def test_a_failed_transfer_fails_the_next_round_and_all_until_the_device_works(kernel):
    def fail():
        raise HardwareError("cannot send a frame")

    send(buses := strips(1))
    kernel.before_dma = fail
    send(buses)
    for attempt in 1, 2:
        with pytest.raises(HardwareError):
            send(buses)
        assert len(kernel.closed) == attempt
    kernel.before_dma = lambda: None
    run(buses, 1)
    assert len(kernel.frames) == 2
