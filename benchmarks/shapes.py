"""Whether the cost follows the pixels, however a mapping divides them.

Each benchmark shows the same number of pixels in a plain shape and in an awkward one, and compares
the gateway's CPU time over 3 s. Effects and fades run at `max_fps: 60`, and consoles send random
levels at 44 fps. Dropping frames would save CPU, so in both shapes the slowest strip must change at
90 % of that rate.
"""

import math
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import pairwise
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.contenders import strip
from benchmarks.harness import UNIVERSE_PIXELS, Job, cpu_s, send_frames
from benchmarks.report import Figure
from benchmarks.scoring import frames_of
from tests.support.venue import Settings

PIXELS, LOOK_FPS = 5000, 60
WARM_UP_S = 1.3
"""Looks are saved within a second of a change, and that is no part of a frame's cost."""
CHANNELS = {
    "rgb": (0, 3),
    "rgbw": (0, 4),
    "rgb16": (0, 6),
    "drgb": (1, 3),
    "drgbw": (1, 4),
    "w": (0, 1),
    "cw": (0, 2),
    "rgbcw": (0, 5),
    "solid": (3, 0),
    "fixture": (8, 0),
}
"""By mode: those of a segment, and those of each pixel."""
FIXTURE_RAINBOW = 10


@cache
def noise(frame: int) -> bytes:
    return random.Random(frame).randbytes(512)


def fixture_noise(frame: int, *, effect: int) -> bytes:
    """The strobe stays open, and the effect keeps its normal speed."""
    return b"".join(noise(frame)[at : at + 5] + bytes([0, effect, 128]) for at in range(0, 512, 8))


@dataclass(frozen=True)
class Shape:
    """One way of dividing the pixels, with the looks or the traffic that it shows."""

    title: str
    mapping: Settings
    looks: list[Settings] = field(default_factory=list)
    """Recalled in turn on every segment. The last one's fade lasts the whole measurement."""
    universes: int = 0
    slots: Callable[[int], bytes] = noise


def cut(segments: int, **more: object) -> Settings:
    count = PIXELS // segments
    each = ({"strip": "strip0", "offset": at, "count": count} for at in range(0, PIXELS, count))
    return {
        "strips": {"strip0": strip(PIXELS, **more)},
        "segments": {f"segment{number}": segment for number, segment in enumerate(each)},
    }


def in_looks(*looks: Settings) -> list[Shape]:
    return [
        Shape(title, cut(n, max_fps=LOOK_FPS), list(looks))
        for title, n in (("one segment", 1), ("1000 segments", 1000))
    ]


def in_mode(mode: str, slots: Callable[[int], bytes] = noise, **more: object) -> list[Shape]:
    own, per_pixel = CHANNELS[mode]
    one, many = cut(1, **more), cut(1000, **more)
    one["segments"]["segment0"]["sacn"] = {"universe": 1, "mode": mode}
    size = own + per_pixel * PIXELS // 1000
    for number, segment in enumerate(many["segments"].values()):
        universe, before = divmod(number, 512 // size)
        segment["sacn"] = {"universe": universe + 1, "address": size * before + 1, "mode": mode}
    spanned = math.ceil(PIXELS / (512 // per_pixel)) if per_pixel else 1
    return [
        Shape("one segment", one, universes=spanned, slots=slots),
        Shape("1000 segments", many, universes=universe + 1, slots=slots),
    ]


def across_strips() -> list[Shape]:
    strips = {f"strip{n}": strip(300, max_fps=LOOK_FPS) for n in range(32)}
    apart = {name: {"strip": name} for name in strips}
    joined = {"all": {"spans": list(apart.values())}}
    return [
        Shape(title, {"strips": strips, "segments": segments}, [{"effect": "plasma"}])
        for title, segments in (("32 segments", apart), ("one across 32 strips", joined))
    ]


def under_limits() -> list[Shape]:
    """Half an ampere a strip is well below what the random levels would draw."""
    segments = {f"s{n}": {"strip": f"strip{n}", "sacn": {"universe": n + 1}} for n in range(64)}

    def shape(title: str, limit: Settings, **more: Settings) -> Shape:
        strips = {f"strip{n}": strip(UNIVERSE_PIXELS, **limit) for n in range(64)}
        return Shape(title, {"strips": strips, "segments": segments, **more}, universes=64)

    return [
        shape("64 limits", {"max_current": "500mA"}),
        shape("one supply", {"supply": "main"}, supplies={"main": {"max_current": "32A"}}),
    ]


PAIRS: dict[str, tuple[list[Shape], float]] = {
    "rainbow": (in_looks({"effect": "rainbow"}), 3),
    "fades": (in_looks({"color": "#ff0010"}, {"color": "#00d0ff"}), 3),
    **{f"modes/{mode}": (in_mode(mode), 3) for mode in CHANNELS if mode != "fixture"},
    "modes/fixture": (in_mode("fixture", partial(fixture_noise, effect=0)), 3),
    "modes/fixture-effect": (
        in_mode("fixture", partial(fixture_noise, effect=FIXTURE_RAINBOW), max_fps=LOOK_FPS),
        3,
    ),
    "plasma": (across_strips(), 1.5),
    "supply": (under_limits(), 1.5),
}
"""The plain shape and the awkward one, and the highest ratio of their CPU."""


def cost(shape: Shape) -> tuple[float, float]:
    """The CPU in per cent, and how often a second the slowest strip changed."""
    seconds = effort.choose(3, quick=1)
    warm_up_s = WARM_UP_S if shape.looks else 0.4
    scenes = {
        f"cue{number}": {"segments": dict.fromkeys(shape.mapping["segments"], look)}
        for number, look in enumerate(shape.looks)
    }
    job = Job(universes=shape.universes, slots=shape.slots)
    job = replace(job, edit_mapping=lambda mapping: mapping.update(shape.mapping, scenes=scenes))
    warm_up = range(int(warm_up_s * job.fps))
    with tempfile.TemporaryDirectory() as folder:
        with contenders.gateway(job, Path(folder)) as running:
            assert running.gateway
            for number, scene in enumerate(scenes):
                cue = {"scene": scene, "fade": warm_up_s + seconds + 0.2 if number else 0}
                assert running.gateway.post("/api/scene", cue).status == 204
            send_frames(job, warm_up)  # With no universes, it only lets the time pass.
            begun, before_s = time.monotonic(), cpu_s(running.pid)
            send_frames(job, range(warm_up.stop, warm_up.stop + int(seconds * job.fps)))
            ended, used_s = time.monotonic(), cpu_s(running.pid) - before_s
        changes = min(
            sum(a.body != b.body for a, b in pairwise(frames) if begun <= b.start < ended)
            for frames in (frames_of(device, 0) for device in running.devices)
        )
    return 100 * used_s / (ended - begun), changes / (ended - begun)


def run(shapes: list[Shape], highest_ratio: float) -> Iterator[Figure]:
    cpu_percents = []
    for shape in shapes:
        cpu_percent, fps = cost(shape)
        cpu_percents.append(cpu_percent)
        due_fps = shape.mapping["strips"]["strip0"].get("max_fps", Job.fps)
        yield Figure(f"{shape.title}: CPU, %", cpu_percent)
        yield Figure(f"{shape.title}: new frames a second", fps, at_least=0.9 * due_fps)
    plain, awkward = cpu_percents
    yield Figure("CPU, the second over the first", awkward / plain, at_most=highest_ratio)
