"""How much one source may write to the log in a minute."""

import math
import re
from collections import Counter
from collections.abc import Hashable

LINES_A_MINUTE = 10
_WINDOW_S = 60.0
_PARTICULARS = re.compile(r""""[^"]*"|'[^']*'|[^ /\d]*[/\d][^ ]*""")
_KEY_LENGTH = 300


def message_key(text: str) -> str:
    """A message without the names, addresses and numbers by which a flood's lines differ."""
    return _PARTICULARS.sub("", text[:_KEY_LENGTH])


class LogLimit:
    """A rate limit for log lines.

    It admits a minute's first few, and beyond them `of_each` lines for each of `kinds` kinds.
    """

    def __init__(self, kinds: int = 20, of_each: int = 1) -> None:
        self._max_kinds, self._of_each = kinds, of_each
        self._opened_at = -math.inf
        self._lines = self._left_out = 0
        self._kinds: dict[Hashable, Counter[Hashable]] = {}

    def admit(self, text: str, kind: Hashable, now: float, group: Hashable = None) -> str | None:
        """The line to log, if any. The first of a minute says how many were left out before.

        Each `group` has its own room for kinds, so that a flood in one hides no other.
        """
        if now - self._opened_at >= _WINDOW_S:
            if self._left_out:
                text = f"{text} ({self._left_out} more left out)"
            self._opened_at, self._lines, self._left_out = now, 0, 0
            self._kinds.clear()
        kinds = self._kinds.setdefault(group, Counter())
        has_room = kind in kinds or len(kinds) < self._max_kinds
        if has_room and kinds[kind] < self._of_each:
            kinds[kind] += 1
        elif self._lines >= LINES_A_MINUTE:
            self._left_out += 1
            return None
        self._lines += 1
        return text
