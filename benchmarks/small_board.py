"""Five effects on five short strips, with a tenth of a core: a stand-in for a Pi Zero 2.

The kernel's CPU quota gives the gateway 2 ms in every 20. It needs root. Meanwhile the blackout is
switched on and off over HTTP, and each is timed until every strip shows it.
"""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.looks import MIX, SMALL, Rig
from benchmarks.report import Figure
from benchmarks.scoring import BLACK, colour_of, frames_of, quantile
from benchmarks.shapes import WARM_UP_S

_QUOTA_US, _PERIOD_US = 2000, 20_000
_CGROUPS = Path("/sys/fs/cgroup")


@contextmanager
def _limited(pid: int) -> Iterator[None]:
    """Keeps a process in a control group of its own, of version 2 or else of version 1."""
    is_unified = (_CGROUPS / "cgroup.controllers").exists()
    root = _CGROUPS if is_unified else _CGROUPS / "cpu"
    group = root / f"pixelgate-benchmark-{os.getpid()}"
    group.mkdir()
    try:
        if is_unified:
            (group / "cpu.max").write_text(f"{_QUOTA_US} {_PERIOD_US}")
        else:
            (group / "cpu.cfs_period_us").write_text(str(_PERIOD_US))
            (group / "cpu.cfs_quota_us").write_text(str(_QUOTA_US))
        (group / "cgroup.procs").write_text(str(pid))
        yield
    finally:
        for each in (group / "cgroup.procs").read_text().split():
            (root / "cgroup.procs").write_text(each)
        group.rmdir()


def run() -> Iterator[Figure]:
    with (
        tempfile.TemporaryDirectory() as folder,
        contenders.gateway(SMALL, Path(folder)) as running,
    ):
        assert running.gateway
        rig, asked = Rig(SMALL, running), []
        rig.effects_percent(MIX)
        with _limited(running.pid):
            time.sleep(WARM_UP_S)
            rig.effects_percent(MIX)
            yield Figure("new frames a second", rig.fps(), at_least=30)
            for _ in range(effort.choose(20, quick=4)):
                asked.append(time.monotonic())
                running.gateway.post("/api/blackout", {"on": True})
                time.sleep(0.3)
                running.gateway.post("/api/blackout", {"on": False})
                time.sleep(0.5)
        recorded = [frames_of(device, asked[0]) for device in running.devices]
    dark = [[f.start for f in frames if colour_of(f.body) == BLACK] for frames in recorded]
    waits_ms = [1e3 * (max(next(t for t in each if t > at) for each in dark) - at) for at in asked]
    yield Figure("from a command until every strip shows it, median, ms", quantile(waits_ms, 0.5))
    yield Figure("the same at worst, ms", max(waits_ms), at_most=100)
