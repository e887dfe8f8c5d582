"""Counts what an input receives and what it drops, and keeps what the operator should know."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from gateway.runtime.log_limit import LogLimit, message_key
from gateway.runtime.logs import ALREADY_LIMITED

log = logging.getLogger(__name__)

Reason = Literal[
    "malformed",  # breaks the protocol
    "rejected",  # well-formed, but no valid command
    "not_allowed",  # from outside `allow`
    "out_of_order",
    "not_levels",  # preview data, or another start code
    "unpatched",
    "over_limit",  # one source, connection or queued item too many
    "overflow",  # dropped by the kernel, because the receive buffer was full
    "overload",  # skipped to catch up, because newer levels were waiting already
]

_MAX_REMEMBERED_CAUSES = 256
_MAX_CAUSE_LENGTH = 240
_NOTICE_S = 60.0
_MAX_NOTICES = 8


class _Notice(NamedTuple):
    text: str
    last_true_at: float
    is_logged: bool
    is_true: Callable[[], bool] | None


class InputStats:
    """One input's packet counts, and its notices for the status and the log."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.received = 0
        self.listeners = 0
        """How many are running. During a reload, the old and the new one may both be."""
        self.dropped: Counter[Reason] = Counter()
        self._noticed: dict[Hashable, _Notice] = {}
        """The oldest first."""
        self._limit = LogLimit()

    @contextmanager
    def listening(self) -> Iterator[None]:
        self.listeners += 1
        try:
            yield
        finally:
            self.listeners -= 1

    def drop(self, reason: Reason, cause: str | None = None) -> None:
        """Counts a drop. Its cause, if given, is a notice."""
        self.dropped[reason] += 1
        if cause is not None:
            text = f"dropped {cause[:_MAX_CAUSE_LENGTH]}"
            self._note(text, text, reason)

    def notice(
        self, text: str, *, about: Hashable = None, is_true: Callable[[], bool] | None = None
    ) -> None:
        """Shows a text in the status for a minute, and logs it the first time.

        A later notice `about` the same thing replaces it, and is not logged. A text that
        tells of a state, not an event, needs `is_true`, so that it ends when the state does.
        """
        self._note(text, text if about is None else about, None, is_true)

    def notices(self, now: float) -> list[str]:
        """The latest notices, in an order that does not change while they repeat."""
        latest = list(self._noticed.values())[-_MAX_NOTICES:]
        recent = (each for each in latest if now - each.last_true_at < _NOTICE_S)
        return sorted(each.text for each in recent if not each.is_true or each.is_true())

    def _note(
        self,
        text: str,
        key: Hashable,
        reason: Reason | None,
        is_true: Callable[[], bool] | None = None,
    ) -> None:
        """Keeps a notice, and logs it once.

        If the log's limit refuses, the next repeat tries again.
        """
        now, earlier = time.monotonic(), self._noticed.pop(key, None)
        is_logged = earlier is not None and earlier.is_logged
        if not is_logged and (line := self._limit.admit(text, message_key(text), now, reason)):
            log.warning("%s: %s", self.title, line, extra=ALREADY_LIMITED)
            is_logged = True
        if len(self._noticed) == _MAX_REMEMBERED_CAUSES:
            del self._noticed[next(iter(self._noticed))]
        self._noticed[key] = _Notice(text, now, is_logged, is_true)
