"""Counts what an input receives and what it drops, and keeps what the operator should know."""

import logging
import time
from collections import Counter
from collections.abc import Hashable
from typing import Literal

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
]

_MAX_REMEMBERED_CAUSES = 256
_MAX_CAUSE_LENGTH = 240
_NOTICE_S = 60.0
_MAX_NOTICES = 8


class Tally:
    def __init__(self, title: str) -> None:
        self.title = title
        self.received = 0
        self.dropped: Counter[Reason] = Counter()
        self._noticed: dict[Hashable, tuple[str, float]] = {}
        """Each notice and when it was last true, the oldest first."""

    def drop(self, reason: Reason, cause: str | None = None) -> None:
        """Counts a drop. Its cause, if given, is a notice."""
        self.dropped[reason] += 1
        if cause is not None:
            self.notice(f"dropped {cause[:_MAX_CAUSE_LENGTH]}")

    def notice(self, text: str, *, about: Hashable = None) -> None:
        """Shows it in the status for a minute, and logs it the first time.

        A later notice `about` the same thing replaces it, and is not logged.
        """
        key = text if about is None else about
        if self._noticed.pop(key, None) is None:
            log.warning("%s: %s", self.title, text)
        if len(self._noticed) == _MAX_REMEMBERED_CAUSES:
            del self._noticed[next(iter(self._noticed))]
        self._noticed[key] = text, time.monotonic()

    def notices(self, now: float) -> list[str]:
        """The latest, in an order that does not change while they repeat."""
        latest = list(self._noticed.values())[-_MAX_NOTICES:]
        return sorted(text for text, at in latest if now - at < _NOTICE_S)
