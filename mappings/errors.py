"""The errors that loading a mapping raises, and the cures for a wrong name."""

from collections.abc import Iterable, Sequence

from hardware.problems import Key, Problem
from mappings.spelling import closest


class MappingError(Exception):
    """A mapping cannot be used. Holds every problem that was found in it."""

    def __init__(self, file: str, problems: Sequence[Problem]) -> None:
        super().__init__("\n".join(problem.describe(file) for problem in problems))
        self.file, self.problems = file, tuple(problems)

    @property
    def certain(self) -> str:
        """Its message, less the warnings about names that a saved scene or a clip may supply."""
        kept = (each for each in self.problems if each.fatal or not each.missing)
        return "\n".join(each.describe(self.file) for each in kept)


class UnusableError(Exception):
    """One piece of a mapping cannot be used. Holds the problem that says why."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.cause)
        self.problem = problem


def either(words: Iterable[str]) -> str:
    """Joins words like "a, b or c"."""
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
