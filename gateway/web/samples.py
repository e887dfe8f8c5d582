"""The moving samples in the dashboard's effect and palette pickers. They are no part of the API.

The page asks for one second at a time, of the choices that are on its screen. An effect keeps no
state, so a second's frames are painted in one call, as if they were so many segments.
"""

import asyncio
from collections.abc import Iterator
from dataclasses import replace
from http import HTTPStatus
from itertools import chain
from typing import Literal

import numpy as np
from aiohttp import web
from numpy.typing import NDArray
from pydantic import BaseModel, Field, ValidationError

from effects.catalogue import Catalogue
from effects.effect import Effect
from effects.grid import Field as Numbers
from effects.grid import Grid, Picture
from effects.inputs import Inputs
from effects.palette import AUTO, Palette
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.desk import Desk
from gateway.show.looks.look import Look
from gateway.web.errors import HttpError
from gateway.web.route import BINARY

_FPS = 20
_MOST_NAMES = 64
_STRIP = (36, 1)
_LARGEST_MATRIX = (24, 12)
_REPEAT_S, _RUN_S = 8, 6
"""An effect with a beginning starts over this often. If it has an end, it gets there this soon."""
_LONGEST_RUN_S = 7200
_STILL_S = 3


class _Request(BaseModel):
    target: str
    property: Literal["effect", "palette"]
    names: list[str] = Field(min_length=1, max_length=_MOST_NAMES)
    second: int = Field(ge=0, le=10**9)


class Samples:
    """Paints what a target's look would be with other effects or palettes.

    The answer is a byte each for the width, the height and the number of frames. Then come each
    name's frames, with red, green, blue and 255 for each pixel, as a browser's canvas takes them.
    """

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._slicer = TimeSlicer()
        self._tried: dict[str, Effect] = {}

    async def send(self, request: web.Request) -> web.Response:
        try:
            asked = _Request.model_validate_json(await request.read())
        except ValidationError:
            raise HttpError(HTTPStatus.BAD_REQUEST, "malformed", "this names no samples") from None
        if asked.property == "effect":
            await self._try_out(asked.names)
        if asked.target not in self._desk.targets:
            return web.Response(status=HTTPStatus.NO_CONTENT)  # a reload has just removed it
        parts = [part async for some in self._slicer.slices(self._parts(asked)) for part in some]
        return web.Response(body=b"".join(parts), content_type=BINARY)

    async def _try_out(self, names: list[str]) -> None:
        """An effect's first picture compiles it or loads a font, so that is made in a thread."""
        for effect in filter(None, map(self._desk.plan.catalogue.effects.get, names)):
            if self._tried.get(effect.name) is not effect:
                self._tried[effect.name] = effect
                grid = Grid.whole(_LARGEST_MATRIX)
                await asyncio.to_thread(_painted, effect, AUTO, Look(), grid, np.zeros(1))

    def _parts(self, asked: _Request) -> Iterator[bytes]:
        """Reads the desk at once, since the painting may outlast the plan."""
        catalogue, look = self._desk.plan.catalogue, self._desk.look(asked.target)
        shape = self._shape(asked.target)
        grid = Grid.whole(*[shape] * _FPS).towards(look.direction)
        times = asked.second + np.arange(_FPS) / _FPS

        def frames(name: str) -> bytes:
            chosen = look.model_copy(update={asked.property: name})
            effect = catalogue.effects.get(chosen.effect) or catalogue.effect_at(0)
            palette = catalogue.palettes.get(chosen.palette) or catalogue.palette_at(0)
            return _for_a_screen(_painted(effect, palette, look, grid, times)).tobytes()

        return chain([bytes([*shape, _FPS])], map(frames, asked.names))

    def _shape(self, target: str) -> tuple[int, int]:
        """A short strip or, for a matrix, a small one of about its proportions."""
        segment = self._desk.plan.segments.get(target)
        if not segment or segment.height == 1:
            return _STRIP
        widest, tallest = _LARGEST_MATRIX
        height = min(segment.height, tallest)
        return min(max(round(segment.width * height / segment.height), 1), widest), height


def still(look: Look, catalogue: Catalogue, pixels: int) -> Picture:
    """A look's brightest frame in one second, as red, green and blue, at full brightness."""
    effect = catalogue.effects.get(look.effect) or catalogue.effect_at(0)
    palette = catalogue.palettes.get(look.palette) or catalogue.palette_at(0)
    grid = Grid.whole(*[(pixels, 1)] * _FPS).towards(look.direction)
    picture = _painted(effect, palette, look, grid, _STILL_S + np.arange(_FPS) / _FPS)
    frames = _for_a_screen(picture).reshape(_FPS, pixels, -1)[..., :3] / np.float32(255)
    return np.asarray(frames[frames.sum(axis=(1, 2)).argmax()], np.float32)


def film(effect: Effect, shape: tuple[int, int], seconds: int) -> bytes:
    """An effect's first seconds with the default look, in the form of a sample."""
    grid = Grid.whole(*[shape] * _FPS)
    pictures = (
        _painted(effect, AUTO, Look(), grid, second + np.arange(_FPS) / _FPS)
        for second in range(seconds)
    )
    frames = (_for_a_screen(each).tobytes() for each in pictures)
    return bytes([*shape, seconds * _FPS]) + b"".join(frames)


def _painted(effect: Effect, palette: Palette, look: Look, grid: Grid, times: Numbers) -> Picture:
    """At the effect's natural pace. A `value` rises and falls, to show what it does."""
    color, color2, color3, size, intensity = (
        np.full((len(times), *np.shape(each)), each, np.float32)
        for each in (look.color, look.color2, look.color3, look.size, look.intensity)
    )
    value = (0.55 + 0.4 * np.sin(times)).astype(np.float32)
    texts = [look.text or "Hello"] * len(times)
    inputs = Inputs(times, color, color2, color3, size, intensity, value, palette, texts)
    if effect.has_beginning:
        inputs = replace(inputs, t=times % _REPEAT_S * _haste(effect, grid, inputs))
    picture = effect.paint(grid, inputs)
    return grid.spread(picture) if len(picture) == len(times) else picture


def _haste(effect: Effect, grid: Grid, inputs: Inputs) -> float:
    """By how much to speed up an effect that takes long to reach its end, such as a sunrise."""
    times = np.geomspace(_RUN_S, _LONGEST_RUN_S, len(inputs.t))
    frames = effect.paint(grid, replace(inputs, t=times)).reshape(len(times), -1)
    has_ended = (frames == frames[-1]).all(axis=1)
    return float(times[has_ended.argmax()]) / _RUN_S if has_ended[-3:].all() else 1.0


def _for_a_screen(picture: Picture) -> NDArray[np.uint8]:
    """A look's levels are before gamma, as a screen's are. White LEDs add to all three colours."""
    levels = picture[:, :3] + picture[:, 3:4] if picture.shape[1] > 3 else picture
    dots = np.full((len(picture), 4), 255, np.uint8)
    dots[:, :3] = levels.clip(0, 1) * 255 + 0.5
    return dots
