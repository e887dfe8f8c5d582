"""The boards' facts, the problems that follow from them, and the manual's tables of them."""

import re
from pathlib import Path

import pytest

from docs.generate.leds import buses
from hardware.boards import board_of, boards
from hardware.checks import problems
from hardware.power.supply import Relay, Supply
from tests.hardware.machines import PI_3, PI_4, PI_5, Board
from tests.hardware.strips import SINGLE_WIRE, make_strip, spi, ws281x

MANUAL = (Path(__file__).parents[2] / "docs/hardware.md").read_text("utf-8")


def on_bus(bus, part="APA102", **output):
    return make_strip(part, output=spi(f"/dev/spidev{bus}.0", **output), name=f"spi{bus}")


def on_gpio(gpio, **output):
    return make_strip("WS2812B", output=ws281x(gpio, **output), name="pwm")


def relay(gpio, name="psu", **more):
    return make_strip(name=name, supply_name=name, supply=Supply(relay=Relay(gpio=gpio, **more)))


def holding(strips, machine):
    found = problems(strips)
    assert not any(each.fatal for each in found)
    return [each for each in found if each.only_if(machine)]


@pytest.mark.parametrize(
    ("model", "name"),
    [
        ("Raspberry Pi Model B Plus Rev 1.2", "Pi 1"),
        ("Raspberry Pi Compute Module Rev 1.0", "Pi 1"),
        ("Raspberry Pi 2 Model B Rev 1.1", "Pi 2"),
        ("Raspberry Pi 3 Model A Plus Rev 1.0", "Pi 3"),
        ("Raspberry Pi Zero 2 W Rev 1.0", "Pi Zero"),
        ("Raspberry Pi 400 Rev 1.0", "Pi 4"),
        ("Raspberry Pi Compute Module 4S Rev 1.0", "Pi 4"),
        ("Raspberry Pi 500 Rev 1.0", "Pi 5"),
        ("Raspberry Pi Compute Module 5 Lite Rev 1.0", "Pi 5"),
        ("Raspberry Pi Compute Module 6 Rev 1.0", None),
        ("Radxa ROCK 4", None),
    ],
)
def test_a_board_is_known_by_its_model(tmp_path, model, name):
    assert getattr(board_of(Board(tmp_path, model)), "name", None) == name


@pytest.mark.parametrize("board", boards(), ids=lambda board: board.name)
def test_the_manual_lists_each_boards_buses(board):
    heading = rf"^#### Pi [^\n]*\b{board.name.removeprefix('Pi ')}\b.*?(?=^#)"
    section = re.search(heading, MANUAL, re.MULTILINE | re.DOTALL)[0]
    assert buses(board.name) in section


@pytest.mark.parametrize(
    ("strips", "pins", "models"),
    [
        ([on_bus(1), on_bus(6)], "18, 19, 20, 21", [PI_4]),
        ([on_bus(1), on_gpio(18)], "18", [PI_3, PI_4]),
        ([on_gpio(21), on_bus(6)], "21", [PI_4]),
        ([on_bus(5), on_gpio(13)], "13", [PI_4]),
        ([on_bus(1), relay(20)], "20", [PI_3, PI_4, PI_5]),
        ([on_bus(0), relay(8)], "8", [PI_3, PI_4, PI_5]),
        ([on_bus(3), relay(2)], "2", [PI_4]),
        ([on_bus(3), relay(6)], "6", [PI_5]),
        ([on_bus(0), relay(10, chip="/dev/gpiochip4")], "10", [PI_5]),
        ([on_bus(0), relay(10, chip="gpiochip0")], "10", [PI_3, PI_4, PI_5]),
        ([on_bus(0), relay(11, chip="4")], "11", [PI_5]),
        ([relay(17, "a"), relay(17, "b", chip="pinctrl-rp1")], "17", [PI_5]),
    ],
)
def test_a_pin_that_is_used_twice_is_a_warning_on_the_boards_concerned(
    tmp_path, strips, pins, models
):
    (warning,) = problems(strips)
    assert warning.cause.endswith(f"both take GPIO {pins}")
    assert [each for each in (PI_3, PI_4, PI_5) if holding(strips, Board(tmp_path, each))] == models


