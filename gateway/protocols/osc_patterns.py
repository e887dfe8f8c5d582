"""OSC 1.0's address patterns: ? * [a-z] [!a-z] {this,that}.

A level's names stand end to end, with a bit for each character. A match follows every place that
the pattern can have reached, in all names at once. So it never backtracks, and thousands of names
cost little more than one.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from gateway.protocols import MalformedError

MAX_STEPS = 100_000

_SPECIAL = re.compile(r"[*?\[\]{}]")
_TOKEN = re.compile(r"\*+|\?|\[[^\]]*\]|\{[^}]*\}|[^*?\[\]{}]+")
_CHARACTER_RANGE = re.compile(r"(.)(?:-(.))?", re.DOTALL)
_CHARACTERS_PER_STEP = 1024
_ADDRESSES_PER_STEP = 32
_STEPS_FOR_A_MASK = 16
_MAX_REMEMBERED_MASKS = 256


class TooMuchWorkError(Exception):
    """A packet's patterns take more than `MAX_STEPS` to match."""


@dataclass
class StepCounter:
    """Counts the steps spent on one packet's patterns, up to `MAX_STEPS`."""

    steps: int = 0

    def do(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise TooMuchWorkError


def is_pattern(address: str) -> bool:
    return _SPECIAL.search(address) is not None


class AddressIndex:
    """A set of addresses, arranged for matching patterns against them."""

    def __init__(self, addresses: Iterable[str]) -> None:
        self._addresses: dict[int, list[str]] = {}
        """The addresses, by how many levels they have."""
        for address in addresses:
            self._addresses.setdefault(address.count("/"), []).append(address)
        self._levels = {
            depth: [_Level([each.split("/")[at + 1] for each in alike]) for at in range(depth)]
            for depth, alike in self._addresses.items()
        }

    def match(self, pattern: str, work: StepCounter) -> list[str]:
        """The addresses that fit the pattern, in the order that they were given.

        Raises `MalformedError` or `TooMuchWorkError`.
        """
        parts = pattern.split("/")[1:]
        tokens = [_tokens(part) for part in parts]
        if not (levels := self._levels.get(len(parts))):
            return []
        addresses = self._addresses[len(parts)]
        pairs = zip(levels, parts, strict=True)
        named = [level.rows_named(part) for level, part in pairs if not is_pattern(part)]
        rows = min(named, key=len) if named else np.arange(len(addresses))
        for level, wanted in zip(levels, tokens, strict=True):
            if rows.size:
                rows = level.narrow(rows, wanted, work)
        return [addresses[row] for row in rows.tolist()]


class _Level:
    """The names that some addresses have at one level. A row is an address's number."""

    def __init__(self, name_of_row: Sequence[str]) -> None:
        self._numbers = {name: number for number, name in enumerate(dict.fromkeys(name_of_row))}
        self._number_of_row = np.array([self._numbers[name] for name in name_of_row])
        text = "".join(f"{name}\0" for name in self._numbers)
        self._codes = np.frombuffer(text.encode("utf-32-le"), "<u4")
        self._ends = np.flatnonzero(self._codes == 0)
        self._starts = _bits(np.roll(self._codes == 0, 1))
        self._any = _bits(self._codes != 0)
        self._steps = 1 + len(text) // _CHARACTERS_PER_STEP
        self._masks: dict[tuple[str, str], int] = {}

    def rows_named(self, name: str) -> NDArray[np.intp]:
        return np.flatnonzero(self._number_of_row == self._numbers.get(name, -1))

    def narrow(
        self, rows: NDArray[np.intp], tokens: list[str], work: StepCounter
    ) -> NDArray[np.intp]:
        """Those of the rows whose name fits."""
        work.do(1 + rows.size // _ADDRESSES_PER_STEP)
        numbers = self._number_of_row[rows]
        if not is_pattern(name := "".join(tokens)):
            return rows[np.flatnonzero(numbers == self._numbers.get(name, -1))]
        places = self._starts
        for token in tokens:
            if not (places := self._advance(token, places, work)):
                break
        packed = np.frombuffer(places.to_bytes(self._codes.size // 8 + 1, "little"), np.uint8)
        fits = np.unpackbits(packed, bitorder="little")[self._ends]
        return rows[np.flatnonzero(fits[numbers])]

    def _advance(self, token: str, places: int, work: StepCounter) -> int:
        """The places that are reached by matching `token` at any of `places`."""
        work.do(self._steps * len(token))
        match token[0]:
            case "*":  # the carry runs from a name's first place to its end
                return (((places & self._any) + self._any) ^ self._any) | places
            case "?":
                return (places & self._any) << 1
            case "[":
                ranges = _CHARACTER_RANGE.findall(token[1:-1].removeprefix("!"))
                among = reduce(or_, (self._mask(a, b or a, work) for a, b in ranges), 0)
                return (places & self._any & (~among if token[1] == "!" else among)) << 1
        words = token[1:-1].split(",") if token[0] == "{" else [token]
        return reduce(or_, (self._spell(word, places, work) for word in words))

    def _spell(self, word: str, places: int, work: StepCounter) -> int:
        for character in word:
            places = places and (places & self._mask(character, character, work)) << 1
        return places

    def _mask(self, first: str, last: str, work: StepCounter) -> int:
        """The places that hold a character from `first` to `last`."""
        if (first, last) not in self._masks:
            work.do(self._steps + _STEPS_FOR_A_MASK)
            if len(self._masks) == _MAX_REMEMBERED_MASKS:
                self._masks.clear()
            inside = (self._codes >= ord(first)) & (self._codes <= ord(last))
            self._masks[first, last] = _bits(inside) & self._any
        return self._masks[first, last]


def _bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _tokens(level: str) -> list[str]:
    tokens = _TOKEN.findall(level)
    if "".join(tokens) != level:
        raise MalformedError("a bracket in its address has no partner")
    return tokens
