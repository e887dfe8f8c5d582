"""Control channels on a universe that no segment uses."""

import time

import pytest

from tests.support.exports import export
from tests.support.hosts import OWN_ADDRESS
from tests.support.process import START_UP_S
from tests.support.qlcplus import Qlcplus
from tests.support.waiting import eventually

VENUE = {
    "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2}},
    "segments": {"left": {"strip": "cove"}},
    "scenes": {
        name: {"segments": {"left": {"color": colour}}}
        for name, colour in {"red": "#ff0000", "blue": "#0000ff"}.items()
    },
}


@pytest.mark.private_net
@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
def test_a_restart_under_a_console_fires_nothing_and_saves_no_master(gateway, protocol):
    running = gateway(VENUE | {"controls": {protocol: {"universe": 100}}})

    def status():
        return running.get("/api/status").json()

    with running.stream(protocol, {100: bytes([51, 1, 0, 0])}):
        eventually(lambda: (status()["master"], status()["scene"]) == (0.2, "red"))
        running.post("/api/scene", {"scene": "blue"})
    running.restart()
    assert status()["master"] == 1
    with running.stream(protocol, {100: bytes([51, 1, 0, 0])}):
        eventually(lambda: status()["master"] == 0.2)
        time.sleep(0.5)
        assert status()["scene"] == "blue"


@pytest.mark.private_net
def test_qlcplus_runs_the_show_by_multicast_through_the_exported_fixture(lan, gateway, tmp_path):
    controls = {"sacn": {"universe": 100, "address": 11}}
    running = gateway(VENUE | {"controls": controls}, host=lan.add())
    workspace = tmp_path / "show/rig.qxw"
    export(running.path, "qlcplus", "--console", OWN_ADDRESS, output=workspace)
    levels = '<FixtureVal ID="0">0,51,1,2</FixtureVal>'
    cue = f'<Function ID="0" Type="Scene" Name="Cue">{levels}</Function>'
    text = workspace.read_text().replace("<Engine>", '<Engine Autostart="0">')
    workspace.write_text(text.replace("</Engine>", f"{cue}</Engine>"))
    with Qlcplus(tmp_path / "home", workspace):
        running.wait_for_colours("cove", (0, 0, 51), START_UP_S)
