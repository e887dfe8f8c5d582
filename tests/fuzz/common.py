"""What several targets use."""

from pathlib import Path

from effects.grid import Grid
from gateway.show.looks.animations import EffectBatch

STORED = Path(__file__).parents[1] / "compatibility" / "version-1"
NEXT = b"\xfe\xfe"
"""Divides one input into several packets."""


def render_all(desk):
    animations = desk.animations
    for rows in animations.rows_of(desk.looks)[:, None]:
        for key, _ in animations.alike(rows, 1e9):
            EffectBatch(animations, key, rows, Grid.whole((4, 2))).play(1e9)
