from unittest.mock import create_autospec

import numpy as np
import pytest

from hardware.checks import problems
from hardware.errors import HardwareError
from hardware.outputs.pio import PioOutput, bus, kernel, program, transfers
from hardware.parts import find_part
from tests.hardware.machines import PI_4, PI_5, Board
from tests.hardware.strips import CLOCKED, SINGLE_WIRE, bus_of, encoded, frame, make_strip, spi


def on(gpio, part=SINGLE_WIRE, pixels=3, **settings):
    return make_strip(part, pixels, PioOutput(type="pio", gpio=gpio), name=f"s{gpio}", **settings)


def with_windows(t0h, t0l, t1h, t1l):
    part = find_part(SINGLE_WIRE)
    windows = {"t0h_ns": t0h, "t0l_ns": t0l, "t1h_ns": t1h, "t1l_ns": t1l, "min_period_ns": 0}
    return part.model_copy(update={"single_wire": part.single_wire.model_copy(update=windows)})


def fps(strips):
    return PioOutput.shared_fps([(strip, strip.output) for strip in strips])


def test_each_word_holds_one_bit_of_every_strip_whatever_its_length():
    random = np.random.default_rng(1)
    strips = {pin: random.bytes(pin % 5 + 1) for pin in range(2, 28)}
    pins, count, *words = np.frombuffer(program.frame_of(strips, 2), "<u4").tolist()
    assert (pins, count) == (2**26 - 1, 39)
    for pin, data in strips.items():
        bits = "".join(str(word >> pin - 2 & 1) for word in words)
        assert bits == "".join(f"{byte:08b}" for byte in data).ljust(40, "0")


@pytest.mark.parametrize(
    ("strips", "cause"),
    [
        ([on(28)], "no GPIO 28"),
        ([on(-1)], "no GPIO -1"),
        ([on(4, CLOCKED)], "needs a clock line"),
        ([on(4), make_strip(SINGLE_WIRE, 3, on(4).output)], "both on GPIO 4"),
        ([on(10), make_strip(output=spi())], "is on GPIO 10"),
        ([on(4, with_windows((301, 302), (0, 999), (600, 900), (0, 999)))], "miss a window"),
        (
            [
                on(n, with_windows((n * 100, n * 100 + 50), (0, 9999), (900, 999), (0, 9999)))
                for n in range(1, 6)
            ],
            "5 different timings",
        ),
    ],
)
def test_what_cannot_work_is_an_error(strips, cause):
    [problem] = problems(strips)
    assert problem.fatal
    assert cause in problem.cause


@pytest.mark.parametrize(
    ("part", "pixels", "sent"),
    [
        ("WS2811-W", [[1], [2], [3], [4]], [1, 2, 3, 4, 0, 0]),  # three pixels a chip
        ("WS2811-CCT", [[1, 2]], [1, 2, 0]),
        ("WS2805", [[7] * 5] * 2, [7] * 10),
    ],
)
def test_pixels_of_one_to_five_colours_fill_whole_chips(part, pixels, sent):
    assert encoded(on(4, part, len(pixels)), frame(*pixels)) == bytes(sent)


def test_a_slow_part_gets_a_slower_clock():
    ws2811_at_400_khz = with_windows((350, 650), (1850, 2150), (1050, 1350), (1150, 1450))
    assert not problems([on(4, ws2811_at_400_khz)])


def test_24_strips_of_680_pixels_keep_up_with_a_console():
    strips = [on(pin, ("NOM50S20ICSV", "NOM68S53ICSV")[pin % 2], 680) for pin in range(2, 26)]
    assert not problems(strips)
    assert 44 < fps(strips) < 1 / (680 * 24 * 1250e-9 + 200e-6)


def test_interleaved_timings_halve_the_rate_and_neighbouring_ones_do_not():
    parts = "NOM50S20ICSV", "SK6812"
    assert fps([on(pin, parts[pin // 4], 680) for pin in range(8)]) > 44
    [warning] = problems([on(pin, parts[pin % 2], 680) for pin in range(8)])
    assert not warning.fatal
    assert "take turns, and all pio strips get 24 frames a second" in warning.cause


def test_a_long_strip_is_named_when_it_slows_the_others():
    [warning] = problems([on(4, pixels=1000), on(5)])
    assert warning.cause == 'strip "s4" holds all pio strips to 33 frames a second'
    assert not problems([on(4, pixels=1000), on(5, max_fps=32)])


def test_a_pin_that_is_in_use_fails_only_its_own_strip_until_it_is_free(monkeypatch):
    machine, in_use = create_autospec(kernel.StateMachine, instance=True), {14}

    def take_pin(pin, inverted):
        if pin in in_use:
            raise HardwareError(f"cannot take GPIO {pin}")

    machine.take_pin.side_effect = take_pin
    monkeypatch.setattr(transfers, "StateMachine", lambda: machine)
    monkeypatch.setattr(bus, "_RETRY_PIN_S", 0)
    monkeypatch.setattr(bus.PioBus, "sync_group", sync_group := bus.Pio())
    buses = [bus_of(on(pin)) for pin in (13, 14, 15)]

    def faults_after_a_frame():
        for each in buses:
            each.write(bytes(9))
        sync_group.send()
        sync_group.drain()
        return [each.fault for each in buses]

    assert faults_after_a_frame() == [None, "cannot take GPIO 14", None]
    in_use.clear()
    assert faults_after_a_frame() == [None] * 3
    assert (machine.start.call_count, machine.transfer.call_count) == (1, 2)


def test_a_missing_device_fails_the_start_with_a_cure(monkeypatch, tmp_path):
    monkeypatch.setattr(kernel, "DEVICE", str(tmp_path / "pio0"))
    with pytest.raises(HardwareError, match="It takes a Raspberry Pi 5"):
        bus_of(on(4)).open()


@pytest.mark.parametrize(
    ("model", "release", "extra", "verdict", "words"),
    [
        (PI_4, "6.12.25+rpt-rpi-v8", None, "problem", "only on a Raspberry Pi 5"),
        (PI_5, "6.6.51+rpt-rpi-2712", None, "problem", "6.6.51+rpt-rpi-2712 is too old"),
        (PI_5, "6.12.25+rpt-rpi-2712", None, "problem", "rpi-eeprom-update"),
        (PI_5, "6.12.25+rpt-rpi-2712", "/.dockerenv", "problem", "docker-compose.pio.yml"),
        (PI_5, "6.12.25+rpt-rpi-2712", "/dev/pio0", "ok", "may use it"),
    ],
)
def test_the_doctor_says_why_there_is_no_device(tmp_path, model, release, extra, verdict, words):
    machine = Board(tmp_path, model)
    machine.write("/proc/sys/kernel/osrelease", release + "\n")
    if extra:
        machine.write(extra)
    [result] = PioOutput.examine(machine, [])
    assert result.verdict == verdict
    assert words in repr(result)


def test_the_doctor_gives_the_udev_rule_for_a_device_that_is_roots_alone(tmp_path):
    machine = Board(tmp_path, PI_5)
    machine.write("/dev/pio0").chmod(0o600)
    machine.user, machine.may_use = lambda: "pi", lambda path: False
    [result] = PioOutput.examine(machine, [])
    assert 'SUBSYSTEM=="*-pio", GROUP="gpio", MODE="0660"' in result.lines[-1]
