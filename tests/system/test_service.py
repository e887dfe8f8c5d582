"""The service under real systemd, on the kernel's own spidev and GPIO drivers."""

import json

import pytest

from tests.system.rig import (
    BLUE,
    BUTTON,
    GREEN,
    MAPPING,
    RED,
    RELAY,
    SENSOR,
    mapping,
    token_in,
    with_controls,
    without_relay,
)

DOCTOR = f"sudo -u pixelgate STATE_DIRECTORY=/var/lib/pixelgate pixelgate doctor {MAPPING}"
FIRST_STRIP = """strips:
  first: {part: WS2812B, pixels: 60, output: spi}
segments:
  first: {strip: first, sacn: 1}"""


@pytest.fixture(scope="module", autouse=True)
def installed(rig):
    """The installer's step of docs/guides/installer.md."""
    rig.token = token_in(rig.install("checkout"))


@pytest.fixture
def show(rig, guest):
    """The service runs the usual mapping, with a red look."""
    rig.write(mapping())
    guest.run("systemctl start pixelgate")
    rig.post("reload")
    rig.light(RED)
    rig.turn_page()


# Installing


def test_the_installers_link_leads_to_a_lit_strip(rig, guest):
    assert (rig.status()["strips"], rig.unit("UnitFileState")) == ({}, "enabled")
    assert "401" in guest.attempt("curl -sSf 127.0.0.1:8080/api/status").stderr
    process = rig.unit("MainPID")
    saved = rig.edit(lambda text: text.replace("strips: {}", FIRST_STRIP))
    assert (guest.run(f"cat {MAPPING}"), rig.unit("MainPID")) == (saved, process)
    assert guest.run(f"stat -c '%U %a' {MAPPING}") == "pixelgate 644"
    guest.run(DOCTOR)
    rig.as_pi("pixelgate send 127.0.0.1 --pixels 60 --color 00ff00 --seconds 5 &>/dev/null &")

    def bits():
        """A WS2812B's zero is 100 on the bus, and its one is 110. Green comes first."""
        return f"{int(rig.board().head, 16):0256b}".lstrip("0")

    rig.guest.wait_until(lambda: bits().startswith(("110" * 8 + "100" * 16) * 2), "green")
    assert rig.board().hz == 2_400_000
    assert rig.status()["faults"] == {}
    rig.guest.wait_until(lambda: not rig.status()["sources"], "the sender to end")


def test_it_runs_confined_as_its_own_user(rig, guest):
    process = guest.run(f"cat /proc/{rig.unit('MainPID')}/status").splitlines()
    assert guest.run(f"ps -o user:20=,ni= {rig.unit('MainPID')}").split() == ["pixelgate", "-5"]
    assert {"CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2"} <= set(process)
    devices = guest.run("stat -c '%G %a' /dev/spidev0.0 /dev/gpiochip1")
    assert devices.splitlines() == ["spi 660", "gpio 660"]


def test_it_can_change_its_mapping_and_its_state_and_nothing_else(rig):
    its_own = [MAPPING, "/etc/pixelgate", "/var/lib/pixelgate"]
    others = [
        "/etc/pixelgate/secrets",
        "/etc/pixelgate/secrets/mapping.edit-token",
        "/etc/default",
        "/etc/systemd/system/pixelgate.service",
        "/etc/systemd/system/pixelgate.service.d",
        "/opt/pixelgate/bin",
    ]
    process = rig.unit("MainPID")
    assert [path for path in its_own + others if rig.may_change(process, path)] == its_own


# Buttons and MIDI


@pytest.fixture
def controls(show, rig):
    rig.reload(with_controls(mapping()))


def test_a_button_that_bounces_is_pressed_once_and_can_be_held(controls, rig):
    rig.wire(BUTTON, "0", 0.004, "z", 0.004, "0", 0.15, "z", 0.004, "0", "z")
    rig.wait_for_colour(GREEN)
    assert [(each["active"], each["presses"]) for each in rig.status()["gpio"]] == [
        (False, 1),
        (False, 0),
    ]
    rig.wire(BUTTON, "0", 1, "z")
    rig.wait_for_colour(BLUE)


def test_a_sensors_light_stays_until_the_motion_is_over(controls, rig):
    rig.wire(SENSOR, "1", 4)
    assert rig.board().shows(BLUE)
    rig.wire(SENSOR, "0")
    rig.wait_for_colour(RED)


def test_a_line_that_another_program_holds_is_a_fault_until_it_is_free(show, rig, guest):
    hold = f"import gpiod, time; r = gpiod.request_lines('/dev/gpiochip1', {{{BUTTON}: None}})"
    guest.run(f"""
        systemd-run --unit holder /opt/pixelgate/bin/python -c "{hold}; time.sleep(60)"; sleep 2
    """)
    rig.reload(with_controls(mapping()))
    assert "Another program" in rig.status()["faults"]["gpio"]
    guest.run("systemctl stop holder")
    guest.wait_until(lambda: "gpio" not in rig.status()["faults"], "the line")
    rig.wire(BUTTON, "0", 0.15, "z")
    rig.wait_for_colour(GREEN)


def test_timecode_comes_from_a_midi_port_that_is_plugged_in_later(controls, rig, guest):
    guest.wait_until(lambda: "timecode" in rig.status()["faults"], "the missing device")
    rig.plug_in_midi()
    rig.locate_by_midi()
    assert rig.status()["faults"] == {}


# Reloading


def test_a_reload_keeps_the_process_the_light_and_the_relay(show, rig, guest):
    process, switches = rig.unit("MainPID"), rig.board().switches
    rig.write(mapping(pixels=6))
    guest.run("systemctl reload pixelgate")
    rig.wait_for_colour(RED, pixels=6)
    assert (rig.unit("MainPID"), rig.board().switches) == (process, switches)
    guest.wait_until(lambda: f"Reloaded {MAPPING}" in rig.journal(), "the log")
    assert rig.journal("--priority warning") == ""


