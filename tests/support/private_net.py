"""Runs a test marked `private_net` in a pytest of its own, under private-net."""

import functools
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.programs import missing, need

SCRIPT = Path(__file__).with_name("private-net")
INSIDE = "PRIVATE_NET_TEST"
START_UP_S = 30


def relay_if_marked(item: pytest.Item) -> pytest.Item:
    if os.environ.get(INSIDE) or not item.get_closest_marker("private_net"):
        return item
    assert item.parent
    relay = Relay.from_parent(item.parent, name=item.name, test=item)
    # The inner time-out comes first, because it can say where the test is stuck.
    own = item.get_closest_marker("timeout")
    timeout_s = float(own.args[0] if own and own.args else item.config.getini("timeout") or 0)
    relay.add_marker(pytest.mark.timeout(timeout_s and timeout_s + START_UP_S))
    return relay


class Relay(pytest.Item):
    """Stands in for the test, so that none of its fixtures is set up on the real network."""

    def __init__(self, *, test: pytest.Item, **node: object) -> None:
        super().__init__(**node)  # type: ignore[arg-type]
        self.test = test

    def reportinfo(self) -> tuple[os.PathLike[str] | str, int | None, str]:
        return self.test.reportinfo()

    def runtest(self) -> None:
        need("unshare")
        need("ip")
        if refusal := _refusal():
            missing(f"this machine allows no private network: {refusal}")
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            code = self._run_inside(folder)
            output = (folder / "output").read_text(errors="replace")
            if code:
                pytest.fail(f"in its private network:\n{output}", pytrace=False)
            print(output)
            skipped = ElementTree.parse(folder / "report.xml").find(".//skipped")
        if skipped is not None:
            outcome = pytest.xfail if skipped.get("type") == "pytest.xfail" else pytest.skip
            outcome(skipped.get("message", ""))

    def _run_inside(self, folder: Path) -> int:
        command = [str(SCRIPT), sys.executable, "-m", "pytest", self.nodeid, "-q", "-rP"]
        command += ["-p", "no:cacheprovider", f"--basetemp={folder}/tmp"]
        command += [
            "--disable-plugin-autoload",
            "-p",
            "timeout",
            "-p",
            "asyncio",
        ]  # to start sooner
        command += [f"--junitxml={folder}/report.xml"]
        env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        with (folder / "output").open("wb") as output:
            process = subprocess.Popen(
                command,
                cwd=self.config.rootpath,
                env=env | {INSIDE: "1"},
                stdout=output,
                stderr=output,
                process_group=0,
            )
        try:
            return process.wait()
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            raise


@functools.cache
def _refusal() -> str:
    trial = subprocess.run([SCRIPT, "true"], capture_output=True, text=True, check=False)
    return (trial.stderr.strip() or "private-net failed") if trial.returncode else ""
