"""A mistake in a mapping, with its place, cause and cure."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from hardware.machine import Machine

Key = tuple[str | int, ...]
"""The path from a mapping's top to one value, such as ("strips", "cove", "pixels")."""

_JOINERS_AND_EMOJI = re.compile("[\u200c\u200d\U0001f000-\U0001faff\U000e0020-\U000e007f]")


@dataclass(frozen=True)
class Problem:
    """A reason why a mapping cannot run or, unless it is `fatal`, a warning."""

    cause: str
    cure: str
    key: Key = ()
    line: int | None = None
    fatal: bool = True
    missing: Key | None = None
    """The entry whose absence is the problem. If that entry is only broken, this is not
    reported."""
    meant: str | None = None
    """For an unknown key, the known one that it probably stands for."""
    only_if: Callable[[Machine], bool] | None = field(default=None, compare=False)
    """A test of whether a warning that depends on the strip's machine holds on a real one."""
    offset: int | None = None
    """How many characters into the value it is, where that may be a text of several lines."""

    def describe(self, file: str) -> str:
        place = f"{file}:{self.line}" if self.line else file
        warning = "" if self.fatal else "warning: "
        return printable(f"{place}: {warning}{self.cause}. {self.cure}".rstrip())


def strip_problem(
    strip: str, key: tuple[str, ...], cause: str, cure: str, fatal: bool = True
) -> Problem:
    """A problem with a strip's setting, such as ("output", "clock_hz")."""
    return Problem(cause.rstrip("."), cure, ("strips", strip, *key), fatal=fatal)


def machine_warning(
    strip: str, key: tuple[str, ...], cause: str, cure: str, only_if: Callable[[Machine], bool]
) -> Problem:
    """A warning that `check` always gives, and a gateway only if it holds on its own machine."""
    return replace(strip_problem(strip, key, cause, cure, fatal=False), only_if=only_if)


def is_text(text: str) -> bool:
    """Whether it is free of control characters. Emoji and some scripts need invisible joiners."""
    return _JOINERS_AND_EMOJI.sub("", text).isprintable()


def printable(text: str) -> str:
    """Spells out control characters, so that the text cannot steer a terminal or forge a line."""
    if is_text(text):
        return text
    return "".join(c if is_text(c) else c.encode("unicode_escape").decode() for c in text)