def test_a_refused_reload_leaves_the_show_on(show, rig, guest):
    rig.write(mapping(part="NO-SUCH-PART"))
    guest.run("systemctl reload pixelgate")
    guest.wait_until(lambda: "reload" in rig.status()["faults"], "the fault")
    guest.wait_until(lambda: "NO-SUCH-PART" in rig.journal("--priority warning"), "the reason")
    rig.light(GREEN)


def test_the_kernels_buffer_holds_434_single_wire_pixels(show, rig, guest):
    rig.reload(mapping(part="WS2812B", pixels=434))
    guest.wait_until(lambda: 434 * 9 < rig.board().length <= 4096, "a whole frame in one transfer")
    with pytest.raises(AssertionError, match=r"spidev\.bufsiz"):
        rig.reload(mapping(part="WS2812B", pixels=435))


def test_a_device_that_goes_and_returns_is_taken_up_again(show, rig, guest):
    guest.run("echo spi0.0 >/sys/bus/spi/drivers/spidev/unbind")
    try:
        guest.wait_until(lambda: rig.status()["strips"]["cove"]["fault"], "the fault")
    finally:
        guest.run("echo spi0.0 >/sys/bus/spi/drivers/spidev/bind")
    rig.wait_for_colour(RED)
    guest.wait_until(lambda: not rig.status()["strips"]["cove"]["fault"], "the fault to clear")


# The relay


@pytest.mark.parametrize("active_low", [False, True])
def test_the_relay_follows_the_light(show, rig, active_low):
    rig.reload(mapping(relay={"active_low": active_low}))
    rig.wait_for_relay(high=not active_low)
    rig.post("look", segment="all", on=False)
    rig.wait_for_relay(high=active_low)
    rig.light(BLUE)
    assert rig.board().relay_is_high != active_low


def test_the_relay_is_on_the_headers_chip_whatever_its_number(show, rig):
    board = rig.board()
    assert (board.header, board.internal) == (1 << RELAY, 0)


@pytest.mark.parametrize("active_low", [False, True])
def test_the_relay_opens_after_a_crash_that_no_start_follows(show, rig, guest, active_low):
    rig.reload(mapping(relay={"active_low": active_low}))
    rig.wait_for_relay(high=not active_low)
    rig.write(mapping(part="NO-SUCH-PART"))
    guest.run(f"kill -KILL {rig.unit('MainPID')}")
    guest.wait_until(lambda: rig.unit("SubState") == "failed", "the service to give up")
    assert rig.board().relay_is_high == active_low


# Starting and stopping


@pytest.mark.parametrize("user", ["root", "pixelgate"])
def test_a_second_gateway_is_refused_before_it_touches_the_strip(show, rig, guest, user):
    rival = mapping(pixels=50) | {"web": False, "state_dir": f"/tmp/{user}"}
    rig.write(without_relay(rival), "/tmp/rival.yaml")
    before = rig.board()
    refusal = guest.attempt(f"runuser -u {user} -- timeout 30 pixelgate run /tmp/rival.yaml")
    assert refusal.status == 1, refusal
    assert f"process {rig.unit('MainPID')}" in refusal.stderr
    after = rig.board()
    assert (after.resizes, after.switches) == (before.resizes, before.switches)
    rig.wait_for_colour(RED)


def test_a_stop_puts_the_chips_to_sleep_and_opens_the_relay(show, rig, guest):
    guest.run("systemctl stop pixelgate")
    assert rig.unit("Result") == "success"
    assert rig.journal("--priority warning") == ""
    assert rig.board().is_asleep
    assert not rig.board().relay_is_high


def test_the_watchdog_leaves_an_idle_gateway_alone(show, rig, guest):
    process = rig.unit("MainPID")
    rig.post("look", segment="all", on=False)
    guest.run("sleep 20")
    assert (rig.unit("MainPID"), rig.unit("SubState")) == (process, "running")


def test_the_watchdog_replaces_a_frozen_gateway_and_the_look_returns(show, rig, guest):
    rig.light(GREEN)
    guest.run("sleep 3")  # a look is saved within a second
    frozen, switches = rig.unit("MainPID"), rig.board().switches
    guest.run(f"kill -STOP {frozen}")
    rig.wait_for_start(after=frozen)
    assert "Watchdog timeout" in rig.journal()
    rig.wait_for_colour(GREEN)
    assert rig.board().switches == switches + 2  # the relay opened, and closed again


def test_a_bad_mapping_is_not_tried_again(show, rig, guest):
    rig.write(mapping(part="NO-SUCH-PART"))
    assert guest.attempt("systemctl restart pixelgate").status != 0
    guest.run("sleep 4")  # twice RestartSec
    assert (rig.unit("SubState"), rig.unit("ExecMainStatus")) == ("failed", "2")
    assert "NO-SUCH-PART" in rig.journal("--priority err")


def test_after_a_reboot_the_look_returns_and_the_boot_settings_hold(show, rig, guest):
    rig.light(BLUE)
    guest.write("/etc/default/pixelgate", 'PIXELGATE_OPTIONS="--log-format json"\n')
    guest.reboot()
    rig.wait_for_start()
    rig.wait_for_colour(BLUE)
    assert rig.board().relay_is_high
    assert rig.unit("NRestarts") == "0"
    assert guest.run("sysctl --values net.core.rmem_max") == "4194304"
    assert json.loads(guest.run("journalctl --boot --identifier pixelgate -o cat -n 1"))
