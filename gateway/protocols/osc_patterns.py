"""OSC 1.0's address patterns: ? * [a-z] [!a-z] {this,that}.

A match follows every place that the pattern can have reached, all at once, so it never backtracks.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from gateway.protocols import MalformedError

MAX_STEPS = 100_000

_SPECIAL = re.compile(r"[*?\[\]{}]")
_TOKEN = re.compile(r"\*+|\?|\[[^\]]*\]|\{[^}]*\}|[^*?\[\]{}]+")
_CHARACTER_RANGE = re.compile(r"(.)(?:-(.))?", re.DOTALL)

_Tree: TypeAlias = dict[str, "_Tree"]


class TooMuchWorkError(Exception):
    """A packet's patterns take more than `MAX_STEPS` to match."""


@dataclass
class Work:
    steps: int = 0

    def do(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise TooMuchWorkError


def is_pattern(address: str) -> bool:
    return _SPECIAL.search(address) is not None


class AddressTree:
    def __init__(self, addresses: Iterable[str]) -> None:
        self._addresses = set()
        self._root: _Tree = {}
        for address in addresses:
            self._addresses.add(address)
            node = self._root
            for name in address.split("/")[1:]:
                node = node.setdefault(name, {})

    def match(self, pattern: str, work: Work) -> list[str]:
        """In the order that they were given. Raises `MalformedError` or `TooMuchWorkError`."""
        reached = [("", self._root)]
        for level in pattern.split("/")[1:]:
            if is_pattern(level):
                work.do(sum(len(node) for _, node in reached))
                tokens = _tokens(level)
                names = {name for _, node in reached for name in node}
                fitting = {name for name in names if _fits(tokens, name, work)}
                reached = [
                    (f"{path}/{name}", child)
                    for path, node in reached
                    for name, child in node.items()
                    if name in fitting
                ]
            else:
                work.do(len(reached))
                reached = [(f"{p}/{level}", node[level]) for p, node in reached if level in node]
        return [path for path, _ in reached if path in self._addresses]


def _tokens(level: str) -> list[str]:
    tokens = _TOKEN.findall(level)
    if "".join(tokens) != level:
        raise MalformedError("a bracket in its address has no partner")
    return tokens


def _fits(tokens: list[str], name: str, work: Work) -> bool:
    if tokens == ["*"]:
        return True
    places = {0}
    for token in tokens:
        work.do(len(places) * (len(token) if token[0] in "[{" else 1))
        places = _advance(token, name, places)
        if not places:
            return False
    return len(name) in places


def _advance(token: str, name: str, places: set[int]) -> set[int]:
    """The places in `name` that are reached by matching `token` at any of `places`."""
    match token[0]:
        case "*":
            return set(range(min(places), len(name) + 1))
        case "?":
            return {at + 1 for at in places if at < len(name)}
        case "[":
            return {at + 1 for at in places if at < len(name) and _is_among(name[at], token[1:-1])}
    words = token[1:-1].split(",") if token[0] == "{" else [token]
    return {at + len(word) for word in words for at in places if name.startswith(word, at)}


def _is_among(character: str, choices: str) -> bool:
    ranges = _CHARACTER_RANGE.findall(choices.removeprefix("!"))
    found = any(first <= character <= (last or first) for first, last in ranges)
    return found != choices.startswith("!")
