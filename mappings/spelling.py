"""Finds the name that a wrong one was meant to be, fast enough for the event loop.

Two words are as alike as the share of their characters that they have in common, in order. That
is their longest common subsequence, which Hyyrö's bit-parallel method finds with one bit for
each character of a name. Here it runs on all the names at once.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

_ALIKE_ENOUGH = 0.65
_WIDEST = 64
"""The bits of the widest integer, and so how many of a name's characters are compared."""
_PADDING = 0
_KEPT_ANSWERS = 4096

_Occurrences = tuple[NDArray[np.intp] | slice, NDArray[Any]]
"""Which names to look at for a character, and for each a bit at every position that holds it."""


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that is most like `word`, in any case, unless none is much like it."""
    names = tuple(choices)
    return _speller(names).closest(word.lower()) if names else None


class _Speller:
    """An index of a set of names, for finding the one that is closest to a word."""

    def __init__(self, names: tuple[str, ...]) -> None:
        by_folded = {name.lower(): name for name in names}
        folded = sorted(by_folded, reverse=True)  # so that their order never decides a tie
        self._names = [by_folded[each] for each in folded]
        self._lengths = np.minimum([len(each) for each in folded], _WIDEST)
        self._width = max(int(self._lengths.max()), 1)
        self._bits = np.min_scalar_type((1 << self._width) - 1)
        # Sixteen bits tell characters apart well enough, and numpy sorts those in linear time.
        codes = np.array(folded, f"U{self._width}").view(np.uint32).astype(np.uint16)
        self._places = np.argsort(codes, kind="stable").astype(np.uint32)
        self._codes = codes[self._places]
        self._found: dict[int, _Occurrences] = {}
        self._answers: dict[str, str | None] = {}

    def closest(self, word: str) -> str | None:
        if 2 * self._width < _ALIKE_ENOUGH * (len(word) + self._width):
            return None
        # Each thread keeps to the dict that it began with, so a full one is replaced.
        answers = self._answers = self._answers if len(self._answers) < _KEPT_ANSWERS else {}
        if word not in answers:
            likeness = 2 * self._in_common(word) / np.maximum(self._lengths + len(word), 1)
            best = likeness.argmax()
            answers[word] = self._names[best] if likeness[best] >= _ALIKE_ENOUGH else None
        return answers[word]

    def _in_common(self, word: str) -> NDArray[np.uint8]:
        """For each name, the length of its longest common subsequence with `word`."""
        unmatched = ~np.zeros(len(self._names), self._bits)
        for character in word:
            if found := self._occurrences(ord(character) & 0xFFFF):
                names, masks = found
                before = unmatched[names]
                hits = before & masks
                carried = before + hits
                before ^= hits
                before |= carried
                unmatched[names] = before
        return np.bitwise_count(~unmatched)

    def _occurrences(self, code: int) -> _Occurrences | None:
        if code in self._found:
            return self._found[code]
        first = self._codes.searchsorted(np.uint16(code))
        end = self._codes.searchsorted(np.uint16(code), "right")
        if first == end or code == _PADDING:
            return None
        name, position = np.divmod(self._places[first:end], self._width)
        masks = np.zeros(len(self._names), self._bits)
        np.add.at(masks, name, 1 << position.astype(self._bits))
        # Picking names out pays only for a rare character, of which a large alphabet has many.
        holders = np.flatnonzero(masks)
        names = holders if 4 * len(holders) < len(masks) else slice(None)
        self._found[code] = names, masks[names]
        return self._found[code]


_speller = lru_cache(maxsize=8)(_Speller)