def test_pins_that_only_look_alike_are_no_clash(tmp_path):
    assert problems([on_bus(1), relay(17), relay(20, "other", chip="/dev/gpiochip2")]) == []
    pi = Board(tmp_path, PI_5)
    pi.chips({0: "pinctrl-rp1", 4: "mcp23017"})
    assert holding([on_bus(0), relay(10, chip="/dev/gpiochip4")], pi) == []


def test_a_relay_on_a_pins_place_instead_of_its_gpio_is_a_warning_on_a_pi(tmp_path):
    (found,) = problems([relay(37)])
    assert not found.fatal
    assert "from 0 to 27" in found.cure
    assert holding([relay(37)], Board(tmp_path, PI_4))
    assert not holding([relay(37)], Board(tmp_path, "Orange Pi 5"))
    assert problems([relay(27), relay(37, "other", chip="/dev/gpiochip2")]) == []


def test_a_3_bit_code_needs_dma_and_the_running_tree_says_who_has_it(tmp_path):
    strips, pi = [on_bus(4, "WS2812B")], Board(tmp_path, PI_4)
    (warning,) = holding(strips, pi)
    assert "corrupts the 3-bit code" in warning.cause
    cured_hz = int(re.search(r"clock_hz: (\d+)", warning.cure)[1])
    assert problems([on_bus(4, "WS2812B", clock_hz=cured_hz)]) == []
    pi.write("/sys/class/spi_master/spi4/of_node/compatible")
    assert holding(strips, pi)
    pi.write("/sys/class/spi_master/spi4/of_node/dmas")
    assert not holding(strips, pi)


def test_buses_with_dma_and_codes_of_whole_bytes_are_left_alone(tmp_path):
    assert problems([on_bus(0, "WS2812B"), on_bus(1, SINGLE_WIRE)]) == []
    assert holding([on_bus(1, "WS2812B")], Board(tmp_path, PI_5)) == []


def test_bus_10_is_the_boot_flashs_on_a_pi_5_alone(tmp_path):
    (warning,) = holding([on_bus(10)], Board(tmp_path, PI_5))
    assert "boot flash" in warning.cause
    assert holding([on_bus(10)], Board(tmp_path, "Radxa ROCK 4")) == []


@pytest.mark.parametrize(
    ("dma", "models"), [(0, [PI_3, PI_4]), (2, [PI_3, PI_4]), (7, [PI_3]), (11, [PI_4]), (10, [])]
)
def test_a_dma_channel_that_is_not_free_is_a_warning(tmp_path, dma, models):
    strips = [on_gpio(18, dma=dma)]
    assert [each for each in (PI_3, PI_4) if holding(strips, Board(tmp_path, each))] == models


def test_the_ws281x_waveform_is_judged_by_the_boards_own_clock(tmp_path):
    part = make_strip("WS2812B").part  # T0H is 417 ns up to the Pi 3, and 407 ns on a Pi 4
    timing = part.single_wire.model_copy(update={"t0h_ns": (250, 410)})
    strips = [make_strip(part.model_copy(update={"single_wire": timing}), output=ws281x())]
    assert [each for each in (PI_3, PI_4) if holding(strips, Board(tmp_path, each))] == [PI_3]


def test_spi_0s_second_chip_select_is_taken_until_an_overlay_frees_it(tmp_path):
    pi = Board(tmp_path, PI_4)
    pi.write("/dev/spidev0.0")
    pi.write("/dev/spidev0.1")
    (warning,) = holding([on_bus(0), on_bus(4)], pi)
    assert "dtoverlay=spi0-1cs" in warning.cure
    assert holding([on_bus(0), relay(7)], pi)
    pi.remove("/dev/spidev0.1")
    assert holding([on_bus(0), on_bus(4)], pi) == []
