"""Explains mistakes in YAML's own syntax more plainly than its parser does."""

import re

from ruamel.yaml.error import MarkedYAMLError

from hardware.problems import Problem
from mappings.errors import UnusableError
from mappings.reading.secrets import has_credentials

_COLOR_QUOTE_OR_COMMENT = re.compile(
    r"""(?P<key>\bcolou?r: +)(?P<color>#[0-9a-fA-F]{3,8})\b|"[^"]*"|'[^']*'|(?<!\S)#.*|,"""
)
"""Finds an unquoted colour. It also stops at commas, so that other threads run while it searches a
file of one line."""
NO_SPACE_AFTER_COLON = re.compile(r"[ -]*([a-z_][a-z_0-9]*):([^\s:].*)")
_COLOR_IN_BRACKETS = re.compile(r"""[^#"']*[\[{][^"']*?(#[0-9a-fA-F]{3,8}) *[,\]}]""")
_TAB_INDENT = re.compile(r" *\t\s*[^\s#]")
_LINE_UP = "Line it up with the keys beside it"
_PLAINER_WORDS = {
    "mapping values are not allowed here": (
        "a key begins inside another key's value",
        f"{_LINE_UP}, or put the value in quotes.",
    ),
    "expected <block end>, but found '<block mapping start>'": (
        "this line's indentation matches none above it",
        f"{_LINE_UP}.",
    ),
}


def mend_line(line: str, number: int, problems: list[Problem]) -> str:
    """Reports and corrects the traps in a line that YAML would explain badly, or not at all."""
    if _TAB_INDENT.match(line):
        cause = "this line is indented with a tab, and YAML cannot tell how deep that is"
        raise UnusableError(Problem(cause, "Indent with spaces.", line=number))

    def quote(match: re.Match[str]) -> str:
        if not (color := match["color"]):
            return match[0]
        problems.append(_unquoted(color, number))
        return f'{match["key"]}"{color}"'

    if "#" in line:
        line = _COLOR_QUOTE_OR_COMMENT.sub(quote, line)
    return line.rstrip().replace(":\t", ": ").replace("\t#", " #")


def syntax_problem(error: MarkedYAMLError, text: str) -> Problem:
    # The library's own text quotes the line, which may hold a secret.
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    start = error.context_mark.line + 1 if error.context_mark else line
    # YAML notices a missing space only at the next key.
    for number, each in enumerate(text.split("\n")[:line], 1):
        if number >= min(start, line - 1) and (match := NO_SPACE_AFTER_COLON.fullmatch(each)):
            return missing_space(match[1], number)
        if number >= min(start, line - 1) and (match := _COLOR_IN_BRACKETS.match(each[:200])):
            return _unquoted(match[1], number)
    if words := _PLAINER_WORDS.get(str(error.problem)):
        return Problem(f"this is not valid YAML: {words[0]}", words[1], line=line)
    cure = "Check the indentation, colons, quotes and brackets"
    if start != line:
        cure += f" from line {start} on"
    if any(map(has_credentials, text.split("\n")[start - 1 : line])):
        return Problem("this is not valid YAML", f"{cure}.", line=line)
    return Problem(f"this is not valid YAML: {error.problem}", f"{cure}.", line=line)


def _unquoted(color: str, line: int) -> Problem:
    cause = f"{color} is a comment to YAML, because it has no quotes"
    return Problem(cause, f'Write "{color}".', line=line)


def missing_space(key: str, line: int) -> Problem:
    return Problem(f'YAML needs a space after "{key}:"', "Add one.", line=line)
