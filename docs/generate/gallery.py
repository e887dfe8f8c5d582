"""The effects and palettes: their tables, and a contact sheet for each family."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from docs.generate.markdown import codes, sentences, table
from effects import EFFECTS, FAMILIES, PALETTES
from effects.effect import Effect
from effects.grid import Grid
from effects.inputs import Inputs
from effects.lettering import line_of

_USUAL_MEANINGS = {"How fast it moves.", "The colours.", "The background.", "Which way it runs."}
_ORDER = ("text", "value", "size", "intensity", "speed", "direction", "palette", "color2", "color3")
_AMBER = np.array([[1, 0.6, 0.1, 0]], np.float32)
_PAPER, _GAP, _ZOOM = 40, 4, 3
_STRIP, _MATRIX, _HEIGHT = (60, 1), (24, 16), 48
_STRIP_TIMES, _MATRIX_TIMES = np.arange(_HEIGHT) / 12, (0.52, 1.05, 1.7, 2.35)
_TIME_LAPSE = {"sunrise": 250, "stack": 4}


def effects() -> str:
    headings = ("Effect", "Level", "Shows", "Takes")
    return "\n\n".join(
        f"### {title}\n\n![{title}](gallery/{family}.png)\n\n"
        + table(headings, map(_effect_row, _members(family)))
        for family, title in FAMILIES.items()
    )


def palettes() -> str:
    rows = ((f"`{name}`", each.level, each.description) for name, each in PALETTES.items())
    return "![The palettes](gallery/palettes.png)\n\n" + table(
        ("Palette", "Level", "Colours"), rows
    )


def redraw(docs: Path) -> Iterator[Path]:
    """Writes the sheets that look different now, whatever bytes an encoder made of them."""
    sheets = {family: np.vstack([*map(_effect_picture, _members(family))]) for family in FAMILIES}
    for name, sheet in (sheets | {"palettes": _palette_sheet()}).items():
        file = docs / "gallery" / f"{name}.png"
        if not (file.exists() and _looks_like(np.array(Image.open(file)), sheet)):
            Image.fromarray(sheet).save(file, optimize=True)
            yield file


def _looks_like(old: np.ndarray, new: np.ndarray) -> bool:
    """Processors round differently, which may move a few pixels at hard edges."""
    return old.shape == new.shape and np.mean(np.abs(old.astype(int) - new) > 2) < 0.0005


def _members(family: str) -> list[Effect]:
    return [each for each in EFFECTS.values() if each.family == family]


def _effect_row(effect: Effect) -> tuple[object, ...]:
    uses = {key: effect.uses[key] for key in _ORDER if key in effect.uses}
    usual = [key for key, meaning in uses.items() if meaning in _USUAL_MEANINGS]
    takes = [f"`{key}`: {meaning}" for key, meaning in uses.items() if key not in usual]
    shows = sentences(
        effect.description,
        "It has its own colours" if effect.has_own_colours else None,
        f"Also called {codes(effect.other_names)}" if effect.other_names else None,
    )
    return (
        f"`{effect.name}`",
        effect.level,
        shows,
        "<br>".join(filter(None, [*takes, codes(usual)])),
    )


def _effect_picture(effect: Effect) -> np.ndarray:
    strip = np.vstack([_frame(effect, _STRIP, t) for t in _STRIP_TIMES]).repeat(_ZOOM, axis=1)
    matrices = [_frame(effect, _MATRIX, t).repeat(_ZOOM, 0).repeat(_ZOOM, 1) for t in _MATRIX_TIMES]
    return _side_by_side(_label(effect.name, _HEIGHT), strip, *matrices)


def _frame(effect: Effect, shape: tuple[int, int], t: float) -> np.ndarray:
    look = Inputs.plain(np.array([t * _TIME_LAPSE.get(effect.name, 1)]), _AMBER)
    picture = effect.paint(Grid.whole(shape), replace(look, value=look.size, texts=["Olé 21°C"]))
    return _bytes(np.broadcast_to(picture, (shape[0] * shape[1], 4))).reshape(*shape[::-1], 3)


def _palette_sheet() -> np.ndarray:
    places, height = np.linspace(0, 1, 160), 20
    rows = [
        _side_by_side(_label(name, height), _bytes(each.at(places))[None].repeat(height, axis=0))
        for name, each in PALETTES.items()
        if each.stops
    ]
    rows += [np.full_like(rows[0], _PAPER)] * (len(rows) % 2)
    return np.hstack(np.vsplit(np.vstack(rows), 2))


def _label(name: str, height: int) -> np.ndarray:
    ink = line_of(name, 2, height // 2, 10)[0].repeat(2, axis=0).repeat(2, axis=1)
    ink = np.pad(ink, ((0, 0), (0, 150 - ink.shape[1])))
    return np.where(ink, 255, _PAPER).astype(np.uint8)[..., None].repeat(3, axis=2)


def _bytes(picture: np.ndarray) -> np.ndarray:
    return np.rint(picture[:, :3] * 255).astype(np.uint8)


def _side_by_side(*pictures: np.ndarray) -> np.ndarray:
    margins = ((_GAP // 2, _GAP // 2), (0, _GAP), (0, 0))
    return np.hstack([np.pad(each, margins, constant_values=_PAPER) for each in pictures])
