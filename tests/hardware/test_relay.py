"""Finding a relay's chip, and opening the relay after a crash."""

import re
import shlex
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from hardware import after_stop
from hardware.power.relay import RelayLine, leave_note, line_of
from hardware.power.supply import Relay
from tests.hardware.machines import PI_5, Board
from tests.hardware.test_buses import library


@pytest.fixture
def pi(tmp_path, monkeypatch):
    machine = Board(tmp_path, PI_5)
    monkeypatch.setattr("hardware.power.relay.Machine", lambda: machine)
    monkeypatch.setenv("RUNTIME_DIRECTORY", str(tmp_path))
    return machine


@pytest.fixture
def requests(monkeypatch):
    monkeypatch.setattr(library("gpiod"), "request_lines", request := Mock())
    return request


@pytest.mark.parametrize("number", [0, 4, 15])
@pytest.mark.parametrize("chip", [None, "pinctrl-rp1"])
def test_the_headers_chip_is_found_by_its_label(pi, requests, number, chip):
    pi.chips({0: "gpio-brcmstb@107d508500"} | {number: "pinctrl-rp1"})
    RelayLine(Relay(gpio=17, chip=chip))
    assert requests.call_args.args == (f"/dev/gpiochip{number}",)


def test_without_a_pis_chip_the_default_is_the_first(pi):
    pi.chips({0: "one", 1: "another"})
    assert line_of(Relay(gpio=17)) == ("/dev/gpiochip0", 17)


def test_every_name_of_a_chip_leads_to_the_same_line(pi):
    pi.chips({0: "pinctrl-rp1"})
    (pi.root / "dev/gpiochip4").symlink_to("gpiochip0")
    names = None, "/dev/gpiochip4", "/dev//gpiochip0", "pinctrl-rp1", "gpiochip4", "0"
    assert {line_of(Relay(gpio=17, chip=name)) for name in names} == {("/dev/gpiochip0", 17)}


def test_a_named_chip_is_obeyed_with_a_warning_if_it_reaches_no_pin(pi, requests, caplog):
    pi.chips({0: "gpio-brcmstb@107d508500", 4: "pinctrl-rp1"})
    RelayLine(Relay(gpio=17, chip="/dev/gpiochip0"))
    assert requests.call_args.args == ("/dev/gpiochip0",)
    assert "not on the header" in caplog.text


@pytest.mark.parametrize(("active_low", "pull"), [(False, "PULL_DOWN"), (True, "PULL_UP")])
def test_a_relay_that_was_never_closed_is_opened_after_the_stop(pi, requests, active_low, pull):
    pi.chips({4: "pinctrl-rp1"})
    RelayLine(Relay(gpio=17, active_low=active_low)).drive(not active_low)
    requests.reset_mock()
    assert after_stop.main() == 0
    settings = requests.call_args.kwargs["config"][17]
    assert requests.call_args.args == ("/dev/gpiochip4",)
    assert (settings.output_value.value, settings.bias.name) == (active_low, pull)


def test_the_newest_note_gives_the_polarity(pi, requests):
    RelayLine(Relay(gpio=17))
    leave_note(Relay(gpio=17, active_low=True))
    after_stop.main()
    assert requests.call_args.kwargs["config"][17].output_value.value == 1


def test_after_a_clean_stop_no_line_is_touched(pi, requests):
    RelayLine(Relay(gpio=17)).close()
    (pi.root / "relay-torn.json").write_text('{"gpi')
    assert (after_stop.main(), requests.call_count) == (0, 1)


def test_the_units_command_tries_every_noted_relay(pi):
    library("gpiod")
    for gpio in 17, 27:
        leave_note(Relay(gpio=gpio))
    for note in pi.root.glob("relay-*"):
        note.write_text(note.read_text().replace("/dev/", f"{pi.root}/absent/"))
    unit = (Path(__file__).parents[2] / "deploy/pixelgate.service").read_text()
    _, *arguments = shlex.split(re.search(r"^ExecStopPost=(.*)", unit, re.MULTILINE)[1])
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert re.findall(r"cannot use GPIO (\d+)", done.stderr) == ["17", "27"]
    assert "\nRuntimeDirectory=" in unit
