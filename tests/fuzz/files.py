"""The targets for files: mappings, formulas, clips and a Pi's boot settings."""

import io
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

from effects.formula import Definition
from effects.grid import Grid
from effects.inputs import Inputs
from gateway.protocols import fseq
from hardware.machine import Machine
from hardware.machine.pi import find_pi
from mappings.errors import MappingError
from mappings.loader import load
from tests.fuzz.common import STORED
from tests.support import fseq as sequences


def mapping(folder):
    path = folder / "mapping.yaml"

    def feed(data):
        path.write_bytes(data)
        with suppress(MappingError):
            load(path)

    examples = Path(sys.modules["mappings"].__file__).parent.glob("examples/*.yaml")
    own = b"""version: 1
strips: {s: {part: APA102, pixels: 9, output: spi}}
palettes: {a: [rgb(9, 0, 0), 2700K], b: {0: red, 30%: "#00f"}}
effects:
  c: {color: noise(x, t), palette: a}
  d:
    let: {e: p - t}
    level: |
      wave(e)  # why
      * size
"""
    return feed, [own, *(each.read_bytes() for each in (STORED / "mapping.yaml", *examples))]


def formula(folder):
    warnings.simplefilter("error")
    grids = Grid.whole((5, 1)), Grid.whole((3, 2), (1, 1)).towards("around")

    def feed(data):
        level, *others = data.decode(errors="replace").split("@")
        definition = Definition(level, *others[:1], let=dict(zip("abc", others[1:], strict=False)))
        if definition.mistakes():
            return
        effect = definition.effect("own", 200, {})
        for grid in grids:
            segments = len(grid.counts)
            look = Inputs.plain(np.full(segments, 3e7), np.ones((segments, 4), np.float32))
            picture = effect.paint(grid, look)
            assert picture.dtype == np.float32
            assert len(picture) in (segments, len(grid.index))
            assert ((picture >= 0) & (picture <= 1.0001)).all()

    return feed, [
        b"wave(p * 3 - t) ** (1 + 4 * intensity)@noise(x * 2, y * 2, t / 4)",
        b"a if 0 < b <= 1 and not i % 2 else 1 / 0@log(-a)@random(i, floor(t))@sin(a) // size",
        b"clamp(t, 1e3, n) ? smoothstep(0, x, -t) : mix(tri(z), 2 ^ row, square(t, .1)) # why",
    ]


def clip(folder):
    def feed(data):
        with suppress(fseq.FseqError):
            reader = fseq.Reader(io.BytesIO(data), range(2, 14))
            last = reader.header.frames - 1
            for number in 0, min(1, last), last, last // 2:
                assert len(reader.frame(number)) == 12
            reader.verify(1 << 20)

    frames = [bytes([number] * 9) for number in range(25)]
    seeds = [
        sequences.version_2(frames, compression=compression, ranges=ranges)
        for compression in sequences.CODES
        for ranges in ([], [(1, 4), (9, 5)])
    ]
    return feed, [sequences.version_1(frames), *seeds]


def boot(folder):
    (folder / "proc/device-tree").mkdir(parents=True)
    (folder / "proc/device-tree/model").write_text("Raspberry Pi 4 Model B")
    (folder / "boot").mkdir()

    def feed(data):
        (folder / "boot/config.txt").write_bytes(data)
        pi = find_pi(Machine(folder))
        pi.number("core_freq", 0), pi.is_on("spi"), pi.has_overlay("spi1-1cs")

    return feed, [b"[pi4]\ncore_freq=500\n[all]\ninclude more.txt\ndtparam=spi=on\ndtoverlay=a,b=1"]
