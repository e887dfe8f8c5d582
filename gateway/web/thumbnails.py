"""Still pictures of scenes, clips and playlists, for a remote's buttons. Everything here blocks.

A thumbnail is a few rows of colours: a scene's different looks, or moments of a clip.
"""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from gateway.protocols.fseq import FseqError, Reader
from gateway.show.clips.info import open_clip
from gateway.show.clips.layout import clip_layout, counts_from_first
from gateway.show.looks.look import Look
from gateway.web.samples import still
from mappings.compiling.channels import Place
from mappings.plan import Plan

Row = NDArray[np.floating]
"""Each pixel's red, green and blue from 0 to 1, as a screen takes them."""
Thumbnail = list[list[str]]
"""Rows of colours like #ff8000. It is empty if there is nothing to show."""

_COLUMNS, _ROWS = 16, 4
_MOST_LINES = 32
"""Of a scene, which may have thousands."""
_DIMMEST = 0.3
"""How bright a look is drawn that gives any light at all, so that its colour still shows."""
_SCREEN_GAMMA = 2.2
_WHITE, _PRIMARIES = (1, 1, 1), ((1, 0, 0), (0, 1, 0), (0, 0, 1))
_COOL, _WARM = (0.8, 0.9, 1), (1, 0.5, 0.2)
_TINTS = {
    "rgb": _PRIMARIES,
    "rgbw": (*_PRIMARIES, _WHITE),
    "rgbcw": (*_PRIMARIES, _COOL, _WARM),
    "w": (_WHITE,),
    "cw": (_COOL, _WARM),
    "rgb16": tuple(chain(*((each, (0, 0, 0)) for each in _PRIMARIES))),
}
"""The light that each of a pixel's channels gives, by a clip's mode."""


def of_scene(plan: Plan, name: str) -> Thumbnail:
    return _thumbnail(_scene_rows(plan, name))


def of_playable(plan: Plan, name: str) -> Thumbnail:
    """A playlist's has a row for each of its first steps."""
    if not (playlist := plan.mapping.playlists.get(name)):
        return _thumbnail(_clip_rows(plan, name, _ROWS))
    steps = (
        _clip_rows(plan, step.play, 1) if step.play else _scene_rows(plan, step.scene or "")
        for step in playlist.steps[:_ROWS]
    )
    return _thumbnail(row for rows in steps for row in islice(rows, 1))


def _scene_rows(plan: Plan, name: str) -> Iterator[Row]:
    if not (scene := plan.mapping.scenes.get(name)):
        return
    lines = islice(chain(scene.segments.values(), scene.overlays.values()), _MOST_LINES)
    looks = [Look(on=True).changed(each.spelt_as_in(plan.values)) for each in lines]
    for look in looks or [Look(on=True)]:  # a scene may set the master alone
        if look.pixels:
            levels = look.canvas(len(look.pixels) // 8) / np.float32(255)
            row: Row = levels[:, :3] + levels[:, 3:]
        else:
            row = still(look, plan.catalogue, _COLUMNS)
        level = look.on * look.brightness * (1 if scene.master is None else scene.master)
        yield row * (level and _DIMMEST + (1 - _DIMMEST) * level)


def _clip_rows(plan: Plan, name: str, count: int) -> Iterator[Row]:
    """Evenly spaced frames. A file that cannot be read is a fault that the dashboard shows."""
    if not (clip := plan.mapping.clips.get(name)):
        return
    layout = clip_layout(plan, clip)
    try:
        file, _ = open_clip(plan.resolve(clip.file))
        with file:
            reader = Reader(file, layout.sources, from_first=counts_from_first(clip))
            for part in range(count if layout.places else 0):
                frame = reader.frame(int(reader.header.frames * (part + 0.5) / count))
                light = np.concatenate([_light(frame, each) for each in layout.places.values()])
                yield light ** (1 / _SCREEN_GAMMA)
    except (FseqError, OSError):
        return


def _light(frame: bytes, place: Place) -> Row:
    levels = np.frombuffer(frame[place.first : place.end], np.uint8).reshape(place.pixels, -1)
    return levels @ np.array(_TINTS[place.mode], np.float32) / np.float32(255)


def _thumbnail(rows: Iterator[Row]) -> Thumbnail:
    """The first rows that differ."""
    return [list(each) for each in dict.fromkeys(map(_colours, rows))][:_ROWS]


def _colours(row: Row) -> tuple[str, ...]:
    """Each column has the brightest of its pixels, so that a few sparks are not lost."""
    stretched = np.repeat(row, -(-_COLUMNS // len(row)), axis=0)
    brightest = [each[each.sum(axis=1).argmax()] for each in np.array_split(stretched, _COLUMNS)]
    levels = np.rint(np.clip(brightest, 0, 1) * 255).astype(np.uint8)
    return tuple(f"#{each.tobytes().hex()}" for each in levels)
