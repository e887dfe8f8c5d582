"""Timecode from OSC, Art-Net and a pipe that stands in for a MIDI device, and who is told of it."""

import json
import os
import random
import socket
import time

import pytest

from gateway.inputs.osc.timecode import TimecodeReader
from gateway.show.timecode.status import timecode_status
from mappings.model.commands import SetLook
from mappings.model.timecode import FrameRate
from tests.support import packets
from tests.support.console import repeating
from tests.support.controls import InProcess, foyer, plan_of
from tests.support.osc import Show
from tests.support.ports import free_port
from tests.support.timecode import FPS, RATES, art_timecode, full_frame, label_of, quarter_frames
from tests.support.waiting import eventually

CUES = [{"at": "01:00:10:00", "scene": "late night"}]


def status(running):
    return timecode_status(running.app.desk, time.monotonic())


def located(show, *values):
    show.send(packets.osc("/timecode", *values))
    show.desk.timecode.tick(later := time.monotonic() + 1)
    return timecode_status(show.desk, later)


@pytest.fixture
def show(tmp_path):
    return Show(plan_of(tmp_path, foyer(inputs={"osc": True}, cues=CUES)))


@pytest.mark.parametrize(
    ("values", "time_shown", "fps"),
    [
        (["01:00:10:12"], "01:00:10:12", 30),
        (["01:00:10;12"], "01:00:10;12", 29.97),
        (["1:00:10"], "01:00:10:00", 30),
        (["01:00:10:12", 25], "01:00:10:12", 25),
        (["01:00:10:12", 29.97], "01:00:10;12", 29.97),
        (["01:00:10:12", "23.976 fps"], "01:00:10:12", 24),
        ([1, 0, 10.0, 12], "01:00:10:12", 30),
        ([3610.5, 24], "01:00:10:12", 24),
    ],
)
def test_osc_takes_a_label_or_its_numbers_or_seconds(show, values, time_shown, fps):
    found = located(show, *values)
    assert (found.time, found.fps, found.state) == (time_shown, fps, "holding")
    assert (found.source, found.sender, found.cue.does) == ("osc", "10.0.0.9", "scene late night")


@pytest.mark.parametrize(
    "values",
    [[""], ["soon"], ["1:0:0:30"], ["1:0:0:25", 25], ["1:0:0:0", 60], [-1], [True], [1, 0, 10]],
)
def test_osc_refuses_what_is_no_time(show, values):
    assert located(show, *values).state == "waiting"
    assert show.dropped == {"rejected": 1}


def test_a_binding_keeps_the_address_for_itself(tmp_path):
    bound = {"osc": [{"address": "/timecode", "set": "master"}]}
    show = Show(plan_of(tmp_path, foyer(inputs={"osc": True}, cues=CUES, controls=bound)))
    assert (located(show, 0.5).state, show.desk.master) == ("waiting", 0.5)


@pytest.mark.parametrize("every", [1, 3])
@pytest.mark.parametrize("rate", RATES)
def test_the_rate_of_osc_is_worked_out_within_two_seconds(rate, every):
    reader, dice = TimecodeReader(), random.Random(1)
    for frame in range(107, 400, every):
        arrives_at = frame / FPS[rate] + dice.uniform(0, 0.005)
        reading = reader.read([label_of(frame, rate)], "a", arrives_at)
        if frame == 200:
            reader.read(["07:00:00:29"], "a", arrives_at)
        if frame > 167:
            assert reading.rate is FrameRate(RATES.index(rate))
            assert reading.seconds == pytest.approx(frame / FPS[rate])


def test_artnet_needs_no_patch_and_heeds_allow_and_the_stream(tmp_path):
    listener = {"bind": "127.0.0.1", "port": (port := free_port()), "allow": "127.0.0.1"}
    mapping = foyer(inputs={"artnet": listener, "timecode": {"artnet": True}}, cues=CUES)
    with InProcess(tmp_path, mapping) as running:
        for host, stream in ("127.0.0.2", 0), ("127.0.0.1", 1), ("127.0.0.1", 0):
            with socket.socket(type=socket.SOCK_DGRAM) as sender:
                sender.bind((host, 0))
                sender.sendto(art_timecode("01:00:20:03", stream=stream), ("127.0.0.1", port))
        running.wait_for_look("left", on=True)
        assert (status(running).time, status(running).sender) == ("01:00:20:03", "127.0.0.1")
        assert running.app.input_stats["artnet"].dropped == {"not_allowed": 1, "unpatched": 1}


def test_a_midi_device_may_come_late_and_go_and_come_back(tmp_path):
    device = tmp_path / "midi"
    mapping = foyer(inputs={"timecode": {"midi": "midi"}}, cues=CUES)
    with InProcess(tmp_path, mapping) as running:
        faults = running.app.faults.by_name
        for label in "01:00:20:00", "00:30:00:00":
            eventually(lambda: "is not there" in faults().get("timecode", ""), what="the fault")
            os.mkfifo(device)
            eventually(lambda: not faults(), what="the device")
            device.write_bytes(b"\xf8")
            device.write_bytes(full_frame(label))
            eventually(lambda label=label: status(running).time == label, what=label)
            running.wait_for_look("left", on=label > "01")
            device.unlink()


@pytest.mark.parametrize("path", ["/dev/null", "foyer.yaml", "."])
def test_what_is_no_midi_device_is_a_fault_and_the_show_goes_on(tmp_path, path):
    with InProcess(tmp_path, foyer(inputs={"timecode": {"midi": path}})) as running:
        assert "cannot be read" in running.app.faults.by_name()["timecode"]


def test_midi_locks_through_a_reload_and_home_assistant_hears_only_of_changes(tmp_path, broker):
    os.mkfifo(device := tmp_path / "midi")
    inputs = {"timecode": {"midi": "midi"}, "mqtt": broker.settings}
    house, topic = broker.client(), "pixelgate/foyer/show/timecode/state"
    with InProcess(tmp_path, foyer(inputs=inputs, cues=CUES)) as running:
        house.wait_for(topic, {"state": "waiting", "locked": False})
        with device.open("r+b", buffering=0) as cable:

            def send(quarter):
                cable.write(quarter_frames(label_of(90_240 + quarter // 8 * 2))[quarter % 8])

            with repeating(send, 100, 30):
                house.wait_for(topic, {"locked": True, "source": "midi", "fps": 25})
                running.wait_for_look("left", on=True)
                running.command(SetLook(segment="left", on=False))
                inputs["timecode"]["freewheel"] = 1
                running.reload(foyer(inputs=inputs, cues=CUES))
                eventually(lambda: status(running).seconds > 3611, what="it to run on")
        house.wait_for(topic, {"state": "holding", "locked": False})
        assert not running.look("left").on
    assert len(house.history(topic)) < 15
    (config,) = house.latest("homeassistant/device/+/config").values()
    assert {"timecode", "timecode-source", "timecode-locked"} <= {*json.loads(config)["components"]}
