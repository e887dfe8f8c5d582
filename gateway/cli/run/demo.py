"""The demo: what `pixelgate run` does without a file."""

import colorsys
import secrets
import socket
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from gateway.protocols.fseq import Writer
from mappings.loader import EXAMPLES, load
from mappings.model.commands import Play
from mappings.model.web import Web
from mappings.plan import Plan

WELCOME = Play(name="opening")
"""What the demo begins with. It ends by itself, so that it undoes nothing that a visitor sets."""
_SIGN_COLUMNS = 20
_ONLY_IN_THE_COPY = """
clips:
  marquee: {file: marquee.fseq, segments: sign, loop: true, fade: 1s}

playlists:
  opening:
    steps:
      - {scene: welcome, duration: 1s}
      - {play: marquee, duration: 6s}

web:
  port: %d
  edit_token_file: edit-token
  remotes:
    bar: {token_file: staff-token, scenes: [welcome, evening, closed], play: marquee, dim: bar}
"""


def load_demo() -> Plan:
    """The demo's plan, from a copy that visitors may edit."""
    return load(_copy())


def edit_link(web: Web) -> str:
    """The link that opens the demo's dashboard with its edit token."""
    return f"{web.url}#token={_copy().with_name('edit-token').read_text()}"


@cache
def _copy() -> Path:
    """Writes the mapping and its files. It takes another port if the usual one is in use."""
    folder = Path(_folder().name)
    write_marquee(folder / "marquee.fseq", _SIGN_COLUMNS)
    for name in "edit-token", "staff-token":
        (folder / name).write_text(secrets.token_hex(8))
    more = _ONLY_IN_THE_COPY % _port_or_another(Web().port)
    path = folder / "demo.yaml"
    path.write_bytes((EXAMPLES / path.name).read_bytes() + more.encode())
    return path


@cache
def _folder() -> TemporaryDirectory[str]:
    """A private folder for the copy, which is removed when the process ends."""
    return TemporaryDirectory(prefix="pixelgate-demo-")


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
