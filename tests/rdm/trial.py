"""OLA's responder suite, over Art-Net. `run` fetches it."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.ola import Ola
from tests.support.rdm import discovered

PACKAGES = Path(os.environ["RDM_HOME"], "packages")
SUMMARY = re.compile(r"(\d+) / \d+ tests run, (\d+) passed, (\d+) failed, (\d+) broken")
EXPECTED_WARNINGS = ("RDM Controller does not support DISCOVERY commands",)
"""Discovery commands do not cross Art-Net."""


@pytest.mark.private_net
@pytest.mark.parametrize("pixels", [8, 60])  # with 60, a list of slots takes several replies
def test_no_responder_test_fails(gateway, lan, pixels):
    """Only with `write`: the suite demands that a start address can be set."""
    gateway(
        {
            "inputs": {"artnet": {"rdm": "write"}},
            "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": pixels}},
            "segments": {"left": {"strip": "cove", "artnet": {"universe": 1}}},
        }
    )
    with Ola({"artnet": {}}, host=lan.add()) as ola:
        ola.patch("artnet", 1)
        (uid,) = discovered(ola, 1)
        suite = PACKAGES / "ola/testing/rdm/rdm_responder_test.py"
        output = subprocess.run(
            [*ola.host.prefix, sys.executable, suite, "--universe", "1", "--skip-check", uid],
            env=os.environ | {"PYTHONPATH": str(PACKAGES)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=100,
            check=True,
        ).stdout
    print(output)
    summary = SUMMARY.search(output)  # it exits with 0 whatever it finds
    assert summary
    run, passed, failed, broken = map(int, summary.groups())
    assert (failed, broken) == (0, 0)
    assert passed == run > 300
    warnings = re.search(r"-+ Warnings -+\n(.*?)^-", output, re.DOTALL | re.MULTILINE)
    assert warnings
    assert [w for w in warnings[1].splitlines() if not any(e in w for e in EXPECTED_WARNINGS)] == []
