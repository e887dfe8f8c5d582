"""The doctor where a Pi's kernel, or Docker, differs from the plain case."""

import errno
import os
import struct

import pytest

from gateway.cli.doctor.checks import examine
from mappings.loader import load
from tests.gateway.cli.doctor.test_doctor import CONFIG, PI_4, PI_5, PWM, SPI, pi  # noqa: F401

# ruff: noqa: F811 (the fixture)

RELAY = {"relay": {"gpio": 17}}


def on_bus(number):
    return SPI | {"device": f"/dev/spidev{number}.0"}


def test_a_3_bit_code_without_dma_is_a_problem_until_the_tree_gives_dma(pi):
    pi.write("/dev/spidev5.0")
    assert pi.only(part="WS2812B", output=on_bus(5)).verdict == "problem"
    assert pi.only(output=on_bus(5)).verdict == "warning"
    pi.write("/sys/class/spi_master/spi5/of_node/dmas")
    assert pi.wrong(part="WS2812B", output=on_bus(5)) == []


def test_the_boot_flash_is_refused_by_any_name_and_never_offered(pi):
    pi.write("/proc/device-tree/model", PI_5)
    pi.write("/dev/spidev10.0")
    (pi.root / "dev/leds").symlink_to("spidev10.0")
    assert "boot flash" in pi.only(output=on_bus(10)).text
    assert "boot flash" in pi.only(output=SPI | {"device": "/dev/leds"}).text
    assert pi.only(output=on_bus(4)).cure == "Set device to one of: /dev/spidev0.0."


def test_spi_4_gets_its_clock_pin_from_spi_0(pi):
    pi.write("/dev/spidev0.1")
    pi.apply(pi.only(part="APA102", output=on_bus(4)))
    assert pi.read(CONFIG).endswith("dtoverlay=spi0-1cs\ndtoverlay=spi4-1cs\n")


def test_an_overlay_with_more_chip_selects_counts_as_on(pi):
    pi.write(CONFIG, "dtoverlay=spi1-3cs")
    assert pi.only(part="APA102", output=on_bus(1)).lines == ("sudo reboot",)


def test_pins_and_dma_channels_are_judged_for_this_board(pi):
    pi.denied.clear()
    assert "DMA channel 11" in pi.only(output=PWM | {"dma": 11}).text
    assert pi.wrong(output=PWM | {"dma": 7}) == []
    pi.chips({0: "pinctrl-bcm2711"})
    pi.write(CONFIG, "dtparam=strict_gpiod")
    assert "both take GPIO 8" in pi.only(part="APA102", supply={"relay": {"gpio": 8}}).text


@pytest.mark.parametrize(
    ("revision", "refused_on"),
    [  # by rpihw.c in rpi_ws281x 5.0.0
        ("a02082", []),
        ("c03114", []),
        ("000e", []),
        ("9020e1", [32, 64]),
        ("900061", [32, 64]),
        ("a03150", [32, 64]),  # a CM4S
        ("a52082", [64]),
        ("a02042", [64]),
        ("2a02082", [64]),
    ],
)
@pytest.mark.parametrize("bits", [32, 64])
def test_a_revision_that_rpi_ws281x_lacks_is_pointed_to_spi(pi, revision, refused_on, bits):
    if not (binary := pi.library("_rpi_ws281x")):
        pytest.skip("rpi_ws281x is not installed")
    pi.library = lambda module: binary[:4] + bytes([bits // 32]) + binary[5:]  # the ELF class
    pi.denied.clear()
    pi.write("/proc/cpuinfo", f"Revision\t: {revision}\n")
    cures = [each.lines for each in pi.wrong(output=PWM)]
    assert cures == [("output: {type: spi}",)] * (bits in refused_on)


@pytest.mark.parametrize("binary", [None, b"", struct.pack("<4I", 2, 0x9020E1, 63 << 24, 3 << 30)])
def test_a_library_that_knows_more_boards_or_cannot_be_read_is_not_blamed(pi, binary):
    pi.library = lambda module: binary
    pi.denied.clear()
    pi.write("/proc/cpuinfo", "Revision\t: 9020e1\n")
    assert pi.wrong(output=PWM) == []


def test_a_relay_on_an_internal_chip_is_a_problem(pi):
    pi.write("/proc/device-tree/model", PI_5)
    pi.write(CONFIG, "dtparam=strict_gpiod")
    pi.chips({0: "gpio-brcmstb@107d508500", 4: "pinctrl-rp1"})
    assert pi.wrong(supply=RELAY) == []
    assert "reach no pin" in pi.only(supply={"relay": {"gpio": 17, "chip": "/dev/gpiochip0"}}).text


def test_a_kernel_that_keeps_driving_a_relay_gets_strict_gpiod(pi):
    pi.chips({0: "pinctrl-bcm2711"})
    persists = pi.write("/sys/module/pinctrl_bcm2835/parameters/persist_gpio_outputs", "Y\n")
    pi.apply(pi.only(supply=RELAY))
    assert pi.only(supply=RELAY).lines == ("sudo reboot",)
    persists.write_text("N\n")
    assert pi.wrong(supply=RELAY) == []


def test_a_ws2812b_is_told_of_its_namesake(pi):
    assert any("WS2812B-V5" in each.text for each in examine(pi, load(pi.file(part="WS2812B"))))


def test_a_failing_interface_query_is_a_warning(pi, monkeypatch):
    def fail():
        raise OSError(errno.ENOTTY, os.strerror(errno.ENOTTY))

    monkeypatch.setattr("gateway.cli.doctor.network.interfaces", fail)
    assert pi.only().verdict == "warning"


@pytest.fixture
def container(pi):
    pi.remove("/proc/device-tree/model")
    pi.remove(CONFIG)
    pi.write("/.dockerenv")
    pi.write("/proc/cpuinfo", f"model name\t: ARMv8\nRevision\t: c03114\nModel\t\t: {PI_4}\n")
    return pi


def test_a_container_knows_its_pi_and_says_what_it_cannot_see(container):
    result = container.only()
    assert (result.verdict, result.lines) == ("warning", ("core_freq=500", "core_freq_min=500"))
    container.write(CONFIG, "core_freq_fixed=1")
    assert container.wrong() == []


def test_a_containers_devices_are_cured_in_compose(container):
    assert "docker-compose.gpio.yml" in container.only(part="APA102", supply=RELAY).cure
    container.denied.add("/dev/spidev0.0")
    assert (
        f"SPI_GID={container.stat('/dev/spidev0.0').st_gid}" in container.only(part="APA102").cure
    )
    container.remove("/dev/spidev0.0")
    assert "docker-compose.spi.yml" in container.only(part="APA102").cure


def test_a_port_that_is_held_outside_the_container_may_be_the_gateways(container):
    container.hold("udp", "00000000:15C0", "hidden", visible=False)
    assert container.only(part="APA102").verdict == "warning"
