"""Control channels on a universe that no segment uses."""

import pytest

from tests.support.exports import export
from tests.support.hosts import OWN_ADDRESS
from tests.support.process import START_UP_S
from tests.support.qlcplus import Qlcplus
from tests.support.waiting import eventually

PROTOCOLS = "artnet", "sacn"  # the second outranks the first
VENUE = {
    "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2}},
    "segments": {"left": {"strip": "cove"}},
    "scenes": {
        name: {"segments": {"left": {"color": colour}}}
        for name, colour in {"red": "#ff0000", "blue": "#0000ff"}.items()
    },
}


@pytest.mark.private_net
def test_a_restart_under_a_console_fires_nothing_and_saves_no_master(gateway):
    running = gateway(VENUE | {"controls": {each: {"universe": 100} for each in PROTOCOLS}})

    def master_and_scene():
        status = running.get("/api/status").json()
        return status["master"], status["scene"]

    with running.stream("artnet", {100: bytes([51, 1, 0, 0])}):
        eventually(lambda: master_and_scene() == (0.2, "red"))
    with running.stream("sacn", {100: bytes([102, 2, 0, 0])}):
        eventually(lambda: master_and_scene() == (0.4, "blue"))
        running.post("/api/scene", {"scene": "red"})
    running.restart()
    assert master_and_scene() == (1, "red")
    for number, protocol in enumerate(PROTOCOLS, 1):
        # The play channel's unused level is reported when the scene's would have fired.
        with running.stream(protocol, {100: bytes([51 * number, 2, number, 0])}):
            running.wait_for_log(f"the play channel is at {number}")
            assert master_and_scene() == (0.2 * number, "red")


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
