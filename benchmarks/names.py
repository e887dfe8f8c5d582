"""What wrong names cost, since each one invites a search for the name that was meant.

`check` gets a mapping of 400 segments under five scenes, once valid and once with every segment
renamed; each time is the best of five runs. `network` plays 8 universes beside 4000 idle segments,
while OSC and the API are each sent 20 wrong names a second, no two alike.
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.harness import LATE_FRAMES, Job, Running, measure
from benchmarks.report import Figure
from tests.support import packets
from tests.support.console import repeating
from tests.support.gateway import COMMAND
from tests.support.venue import Settings


def add_steps(mapping: Settings, count: int, name: str = "foyer-stairs-step") -> None:
    mapping["strips"]["stairs"] = contenders.strip(count)
    for at in range(count):
        mapping["segments"][f"{name}-{at}"] = {"strip": "stairs", "offset": at, "count": 1}


def check_s(name: str, *, is_valid: bool) -> float:
    looks = {f"foyer-stairs-step-{at}": {"brightness": 0.5} for at in range(400)}
    scenes = {f"cue{number}": {"segments": looks} for number in range(5)}
    mapping: Settings = {"version": 1, "strips": {}, "segments": {}, "scenes": scenes}
    add_steps(mapping, len(looks), name)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "mapping.yaml")).write_text(json.dumps(mapping, indent=2))
        begun = time.monotonic()
        done = subprocess.run([COMMAND, "check", path], capture_output=True, text=True, check=False)
        taken_s = time.monotonic() - begun
    said = done.stdout + done.stderr
    assert done.returncode == 0 if is_valid else "foyer-stairs-step-0" in said, said
    return taken_s


def in_a_file() -> Iterator[Figure]:
    rounds = [
        (check_s("foyer-stairs-step", is_valid=True), check_s("foyer-stair-tread", is_valid=False))
        for _ in range(effort.choose(5, quick=1))
    ]
    valid_s, renamed_s = map(min, zip(*rounds, strict=True))
    yield Figure("a valid file, s", valid_s)
    yield Figure("400 renamed segments, over that", renamed_s / valid_s, at_most=1.3)


def with_idle_steps(mapping: Settings) -> None:
    mapping["inputs"] = {"osc": {}}
    add_steps(mapping, 4000)


@contextmanager
def asked_for_wrong_names(job: Job, folder: Path) -> Iterator[Running]:
    with contenders.gateway(job, folder) as running:
        gateway = running.gateway
        assert gateway

        def ask(number: int) -> None:
            gateway.send("osc", packets.osc(f"/segment/foyer-stair-tread-{number}/on", 1))
            look = {"segment": f"foyer-stairs-stop-{number}", "on": True}
            assert gateway.post("/api/look", look).status == 422

        with repeating(ask, fps=20, seconds=60):
            yield running


def from_the_network() -> Iterator[Figure]:
    result = measure(asked_for_wrong_names, Job(universes=8, edit_mapping=with_idle_steps))
    yield from result.figures("among wrong names", whole_percent=99)
    yield Figure("the worst lag, frames", result.worst_lag_frames, at_most=LATE_FRAMES)
