"""Real writers and their pool, on buses that record, fail and hang when told to."""

import errno
import threading
import time
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from gateway.output import health
from gateway.output import strip_outputs as rig_module
from gateway.output.strip_outputs import StripOutputs
from hardware.errors import HardwareError
from hardware.outputs.bus import Bus
from hardware.outputs.spi import SpiOutput
from hardware.parts import DATASHEET_PARTS
from hardware.power.supply import Relay, Supply
from tests.hardware.strips import (
    BLACK,
    BLUE,
    CLOCKED,
    RED,
    WHITE,
    filled,
    frame,
    make_strip,
    noise,
    spi,
)
from tests.support.waiting import eventually

WAKE, SLEEP, DARK, LIT = "e0000000", "a0000000", "ff000000", "ff0000ff"


class Device:
    def __init__(self):
        self.writes, self.users, self.error, self.absent = [], set(), None, False
        self.flowing, self.entered = threading.Event(), threading.Event()
        self.flowing.set()


class FakeBus(Bus):
    def __init__(self, device, pixels):
        self.device, self.pixels = device, pixels

    def open(self):
        if self.device.absent:
            raise HardwareError("no such device. Plug it in.")
        self.device.users.add(self)

    def write(self, data):
        assert self in self.device.users
        self.device.entered.set()
        self.device.flowing.wait()
        if self.device.error:
            raise self.device.error
        self.device.writes.append(data[4 : 4 + 4 * self.pixels].hex(" ", 4).split())

    def close(self):
        self.device.users.discard(self)


@pytest.fixture
def devices(monkeypatch):
    devices = defaultdict(Device)

    def fake_spi(output, strip, encoder):
        return FakeBus(devices[output.device], strip.pixels)

    monkeypatch.setattr(SpiOutput, "bus", fake_spi)
    monkeypatch.setattr("gateway.output.driver.RESEND_S", 3600)  # so that writes can be counted
    return devices


@pytest.fixture
def clicks(monkeypatch):
    clicks = []

    class Line:
        def __init__(self, relay):
            clicks.append("taken")

        def drive(self, high):
            clicks.append("on" if high else "off")

        def close(self):
            clicks.append("released")

    monkeypatch.setattr(rig_module, "RelayLine", Line)
    return clicks


@pytest.fixture
def outputs(devices):
    outputs = StripOutputs()
    yield outputs
    for device in devices.values():
        device.flowing.set()
    outputs.close()


def on(name, pixels=1, **options):
    return make_strip(CLOCKED, pixels, spi(name), name=name, **options)


def show(outputs, name, wanted):
    writer = outputs.writers[name]
    writer.post(wanted)
    eventually(lambda: writer.status().frames and np.array_equal(writer.shown()[0], wanted))
    return writer


def powered(name, **options):
    supply = Supply(relay=Relay(gpio=17, settle="10ms"))
    return on(name, supply_name="main", supply=supply, **options)


def test_all_five_parts_light_up_and_go_dark_on_the_simulator(outputs):
    outputs.apply([make_strip(part, 70, name=part) for part in DATASHEET_PARTS])
    writers = [show(outputs, name, noise(writer.strip)) for name, writer in outputs.writers.items()]
    outputs.close()
    assert not any(writer.shown()[0].any() for writer in writers)
    assert [writer.shown()[1].all() for writer in writers] == [True, True, True, False, False]
    assert [writer.status().violations for writer in writers] == [0] * 5


@pytest.mark.parametrize("sleep_after_s", [30, None])
def test_closing_sends_black_and_then_sleep(outputs, devices, sleep_after_s):
    outputs.apply([on("a", sleep_after_s=sleep_after_s, max_fps=0.01)])
    writer = show(outputs, "a", frame(RED))
    outputs.close()
    writer.post(frame(BLUE))
    assert devices["a"].writes == [[WAKE], [LIT], [DARK], [SLEEP]]
    assert not devices["a"].users
    assert outputs.writers == {}


def test_closing_blanks_a_strip_that_never_had_a_frame(outputs, devices):
    outputs.apply([on("a")])
    outputs.close()
    assert devices["a"].writes == [[WAKE], [DARK], [SLEEP]]


def test_a_sleeping_strip_reports_its_saving_and_is_not_woken_by_closing(outputs, devices):
    outputs.apply([on("a", 100, sleep_after_s=0.01)])
    writer = show(outputs, "a", filled(100, BLACK))
    eventually(lambda: writer.status().asleep)
    status, writes = writer.status(), len(devices["a"].writes)
    assert status.asleep_pixels == 100
    assert (status.current_ma, status.saved_ma) == pytest.approx((0.1, 149.9))
    outputs.close()
    assert len(devices["a"].writes) == writes


