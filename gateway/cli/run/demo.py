"""The demo: what `pixelgate run` does without a file."""

import colorsys
import socket
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from gateway.protocols.fseq import Writer
from mappings.loader import EXAMPLES, load
from mappings.model.clips import Clip, Playlist, PlaylistStep
from mappings.model.commands import Play
from mappings.plan import Plan

WELCOME = Play(name="opening")
"""What the demo begins with. It ends by itself, so that it undoes nothing that a visitor sets."""
_OPENING = Playlist(
    steps=(PlaylistStep(scene="welcome", duration=1), PlaylistStep(play="marquee", duration=6))
)


def load_demo() -> Plan:
    """The demo's plan. It takes another port if the dashboard's usual one is in use."""
    plan = load(EXAMPLES / "demo.yaml")
    assert plan.mapping.web
    web = plan.mapping.web.model_copy(update={"port": _port_or_another(plan.mapping.web.port)})
    file = Path(_folder().name, "marquee.fseq")
    if not file.exists():
        write_marquee(file, plan.segments["sign"].width)
    clips = {"marquee": Clip(file=file, segments=("sign",), loop=True, fade=1)}
    update = {"web": web, "clips": clips, "playlists": {"opening": _OPENING}}
    return replace(plan, mapping=plan.mapping.model_copy(update=update))


@cache
def _folder() -> TemporaryDirectory[str]:
    """A temporary folder for the demo's clip, which is removed when the process ends."""
    return TemporaryDirectory(prefix="pixelgate-demo-")


@cache
def _port_or_another(port: int) -> int:
    try:
        server = socket.create_server(("127.0.0.1", port))
    except OSError:
        server = socket.create_server(("127.0.0.1", 0))
    with server:
        return int(server.getsockname()[1])


_NAME = """\
.....#............#............#......
..................#............#......
###..#.#...#..##..#..###..##..###..##.
#..#.#..#.#..#..#.#.#..#....#..#..#..#
#..#.#...#...####.#.#..#..###..#..####
###..#..#.#..#....#..###.#..#..#..#...
#....#.#...#..###.#....#..###..##..###
#....................##...............
"""
_STEP_MS = 25
_FRAMES_PER_COLUMN = 4


def write_marquee(path: Path, width: int) -> None:
    """Writes a looping clip that scrolls "pixelgate" across a matrix eight rows high."""
    letters = np.array([[cell == "#" for cell in row] for row in _NAME.split()])
    banner = np.pad(letters, ((0, 0), (width, 0)))
    columns = banner.shape[1]
    hues = np.array([colorsys.hsv_to_rgb(x / letters.shape[1], 1, 255) for x in range(columns)])
    picture = banner[:, :, None] * hues
    with path.open("wb") as file:
        writer = Writer(file, len(banner) * width * 3, _STEP_MS, columns * _FRAMES_PER_COLUMN)
        for column in range(columns):
            here, next_one = (np.roll(picture, -column - n, axis=1)[:, :width] for n in (0, 1))
            for share in np.arange(_FRAMES_PER_COLUMN) / _FRAMES_PER_COLUMN:
                writer.write((here + (next_one - here) * share).astype(np.uint8).tobytes())
        writer.finish()
