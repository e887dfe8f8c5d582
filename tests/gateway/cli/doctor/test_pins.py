"""The doctor on pins that the Pi's own interfaces have. Pins are those of the overlays' README."""

import pytest

from hardware.machine.pi import find_pi
from hardware.pins.interfaces import interfaces
from tests.gateway.cli.doctor.test_doctor import CMDLINE, CONFIG, PI_4, PI_5, pi  # noqa: F401

# ruff: noqa: F811 (the fixture)

PI_2 = "Raspberry Pi 2 Model B Rev 1.1"


@pytest.fixture(autouse=True)
def bare(pi):
    pi.remove("/dev/spidev0.0")
    pi.write("/proc/device-tree/model", PI_5)


def clashes(pi, **mapping):
    return [each for each in pi.wrong(**mapping) if "also has" in each.text]


def on_pio(pi, gpio):
    return clashes(pi, output={"type": "pio", "gpio": gpio})


def on_a_relay(pi, gpio):
    return clashes(pi, output={"type": "simulator"}, supply={"relay": {"gpio": gpio}})


@pytest.mark.parametrize(
    ("model", "config", "pins"),
    [
        (PI_5, "", []),
        (PI_5, "dtparam=i2c_arm=on,spi=on", [2, 3, 7, 8, 9, 10, 11]),
        (PI_5, "dtparam=i2c=on\ndtparam=i2c_arm=off\n[pi4]\ndtparam=spi=on", []),
        (PI_5, "dtparam=spi=on\ndtoverlay=spi0-1cs,no_miso,cs0_pin=25", [10, 11, 25]),
        (PI_5, "dtparam=uart0", [14, 15]),
        (PI_5, "dtoverlay=uart2-pi5,ctsrts", [4, 5, 6, 7]),
        (PI_5, "dtoverlay=i2c3-pi5,pins_22_23", [22, 23]),
        (PI_5, "dtoverlay=w1-gpio\ndtparam=gpiopin=17\ndtoverlay=w1-gpio", [4, 17]),
        (PI_4, "dtoverlay=uart2\ndtoverlay=spi1-2cs", [0, 1, 17, 18, 19, 20, 21]),
        (PI_4, "dtoverlay=hifiberry-dac", [18, 19, 20, 21]),
        (PI_4, "dtoverlay=disable-bt", [14, 15]),
        (PI_2, "", [14, 15]),
        (PI_2, "enable_uart=0", []),
    ],
)
def test_the_boot_settings_say_which_pins_are_taken(pi, model, config, pins):
    pi.write("/proc/device-tree/model", model)
    pi.write(CONFIG, config)
    assert sorted(pin for each in interfaces(pi, find_pi(pi)) for pin in each.pins) == pins


@pytest.mark.parametrize(
    ("config", "gpio", "name"),
    [
        ("dtparam=i2c_arm=on", 3, "I2C 1"),
        ("dtparam=spi=on", 8, "SPI 0"),
        ("enable_uart=1", 14, "The serial console"),
        ("dtparam=uart0_console", 15, "The serial console"),
        ("dtparam=uart0=on", 15, "UART 0"),
    ],
)
def test_the_command_frees_the_pin(pi, config, gpio, name):
    pi.write(CONFIG, config)
    pi.write(CMDLINE, "console=serial0,115200 console=tty1 rootwait\n")
    [result] = on_pio(pi, gpio)
    assert result.verdict == "warning"
    assert result.text.startswith(f'{name} also has GPIO {gpio} of strip "cove"')
    assert on_pio(pi, 4) == []
    pi.apply(result)
    assert on_pio(pi, gpio) == []
    assert pi.read(CMDLINE).startswith("console=tty1 ") == (name == "The serial console")


def test_a_pi_5s_console_on_its_debug_connector_takes_no_pin(pi):
    pi.write(CONFIG, "enable_uart=1")
    pi.write(CMDLINE, "console=serial0,115200")
    (pi.root / "dev/serial0").symlink_to("ttyAMA10")
    assert on_pio(pi, 14) == []


def test_ws281x_and_relays_are_checked_too(pi):
    pi.write("/proc/device-tree/model", PI_4)
    pi.write(CONFIG, "dtoverlay=uart5")
    [result] = clashes(pi, output={"type": "ws281x", "gpio": 12})
    assert f"remove dtoverlay=uart5 from {CONFIG}" in result.cure
    assert 'GPIO 13 of the relay of supply "psu"' in on_a_relay(pi, 13)[0].text


def test_a_bus_that_config_txt_does_not_name_is_known_by_its_device(pi):
    pi.write("/dev/i2c-1")
    pi.write("/dev/spidev1.0")
    assert [len(on_pio(pi, gpio)) for gpio in (2, 17, 18)] == [1, 0, 1]
