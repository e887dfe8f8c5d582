"""A mistake in a formula."""

from collections.abc import Iterable
from difflib import get_close_matches


class FormulaError(ValueError):
    """A mistake's cause and cure, and where it is."""

    def __init__(self, message: str, key: tuple[str, ...], offset: int | None = None) -> None:
        super().__init__(message)
        self.key = key
        """The formula's place in its definition, such as `("let", "swell")`."""
        self.offset = offset
        """How many characters into the formula, unless the mistake is in its name."""


def suggestion(word: str, known: Iterable[str], kind: str) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    known = list(known)
    close = get_close_matches(word.lower(), known, 1, 0.65)
    return f'Did you mean "{close[0]}"?' if close else f"The {kind} are {', '.join(known)}."
