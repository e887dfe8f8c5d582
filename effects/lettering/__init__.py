"""Lays a message out for a matrix, in the largest letters that fit. Each layout is made once."""

from functools import lru_cache

import numpy as np

from effects.lettering.fonts import FONTS, Face, Ink

__all__ = ["LEAST_HEIGHT", "Ink", "centred", "column_of", "line_of"]

LEAST_HEIGHT = 5
"""With fewer rows no letter can be read, and each becomes a block."""

_KEPT = 256


@lru_cache(_KEPT)
def line_of(message: str, width: int, height: int, tallest: int) -> tuple[Ink, int]:
    """A blank screen and then the message in one line, and the letters' height."""
    if height < LEAST_HEIGHT:
        face = Face(FONTS[0], max(width // 100, 1))
        line = _blocks(message, face, height)
    else:
        face = _faces(tallest)[0]
        line = face.written(message)
    return np.pad(_in_middle(line, line.shape[1], height), ((0, 0), (width, 0))), face.height


@lru_cache(_KEPT)
def column_of(message: str, width: int, height: int, tallest: int) -> tuple[Ink, int]:
    """A blank screen and below it the message in centred lines, and the letters' height."""
    faces, words = _faces(tallest), message.split()
    fitting = (each for each in faces if all(each.width_of(word) <= width for word in words))
    face = next(fitting, faces[-1])
    return np.pad(_paragraph(message, face, width), ((height, 0), (0, 0))), face.height


@lru_cache(_KEPT)
def centred(message: str, width: int, height: int, tallest: int) -> Ink:
    """One screen, with the message in its middle. One that cannot fit loses both its ends."""
    if height < LEAST_HEIGHT:
        return _in_middle(_blocks(message, Face(FONTS[0], 1), height), width, height)
    faces, words = _faces(tallest), message.split()
    for face in faces:
        if all(face.width_of(word) <= width for word in words):
            paragraph = _paragraph(message, face, width)
            if len(paragraph) <= height:
                return _in_middle(paragraph, width, height)
    return _in_middle(faces[-1].written(message), width, height)


def _faces(tallest: int) -> list[Face]:
    """Those of at most that height, or else the smallest. The tallest and finest comes first."""
    faces = [Face(font, n + 1) for font in FONTS for n in range(tallest // font.height)]
    return sorted(faces, key=lambda each: (-each.height, each.scale)) or [Face(FONTS[0], 1)]


def _blocks(message: str, face: Face, height: int) -> Ink:
    return face.written(message).any(axis=0, keepdims=True).repeat(height, axis=0)


def _paragraph(message: str, face: Face, width: int) -> Ink:
    """Breaks lines between words, and inside a word that is too wide."""
    lines = [""]
    for word in message.split():
        if face.width_of(longer := f"{lines[-1]} {word}".lstrip()) <= width:
            lines[-1] = longer
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and face.width_of(lines[-1] + letter) > width:
                lines.append("")
            lines[-1] += letter
    return np.concatenate([_in_middle(face.written(each), width, face.height) for each in lines])


def _in_middle(ink: Ink, width: int, height: int) -> Ink:
    """Padded or cut to that size. Rows are cut from the foot, where only descenders are."""
    ink = ink[:height, max(ink.shape[1] - width, 0) // 2 :][:, :width]
    top, left = (height - len(ink)) // 2, (width - ink.shape[1]) // 2
    screen = np.zeros((height, width), bool)
    screen[top : top + len(ink), left : left + ink.shape[1]] = ink
    return screen