def test_the_status_estimates_a_limited_current(outputs):
    outputs.apply([on("a", 100, max_current_ma=1000)])
    outputs.writers["a"].post(filled(100, WHITE))
    eventually(lambda: outputs.writers["a"].status().frames)
    status = outputs.writers["a"].status()
    assert (status.limited, status.limit_ma, status.powered) == (True, 1000, True)
    assert 950 <= status.current_ma <= 1000


def test_a_hung_bus_is_reported_holds_up_nobody_and_then_gets_the_newest_frame(
    outputs, devices, monkeypatch
):
    monkeypatch.setattr(health, "HANG_S", 0.05)
    outputs.apply([on("a"), on("b")])
    stuck = show(outputs, "a", frame(BLUE))
    devices["a"].entered.clear()
    devices["a"].flowing.clear()
    stuck.post(frame(WHITE))
    assert devices["a"].entered.wait(15)
    for level in range(250, 256):
        stuck.post(frame((level, 0, 0)))
    show(outputs, "b", frame(RED))
    assert "hung" in eventually(lambda: stuck.status().fault)
    devices["a"].flowing.set()
    eventually(lambda: stuck.status().frames == 3 and not stuck.status().fault)
    assert devices["a"].writes[-2:] == [["ffffffff"], [LIT]]
    assert stuck.status().dropped == 5


def test_closing_leaves_a_hung_bus_behind_and_still_opens_the_relay(
    outputs, devices, clicks, monkeypatch
):
    monkeypatch.setattr(rig_module, "PATIENCE_S", 0.1)
    outputs.apply([powered("a"), powered("b")])
    writers = [show(outputs, name, frame(RED)) for name in "ab"]
    devices["a"].flowing.clear()
    outputs.close()
    assert clicks == ["taken", "on", "off", "released"]
    assert not writers[0].join(0)


@pytest.mark.parametrize("error", [OSError(errno.EIO, "Input/output error"), SystemError("short")])
def test_a_failing_bus_is_reported_reopened_and_woken(outputs, devices, caplog, error):
    outputs.apply([on("a")])
    writer = show(outputs, "a", frame(BLUE))
    devices["a"].error = error
    writer.post(frame(RED))
    eventually(lambda: writer.status().errors >= 2)
    assert error.args[-1] in writer.status().fault
    assert len(caplog.records) == 1
    devices["a"].error = None
    eventually(lambda: not writer.status().fault)
    assert devices["a"].writes[-2:] == [[WAKE], [LIT]]


def test_a_reload_that_cannot_open_a_device_changes_nothing(outputs, devices, clicks):
    outputs.apply([on("a")])
    writer = show(outputs, "a", frame(BLUE))
    devices["c"].absent = True
    with pytest.raises(HardwareError, match='strip "c": no such device'):
        outputs.apply([on("a", 2), powered("b"), on("c")])
    assert show(outputs, "a", frame(RED)) is writer
    assert [len(devices[name].users) for name in "abc"] == [1, 0, 0]
    assert clicks == ["taken", "released"]


def test_a_reload_keeps_an_equal_strip_and_blanks_a_removed_one(outputs, devices):
    outputs.apply([on("a"), on("b")])
    kept, _ = (show(outputs, name, frame(RED)) for name in "ab")
    outputs.apply([on("a")])
    assert outputs.writers == {"a": kept}
    assert devices["a"].writes == [[WAKE], [LIT]]
    assert devices["b"].writes[2:] == [[DARK], [SLEEP]]


@pytest.mark.parametrize(
    ("change", "writes"),
    [
        ({"max_fps": 60}, [[LIT, LIT]]),
        ({"name": "b"}, [[LIT, LIT]]),
        ({"pixels": 3}, [[LIT, LIT, WAKE], [LIT, LIT, LIT]]),
        ({"pixels": 1}, [[LIT, DARK], [LIT, SLEEP], [LIT]]),
    ],
)
def test_a_changed_strip_is_handed_over_without_a_blink(outputs, devices, clicks, change, writes):
    outputs.apply([old := powered("a", pixels=2)])
    show(outputs, "a", filled(2, RED))
    outputs.apply([new := replace(old, **change)])
    show(outputs, new.name, filled(new.pixels, RED))
    assert devices["a"].writes[2:] == writes
    assert len(devices["a"].users) == 1
    assert clicks == ["taken", "on"]


def hang(device, writer):
    device.entered.clear()
    device.flowing.clear()
    writer.post(frame(WHITE))
    assert device.entered.wait(15)


