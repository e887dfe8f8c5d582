"""What a gateway leaves unloaded until it is used."""

import re

from tests.support.cli import strip

UNUSED = {
    "PIL",
    "aiomqtt",
    "astral",
    "gateway.editing.backup.packing",
    "gateway.editing.backup.restoring",
    "gateway.inputs.artnet",
    "gateway.inputs.osc",
    "gateway.inputs.rdm",
    "gateway.inputs.timecode",
    "mappings.convert.wled",
    "prometheus_client",
    "pythonosc",
    "rich",
    "sacn",
    "segno",
    "zeroconf",
    "zstandard",
}


def test_a_plain_start_imports_no_heavy_or_rare_module(gateway):
    segments = {"all": {"strip": "cove", "sacn": {"universe": 1}}}
    mapping = {"strips": {"cove": strip()}, "segments": segments}
    running = gateway(mapping, env={"PYTHONVERBOSE": "1"})

    def imported():
        return set(re.findall(r"^import '([\w.]+)'", running.log(), re.MULTILINE))

    running.wait_for_log("Dashboard: ")
    assert {"gateway.web", "gateway.inputs.sacn"} <= imported()
    assert not UNUSED & imported()
    assert running.get("/metrics").status == 200
    assert "prometheus_client" in imported()
