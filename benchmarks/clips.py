"""An hour's clip of 128 universes, from its middle, beside the same frames as live sACN."""

import json
import random
import struct
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import contenders, effort
from benchmarks.harness import UNIVERSE_PIXELS, Job, cpu_s, rss_mib, send_frames
from benchmarks.report import Figure
from tests.support.fseq import assembled, packed
from tests.support.venue import Settings

UNIVERSES, FPS, HOUR_S = 128, 40, 3600
BLOCKS = 250
"""xLights writes at most 255, however long the sequence."""
BLOCK_FRAMES = HOUR_S * FPS // BLOCKS
PIXELS = UNIVERSES * UNIVERSE_PIXELS
SPARKLES = 200


def write_hour(path: Path) -> None:
    """A moving pattern with new noise in every frame. One block is written again and again."""
    chance = random.Random(0)
    pattern, frames = chance.randbytes(3 * PIXELS), []
    for number in range(BLOCK_FRAMES):
        frame = bytearray(pattern[3 * number :] + pattern[: 3 * number])
        for pixel in chance.sample(range(PIXELS), SPARKLES):
            struct.pack_into("3s", frame, 3 * pixel, chance.randbytes(3))
        frames.append(frame)
    block = packed(b"".join(frames), "zstd")
    blocks = [(number * BLOCK_FRAMES, block) for number in range(BLOCKS)]
    path.write_bytes(assembled(3 * PIXELS, HOUR_S * FPS, 1000 // FPS, "zstd", blocks))


def with_clip(clip: Path, folder: Path, mapping: Settings) -> None:
    """The gateway finds that it was playing, half an hour in."""
    mapping |= {"clips": {"hour": {"file": str(clip)}}, "state_dir": str(folder)}
    playing = {"name": "hour", "began_at": time.time() - HOUR_S / 2}
    (folder / "playing.json").write_text(json.dumps({"version": 1, "playing": playing}))


class Trial(NamedTuple):
    """The figures of one run, live or from the clip."""

    cpu_percent: float
    first_mib: float
    last_mib: float
    fps: float
    """On the slowest strip."""


def trial(clip: Path | None) -> Trial:
    seconds = effort.choose(16, quick=3)  # long enough to pass from one block to the next
    with tempfile.TemporaryDirectory() as name:
        edit = clip and partial(with_clip, clip, Path(name))
        job = Job(universes=UNIVERSES, fps=FPS, edit_mapping=edit)

        def play(frames: range) -> None:
            if clip:
                time.sleep(len(frames) / FPS)
            else:
                send_frames(job, frames)

        with contenders.gateway(job, Path(name)) as running:
            first_mib = rss_mib(running.pid)
            play(range(2 * FPS))
            since, before_s = time.monotonic(), cpu_s(running.pid)
            play(range(2 * FPS, (2 + seconds) * FPS))
            used_s, took_s = cpu_s(running.pid) - before_s, time.monotonic() - since
            last_mib = rss_mib(running.pid)
            frames = min(len(device.transfers(since)) for device in running.devices)
    return Trial(100 * used_s / took_s, first_mib, last_mib, frames / took_s)


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        write_hour(clip := Path(name, "hour.fseq"))
        rounds = [(trial(None), trial(clip)) for _ in range(effort.choose(3, quick=1))]
    live, played = (
        Trial(*map(median, zip(*own, strict=True))) for own in zip(*rounds, strict=True)
    )
    ratio, added_mib = played.cpu_percent / live.cpu_percent, played.last_mib - live.first_mib
    yield Figure("live: CPU, %", live.cpu_percent)
    yield Figure("clip: CPU, %", played.cpu_percent)
    yield Figure("clip: frames a second", played.fps, at_least=FPS - 1)
    yield Figure("the clip's CPU, as a multiple of live data's", ratio, at_most=1)
    yield Figure("memory beyond an idle gateway without clips, MiB", added_mib, at_most=50)
