"""The bitmap fonts in this folder, which are X11's "misc-fixed", and their letters as arrays."""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

Ink = NDArray[np.bool_]
"""Which pixels are lit, in rows from the top."""

_IN_NO_FONT = "\uffff"


class Font(NamedTuple):
    """A font, by the size of its cells."""

    width: int
    height: int


FONTS = (Font(4, 6), Font(5, 7), Font(5, 8), Font(6, 10))
_WIDE, _WIDER = "MWmwМШЩЖЮмшщжю", Font(6, 9)  # noqa: RUF001
"""Letters that look like H or n in four columns, and the font that has them in five."""


class Face(NamedTuple):
    """A font, with each of its pixels drawn as a square of `scale`."""

    font: Font
    scale: int

    @property
    def height(self) -> int:
        return self.font.height * self.scale

    def written(self, message: str) -> Ink:
        """One line, with no margin at either end."""
        line = np.hstack([np.zeros((self.font.height, 0), bool), *self._letters(message)])
        return line[:, :-1].repeat(self.scale, axis=0).repeat(self.scale, axis=1)

    def width_of(self, message: str) -> int:
        return (sum(each.shape[1] for each in self._letters(message)) - 1) * self.scale

    def _letters(self, message: str) -> list[Ink]:
        composed = unicodedata.normalize("NFC", " ".join(message.split()))
        return [_letter(self.font, character) for character in composed]


@lru_cache(4096)
def _letter(font: Font, character: str) -> Ink:
    """As wide as its ink, and a blank column. Digits have one width, so that a clock stays put."""
    if character == " " or unicodedata.category(character) in ("Cc", "Cf", "Cs", "Mn"):
        return np.zeros((font.height, font.width // 2 if character == " " else 0), bool)
    cell = _cell(_WIDER if font.width == 5 and character in _WIDE else font, font, character)
    if np.array_equal(cell, _cell(font, font, _IN_NO_FONT)):
        plain = unicodedata.normalize("NFKD", character)
        return np.hstack([_letter(font, each) for each in ("?" if plain == character else plain)])
    inked = np.flatnonzero(cell.any(axis=0))
    if character.isdecimal() or not len(inked):
        inked = np.array([0, font.width - 2])
    return np.pad(cell[:, inked[0] : inked[-1] + 1], ((0, 0), (0, 1)))


def _cell(source: Font, font: Font, character: str) -> Ink:
    """A character of the font `source`, in the rows of `font` and on its baseline."""
    from PIL import Image, ImageDraw

    image = Image.new("1", (source.width, font.height))
    baseline, _ = _loaded(font).getmetrics()
    ImageDraw.Draw(image).text((0, baseline), character, 1, _loaded(source), anchor="ls")
    return np.array(image, bool)


@cache
def _loaded(font: Font) -> "FreeTypeFont":
    from PIL import ImageFont

    file = Path(__file__).with_name(f"{font.width}x{font.height}.pcf.gz")
    return ImageFont.FreeTypeFont(str(file), font.height, layout_engine=ImageFont.Layout.BASIC)