def test_a_hung_strip_that_is_removed_and_put_back_is_not_sent_to_sleep_by_its_old_writer(
    outputs, devices, monkeypatch
):
    outputs.apply([on("a")])
    hang(devices["a"], old := show(outputs, "a", frame(BLUE)))
    with monkeypatch.context() as patch:
        patch.setattr(rig_module, "PATIENCE_S", 0)
        outputs.apply([])
    outputs.apply([on("a")])
    devices["a"].flowing.set()
    show(outputs, "a", frame(RED))
    assert old.join(15)
    assert devices["a"].writes[2:] == [["ffffffff"], [LIT]]


def test_a_fault_stays_through_a_reload_until_the_changed_strip_has_been_written(outputs, devices):
    devices["a"].error = OSError(errno.EIO, "Input/output error")
    outputs.apply([on("a")])
    outputs.writers["a"].post(frame(RED))
    fault = eventually(lambda: outputs.writers["a"].status().fault)
    outputs.apply([on("a", 2)])
    assert outputs.writers["a"].status().fault == fault
    devices["a"].error = None
    writer = show(outputs, "a", filled(2, RED))
    eventually(lambda: not writer.status().fault)


def test_a_hang_stays_through_a_reload(outputs, devices, monkeypatch):
    monkeypatch.setattr(health, "HANG_S", 0.05)
    outputs.apply([on("a")])
    hang(devices["a"], old := show(outputs, "a", frame(BLUE)))
    eventually(lambda: old.status().fault)
    outputs.apply([on("a", max_fps=60)])
    assert "hung" in outputs.writers["a"].status().fault


def test_a_bus_that_cannot_even_be_closed_is_tried_again_and_its_relay_opened(
    outputs, devices, clicks, monkeypatch
):
    def refuse(_):
        raise OSError(errno.ENODEV, "No such device")

    monkeypatch.setattr(FakeBus, "close", refuse)
    devices["a"].error = OSError(errno.EIO, "Input/output error")
    outputs.apply([powered("a")])
    outputs.writers["a"].post(frame(RED))
    eventually(lambda: outputs.writers["a"].status().errors)
    devices["a"].error = None
    writer = show(outputs, "a", frame(BLUE))
    outputs.close()
    assert writer.join(15)
    assert clicks == ["taken", "on", "off", "released"]


def test_a_reload_that_a_stop_overtakes_closes_what_it_opened(outputs, devices, clicks):
    opened = outputs.open([powered("a")])
    outputs.close()
    outputs.commit(opened)
    assert (devices["a"].users, clicks) == (set(), ["taken", "released"])


def test_an_idle_strip_stays_unpowered_through_a_reload(outputs, clicks):
    outputs.apply([old := powered("a", sleep_after_s=0.05)])
    outputs.writers["a"].post(frame(BLACK))
    eventually(lambda: "off" in clicks)
    outputs.apply([replace(old, max_fps=60)])
    outputs.writers["a"].post(frame(BLACK))
    time.sleep(0.1)  # nothing should happen, so there is nothing to wait for
    status = outputs.writers["a"].status()
    assert (status.powered, status.current_ma, status.saved_ma) == (False, 0, 1.5)
    assert clicks == ["taken", "on", "off"]


def test_simulated_chips_keep_their_state_through_a_reload(outputs):
    outputs.apply([old := make_strip(pixels=2, sleep_after_s=0)])
    show(outputs, "cove", frame(RED, BLACK))
    outputs.apply([replace(old, pixels=3)])
    assert show(outputs, "cove", frame(BLUE, RED, RED)).status().violations == 0


def test_racing_threads_never_overdraw_their_supply(outputs, devices, monkeypatch):
    drawn_ma, totals_ma, lock = {}, [], threading.Lock()

    def meter(bus, data):
        words = np.frombuffer(bytes(data), np.uint8)[4:404].reshape(100, 4)
        with lock:
            chips_ma = np.where(words[:, 0] == 0xA0, 0.001, 1.5).sum()
            drawn_ma[bus.device] = chips_ma + words[:, 1:].sum() * 20 / 255
            totals_ma.append(sum(drawn_ma.values()))

    monkeypatch.setattr(FakeBus, "write", meter)
    shared = {"supply_name": "main", "supply": Supply(max_current="2A"), "sleep_after_s": 0.002}
    random = np.random.default_rng(1)
    for max_fps in (1000, 900, 800):
        outputs.apply([on(name, 100, max_fps=max_fps, **shared) for name in "abcd"])
        for _ in range(50):
            for writer in outputs.writers.values():
                writer.post(filled(100, (random.choice([0, 0, 30, 255]),) * 3))
            time.sleep(0.002)
    for writer in outputs.writers.values():
        writer.post(filled(100, WHITE))
    eventually(lambda: len(drawn_ma) == 4 and min(drawn_ma.values()) >= 475)
    assert max(totals_ma) <= 2000.001
