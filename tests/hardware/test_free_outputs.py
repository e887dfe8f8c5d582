"""Which outputs a new strip is offered. Pins are those of Raspberry Pi's GPIO documentation."""

import pytest

from hardware.free_outputs import free_outputs, most_pixels
from hardware.outputs import OUTPUT_TYPES
from hardware.parts import find_part
from hardware.pins.header import HEADER_PINS
from hardware.power.supply import Supply
from hardware.strip import Strip
from tests.hardware.machines import PI_3, PI_4, PI_5, Board


class Equipped(Board):
    def has_package(self, module):
        return True


def strip(supply=None, **output):
    part, output = find_part("WS2812B"), OUTPUT_TYPES[output["type"]](**output)
    supply = supply and Supply.model_validate(supply)
    return Strip(name="old", part=part, pixels=9, output=output, order="GRB", supply=supply)


def offered(machine, part="WS2812B", others=(), taken=()):
    found = free_outputs(machine, find_part(part), others, taken)
    return {each.output.bus_name: each for each in found}


def test_a_clocked_part_is_offered_only_spi_with_both_of_its_lines(tmp_path):
    found = offered(Equipped(tmp_path, PI_3), "APA102")
    assert {name: each.gpios for name, each in found.items()} == {
        "spi /dev/spidev0.0": (10, 11),
        "spi /dev/spidev1.0": (20, 21),
    }


@pytest.mark.parametrize(("model", "kinds"), [(PI_4, {"spi", "ws281x"}), (PI_5, {"spi", "pio"})])
def test_a_board_offers_only_the_kinds_of_output_that_it_has(tmp_path, model, kinds):
    assert {each.output.type for each in offered(Equipped(tmp_path, model)).values()} == kinds


def test_the_pins_of_strips_relays_and_buttons_are_not_offered(tmp_path):
    others = [strip(type="spi", supply={"relay": {"gpio": 17}})]
    found = offered(Equipped(tmp_path, PI_5), others=others, taken=[20])
    on_pio = {each.gpios[0] for each in found.values() if each.output.type == "pio"}
    assert set(range(28)) - on_pio == {7, 8, 9, 10, 11, 17, 20}
    assert not {"spi /dev/spidev0.0", "spi /dev/spidev1.0"} & found.keys()


def test_a_pwm_channel_carries_one_strip_though_it_has_two_pins(tmp_path):
    found = offered(Equipped(tmp_path, PI_4), others=[strip(type="ws281x", gpio=18)])
    assert {e.gpios[0] for e in found.values() if e.output.type == "ws281x"} == {13, 19, 21}


def test_outputs_that_work_as_the_machine_is_come_first(tmp_path):
    machine = Equipped(tmp_path, PI_5)
    machine.write("/dev/pio0")
    machine.write("/boot/firmware/config.txt", "dtoverlay=w1-gpio\n")  # takes GPIO 4
    found = offered(machine)
    assert next(iter(found)) == "pio GPIO 5"
    assert not found["pio GPIO 4"].is_ready
    assert not found["spi /dev/spidev0.0"].is_ready


def test_another_board_offers_the_spi_buses_that_it_has(tmp_path):
    machine = Equipped(tmp_path, "Orange Pi Zero")
    for name in "spidev1.0", "spidev1.1", "tty0":
        machine.write(f"/dev/{name}")
    assert {name: each.gpios for name, each in offered(machine).items()} == {
        "spi /dev/spidev1.0": ()
    }


def test_every_gpio_has_a_pin_that_is_neither_power_nor_ground():
    power_and_ground = {1, 2, 4, 17, 6, 9, 14, 20, 25, 30, 34, 39}
    assert sorted(HEADER_PINS.values()) == sorted(set(range(1, 41)) - power_and_ground)
    assert [HEADER_PINS[gpio] for gpio in (4, 10, 11, 18, 21)] == [7, 19, 23, 12, 40]


@pytest.mark.parametrize(("bufsiz", "most"), [(4096, 434), (65536, 7260)])
def test_the_longest_strip_on_spi_is_what_the_kernels_buffer_holds(tmp_path, bufsiz, most):
    machine = Equipped(tmp_path, PI_4)
    machine.write("/sys/module/spidev/parameters/bufsiz", f"{bufsiz}\n")
    assert most_pixels(machine, strip(type="spi"), 100_000) == most  # as docs/hardware.md says
