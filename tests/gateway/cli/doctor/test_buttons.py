"""The doctor on the pins of buttons and sensors."""

import pytest

from tests.gateway.cli.doctor.test_doctor import CONFIG, pi  # noqa: F401

# ruff: noqa: F811 (the fixture)


def button(gpio=5, **wiring):
    return {"gpio": [{"gpio": gpio, "stop": True, "active_low": True} | wiring]}


@pytest.fixture(autouse=True)
def header(pi):
    pi.chips({0: "pinctrl-bcm2711"})


def test_a_button_needs_the_library_and_its_chip_but_no_boot_setting(pi):
    assert pi.wrong(controls=button()) == []
    assert "which this machine lacks" in pi.only(controls=button(chip="gpiochip7")).text
    pi.absent.add("gpiod")
    assert "gpiod" in pi.only(controls=button()).text


def test_a_chip_that_is_closed_to_the_user_is_a_problem(pi):
    pi.denied.add("/dev/gpiochip0")
    assert "pi may not use /dev/gpiochip0" in pi.only(controls=button()).text


def test_a_pin_that_an_interface_or_a_strip_has_is_a_warning(pi):
    pi.write(CONFIG, "dtparam=spi=on\ncore_freq_min=500\ndtoverlay=w1-gpio\n")
    assert "1-Wire also has GPIO 4 of a button" in pi.only(controls=button(4)).text
    assert "both take GPIO 8" in pi.only(controls=button(8)).text
