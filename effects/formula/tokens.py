"""The words, numbers and signs of a formula."""

import re
from typing import NamedTuple

MAX_CHARACTERS = 4000

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(
    r"(?P<comment>#.*)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME.pattern})"
    r"|(?P<sign>\*\*|//|[<>=!]=|&&|\|\||\S)"
)
KEYWORDS = frozenset({"and", "or", "not", "if", "else"})
_SPELLINGS = {
    "^": "**",
    "&&": "and",
    "||": "or",
    "!": "not",
    "PI": "pi",
    "\N{GREEK SMALL LETTER PI}": "pi",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{MULTIPLICATION SIGN}": "*",
    "\N{MIDDLE DOT}": "*",
    "\N{DIVISION SIGN}": "/",
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{NOT EQUAL TO}": "!=",
}
"""What other languages and typeset pages write, where it can mean only one thing."""


class Token(NamedTuple):
    """A `number`, a `name`, a `sign` (as keywords are too) or the `end`."""

    kind: str
    text: str
    offset: int


def tokens(formula: str) -> list[Token]:
    found = []
    for match in _TOKEN.finditer(formula, 0, MAX_CHARACTERS):
        if match.lastgroup != "comment":
            text = _SPELLINGS.get(match[0], match[0])
            kind = "sign" if text in KEYWORDS else str(match.lastgroup)
            found.append(Token(kind, text, match.start()))
    return [*found, Token("end", "", found[-1].offset if found else 0)]


def names_in(formula: str) -> set[str]:
    return {each.text for each in tokens(formula) if each.kind == "name"}
