"""The time to the first light, and memory at 128 universes, against an earlier commit.

That is the last release, unless EARLIER in the environment names another. Both run from compiled
bytecode, with the same libraries and with the dashboard on.
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import contenders, effort
from benchmarks.harness import Job, cpu_s, rss_mib, send_frames
from benchmarks.report import Figure
from benchmarks.scoring import BLACK, colour_of, frames_of
from tests.support.gateway import Gateway
from tests.support.process import START_UP_S

RELEASE = "a6d109b"
_CHECKOUT = Path(__file__).parents[1]
_PACKAGES = "effects", "gateway", "hardware", "mappings"
_JOB = Job(universes=128)
_SHOW_S = 3


class _Start(NamedTuple):
    light_s: float
    cpu_s: float
    rss_mib: float


_TITLES = "to the first light, s", "CPU time until then, s", "memory in the show, MiB"


def run() -> Iterator[Figure]:
    commit = os.environ.get("EARLIER", RELEASE)
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", commit], cwd=_CHECKOUT)
        subprocess.run(["tar", "--extract"], input=archive, cwd=earlier, check=True)
        starts: dict[Path, list[_Start]] = {Path(earlier): [], _CHECKOUT: []}
        for source in starts:
            _prepare(source)
        for number in range(effort.choose(7, quick=2)):
            for source in list(starts)[:: -1 if number % 2 else 1]:
                starts[source].append(_measure(source))
    before, after = (map(median, zip(*each, strict=True)) for each in starts.values())
    for title, then, now in zip(_TITLES, before, after, strict=True):
        yield Figure(f"{title}: {commit}", then)
        yield Figure(f"{title}: now", now)
        yield Figure(f"{title}: ratio", now / then, at_most=1.1)


def _prepare(source: Path) -> None:
    """Compiles the source, and checks that it takes the place of what is installed."""
    for package in _PACKAGES:
        if (source / package).is_dir():
            compileall.compile_dir(source / package, quiet=1)
    command = [sys.executable, "-P", "-c", "import gateway; print(gateway.__file__)"]
    found = subprocess.check_output(command, env={"PYTHONPATH": str(source)}, text=True)
    assert Path(found.strip()).is_relative_to(source), f"{found} runs in place of {source}"


def _measure(source: Path) -> _Start:
    """Starts a gateway while a console is sending already."""
    mapping, env = contenders.mapping_for(_JOB), _JOB.env | {"PYTHONPATH": str(source)}
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Gateway(Path(folder), mapping, private=True, env=env)) as running,
    ):
        device, frame, begun = running.device("strip0"), 0, time.monotonic()
        running.start(wait=False)
        while not (lit := [f.start for f in frames_of(device, 0) if colour_of(f.body) != BLACK]):
            assert running.running, running.log()
            assert time.monotonic() - begun < START_UP_S, "no light"
            send_frames(_JOB, range(frame, frame + 1))
            time.sleep(1 / _JOB.fps)
            frame += 1
        used_s = cpu_s(running.pid)
        send_frames(_JOB, range(frame, frame + int(_SHOW_S * _JOB.fps)))
        return _Start(lit[0] - begun, used_s, rss_mib(running.pid))
