"""RDM, with OLA as the console."""

import json
import subprocess

import pytest

from tests.support.gateway import COMMAND
from tests.support.ola import Ola
from tests.support.rdm import discovered

MAPPING = {
    "inputs": {"artnet": {"rdm": "write"}},
    "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2}},
    "segments": {
        "left": {"strip": "cove", "count": 1, "artnet": {"universe": 1}},
        "right": {"strip": "cove", "offset": 1, "artnet": {"universe": 1, "address": 4}},
    },
}


@pytest.mark.private_net
def test_ola_discovers_identifies_and_readdresses_a_segment(gateway, lan):
    running = gateway(MAPPING)
    with Ola({"artnet": {}}, host=lan.add()) as ola:

        def rdm(verb, uid, *args):
            return ola.run(f"ola_rdm_{verb}", "-u", 1, "--uid", uid, *args)

        ola.patch("artnet", 1)
        uids = discovered(ola, 1)
        (left,) = [uid for uid in uids if "left" in rdm("get", uid, "device_label")]
        assert len(uids) == 2
        with ola.stream({1: bytes(range(1, 13))}):
            running.wait_for_colours("cove", [(1, 2, 3), (4, 5, 6)])
            rdm("set", left, "identify_device", "true")
            running.wait_until(lambda: min(running.colours("cove")[0]) > 12, "it to blink")
            rdm("set", left, "identify_device", "false")
            running.wait_for_colours("cove", [(1, 2, 3), (4, 5, 6)])

            frames_before = len(running.device("cove").history())
            rdm("set", left, "dmx_start_address", 10)
            running.wait_for_colours("cove", [(10, 11, 12), (4, 5, 6)])
            assert "10" in rdm("get", left, "dmx_start_address")
            since = running.device("cove").history()[frames_before:]
            assert {tuple(frame) for frame in since} <= {  # no blink
                ((1, 2, 3), (4, 5, 6)),
                ((10, 11, 12), (4, 5, 6)),
            }

    check = subprocess.check_output([COMMAND, "check", running.path, "--json"], text=True)
    assert [each["now"] for each in json.loads(check)["changes"]] == ["universe 1, address 10, rgb"]
