"""Mistakes in a mapping, each with its place, cause and cure."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from hardware.machine import Machine
from mappings.spelling import closest

Key = tuple[str | int, ...]
"""The way from a mapping's top to one value, such as ("strips", "cove", "pixels")."""

_JOINERS_AND_EMOJI = re.compile("[\u200c\u200d\U0001f000-\U0001faff\U000e0020-\U000e007f]")


@dataclass(frozen=True)
class Problem:
    cause: str
    cure: str
    key: Key = ()
    line: int | None = None
    fatal: bool = True
    missing: Key | None = None
    """The entry whose absence is the problem. If that entry is only broken, this is an echo."""
    meant: str | None = None
    """For an unknown key, the known one that it probably stands for."""
    only_if: Callable[[Machine], bool] | None = field(default=None, compare=False)
    """For a warning that guesses at a strip's machine: whether it holds on a real one."""

    def describe(self, file: str) -> str:
        place = f"{file}:{self.line}" if self.line else file
        warning = "" if self.fatal else "warning: "
        return printable(f"{place}: {warning}{self.cause}. {self.cure}".rstrip())


class MappingError(Exception):
    """A mapping cannot be used. Holds every problem that was found in it."""

    def __init__(self, file: str, problems: Sequence[Problem]) -> None:
        super().__init__("\n".join(problem.describe(file) for problem in problems))
        self.problems = tuple(problems)


class Unusable(Exception):  # noqa: N818
    """Gives up on one piece of a mapping, for the reason that it carries."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.cause)
        self.problem = problem


def is_text(text: str) -> bool:
    """Whether it is free of control characters. Emoji and some scripts need invisible joiners."""
    return _JOINERS_AND_EMOJI.sub("", text).isprintable()


def printable(text: str) -> str:
    """Spells out control characters, so that the text cannot steer a terminal or forge a line."""
    if is_text(text):
        return text
    return "".join(c if is_text(c) else c.encode("unicode_escape").decode() for c in text)


def either(words: Iterable[str]) -> str:
    """Like "a, b or c"."""
    return " or ".join(", ".join(words).rsplit(", ", 1))


def suggest(word: str, choices: Iterable[str]) -> str:
    """The cure for a word that is none of `choices`."""
    known = tuple(choices)
    if match := closest(word, known):
        return f'Did you mean "{match}"?'
    if not known:
        return "Add it, or remove this."
    return f"Choose from: {', '.join(known[:24])}{', …' if len(known) > 24 else ''}."


def unknown_name(section: str, name: str, known: Iterable[str], key: Key) -> Problem:
    cause = f'there is no "{name}" under {section}'
    return Problem(cause, suggest(name, known), key, missing=(section, name))
